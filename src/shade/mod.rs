//! Colouring what is seen.
//!
//! The shader reads the visibility buffer and never learns which method filled it. It runs once a sample, however
//! many surfaces were hidden there. Colours are linear light with alpha multiplied in (*premultiplied*), which makes
//! both blending and averaging plain sums.

mod batch;
mod compose;
mod gather;
#[cfg(feature = "cli")]
pub(crate) mod heatmap;
mod hits;
mod image;
mod light;
mod surface;

use fearless_simd::{Level, dispatch};

pub use image::Image;

use self::batch::Batch;
use self::compose::{Composer, compose};
use crate::colour::{Rgb, Rgba, opaque};
use crate::geometry::PixelRect;
use crate::parallel;
use crate::scene::Material;
use crate::visibility::{GeometryStage, Row, VisibilityBuffer};

/// Fewer samples than this are shaded before a second thread could wake.
const WORTH_SHARING: usize = 8000;
const ROWS_A_TASK: usize = 12;

/// How surfaces are coloured.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Shading {
    /// Lit, with normals blended across each face
    #[default]
    Smooth,
    /// Lit, with one normal for each face
    Flat,
    /// The surface's own colour
    Unlit,
    /// The normal's x, y and z as red, green and blue
    Normals,
    /// Every edge, hidden or not
    Wire,
    /// The edges that can be seen
    HiddenLine,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::IntoStaticStr, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum BackFaces {
    /// Lit as the fronts are.
    #[default]
    Alike,
    /// In a colour of their own, to show which way each face is turned.
    Marked,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct ShadingSettings {
    pub mode: Shading,
    pub back_faces: BackFaces,
    /// Without one, the background is transparent.
    pub background: Option<Rgb>,
}

impl ShadingSettings {
    /// The colour of a pixel that shows nothing.
    fn blank(self) -> Rgba {
        self.background.map_or([0; 4], opaque)
    }
}

/// Makes `image` from a buffer that has `samples` × `samples` pixels for each of the image's.
pub(crate) fn shade(
    stage: &GeometryStage,
    buffer: &VisibilityBuffer,
    look: ShadingSettings,
    samples: i32,
    image: &mut Image,
) {
    shade_with(Level::new(), stage, buffer, look, samples, image);
}

/// Shades with one instruction set.
pub(crate) fn shade_with(
    level: Level,
    stage: &GeometryStage,
    buffer: &VisibilityBuffer,
    look: ShadingSettings,
    samples: i32,
    image: &mut Image,
) {
    let PixelRect { left, top, right, bottom } = buffer.extent;
    let [right, bottom] = [right, bottom].map(|end| (end + samples - 1) / samples);
    let extent = PixelRect { left: left / samples, top: top / samples, right, bottom };
    let size = PixelRect::sized(buffer.rect.width() / samples, buffer.rect.height() / samples);
    let (width, rows) = (size.width().max(1) as usize, image.prepare(size, look.blank(), extent));
    let rows_a_task = if buffer.extent.area() < WORTH_SHARING { extent.rows().len().max(1) } else { ROWS_A_TASK };
    parallel::for_each(rows.chunks_mut(width * rows_a_task).enumerate(), |(task, rows)| {
        let mut composer = Composer::new(stage, buffer, look, samples);
        for (row, y) in rows.chunks_mut(width).zip(extent.top + (task * rows_a_task) as i32..) {
            row[extent.left as usize..extent.right as usize].fill(look.blank());
            dispatch!(level, simd => compose(simd, &mut composer, y, row));
        }
    });
}

/// Removes the fragments that fall in the holes of a cut-out, so that depths and picks pass through them too.
pub(crate) fn drop_cut_outs(stage: &GeometryStage, buffer: &mut VisibilityBuffer) {
    if !stage.scene().materials.iter().any(Material::may_have_holes) {
        return;
    }
    let (mut batch, mut row) =
        (Batch::new(stage, ShadingSettings { mode: Shading::Unlit, ..ShadingSettings::default() }), Row::default());
    for y in buffer.extent.rows() {
        row.begin(y);
        buffer.list_veils(&mut row);
        dispatch!(Level::new(), simd => batch::colour(simd, &mut batch, &row, buffer));
        let mut colours = batch.each_colour();
        for veils in buffer.veils_in_row_mut(y) {
            veils.retain(|_| colours.next().is_some_and(|colour| colour.w > 1.0 / 512.0));
        }
    }
}
