//! Colouring what is seen.
//!
//! The shader reads the visibility buffer and never learns which method filled it. It runs once a sample, however
//! many surfaces were hidden there. Colours are linear light with alpha multiplied in (*premultiplied*), which makes
//! both blending and averaging plain sums.

#[cfg(feature = "cli")]
pub(crate) mod heatmap;
mod image;
mod light;
mod shader;
mod surface;

use glam::Vec4;
use rayon::prelude::*;

pub use image::Image;

use self::shader::Shader;
use crate::geometry::{Pixel, PixelRect};
use crate::scene::colour::{GAMMA, Rgb, Rgba, opaque, to_linear};
use crate::visibility::{Stage, VisibilityBuffer};

/// Fewer samples than this are shaded before a second thread could wake.
const WORTH_SHARING: usize = 8000;
const ROWS_A_TASK: usize = 8;

/// How surfaces are coloured.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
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

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub(crate) enum BackFaces {
    /// Lit as the fronts are.
    #[default]
    Alike,
    /// In a colour of their own, to show which way each face is turned.
    Marked,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Look {
    pub shading: Shading,
    pub back_faces: BackFaces,
    /// Without one, the background is transparent.
    pub background: Option<Rgb>,
}

/// Makes `image` from a buffer that has `samples` × `samples` pixels for each of the image's.
pub(crate) fn shade(stage: &Stage, buffer: &VisibilityBuffer, look: Look, samples: i32, image: &mut Image) {
    let PixelRect { left, top, right, bottom } = buffer.extent;
    let [right, bottom] = [right, bottom].map(|end| (end + samples - 1) / samples);
    let extent = PixelRect { left: left / samples, top: top / samples, right, bottom };
    let blank = look.background.map_or([0; 4], opaque);
    let (background, gamma) = (to_linear(blank), &*GAMMA);
    let width = (buffer.rect.width() / samples).max(1) as usize;
    let rows =
        image.prepare(PixelRect::sized(buffer.rect.width() / samples, buffer.rect.height() / samples), blank, extent);

    let encode = |colour: Vec4| match colour.w {
        0.0 => blank,
        1.0 => gamma.to_srgb(colour),
        _ => {
            let colour = over(colour, background);
            gamma.to_srgb((colour / colour.w).with_w(colour.w))
        }
    };
    let shade_rows = |(task, rows): (usize, &mut [Rgba])| {
        let mut shader = Shader::new(stage, buffer, look);
        for (row, y) in rows.chunks_mut(width).zip(extent.top + (task * ROWS_A_TASK) as i32..) {
            let row = row[extent.left as usize..].iter_mut().zip(extent.columns());
            if samples == 1 {
                row.for_each(|(pixel, x)| *pixel = encode(shader.colour(Pixel { x, y })));
                continue;
            }
            for (pixel, x) in row {
                let within = PixelRect {
                    left: x * samples,
                    top: y * samples,
                    right: (x + 1) * samples,
                    bottom: (y + 1) * samples,
                };
                *pixel = encode(
                    within.pixels().map(|sample| shader.colour(sample)).sum::<Vec4>() / (samples * samples) as f32,
                );
            }
        }
    };
    if buffer.extent.area() < WORTH_SHARING {
        rows.chunks_mut(width * ROWS_A_TASK).enumerate().for_each(shade_rows);
    } else {
        rows.par_chunks_mut(width * ROWS_A_TASK).enumerate().for_each(shade_rows);
    }
}

/// Lays one premultiplied colour over another: C = A + (1 − αA)·B, for colour and alpha alike.
#[inline]
fn over(front: Vec4, behind: Vec4) -> Vec4 {
    front + behind * (1.0 - front.w)
}

/// Removes the fragments that fall in the holes of a cut-out, so that depths and picks pass through them too.
pub(crate) fn drop_cut_outs(stage: &Stage, buffer: &mut VisibilityBuffer) {
    let mut surfaces = surface::Cache::new(stage);
    buffer.edit_veils(|pixel, veils| veils.retain(|veil| surfaces.get(veil.primitive).is_present_at(pixel)));
}
