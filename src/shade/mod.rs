//! Colouring what is seen.
//!
//! The shader reads the visibility buffer and never learns which method filled it. It runs once a sample, however
//! many surfaces were hidden there. Colours are linear light with alpha multiplied in (*premultiplied*), which makes
//! both blending and averaging plain sums.

mod batch;
#[cfg(feature = "cli")]
pub(crate) mod heatmap;
mod image;
mod light;
mod surface;

use glam::Vec4;

pub use image::Image;

use self::batch::{Batch, Normals, Placed};
use self::surface::Surface;
use crate::geometry::PixelRect;
use crate::scene::Material;
use crate::scene::colour::{GAMMA, Rgb, Rgba, opaque, to_linear, to_srgb};
use crate::visibility::{Stage, VisibilityBuffer, share};

/// Fewer samples than this are shaded before a second thread could wake.
const WORTH_SHARING: usize = 8000;
const ROWS_A_TASK: usize = 12;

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
    let gamma = &*GAMMA;
    let width = (buffer.rect.width() / samples).max(1) as usize;
    let rows =
        image.prepare(PixelRect::sized(buffer.rect.width() / samples, buffer.rect.height() / samples), blank, extent);

    let encode = |colour: Vec4| if colour.w == 1.0 { gamma.to_srgb(colour) } else { encode_translucent(colour, blank) };
    let shade_rows = |(task, rows): (usize, &mut [Rgba])| {
        let mut shader = RowShader::new(stage, buffer, look, samples);
        for (row, y) in rows.chunks_mut(width).zip(extent.top + (task * ROWS_A_TASK) as i32..) {
            row[extent.left as usize..extent.right as usize].fill(blank);
            shader.shade_row(
                y,
                #[inline(always)]
                |x, colour| row[x] = encode(colour),
            );
        }
    };
    if buffer.extent.area() < WORTH_SHARING {
        rows.chunks_mut(width * ROWS_A_TASK).enumerate().for_each(shade_rows);
    } else {
        share(rows.chunks_mut(width * ROWS_A_TASK).enumerate(), shade_rows);
    }
}

#[inline(never)]
fn encode_translucent(colour: Vec4, background: Rgba) -> Rgba {
    let colour = over(colour, to_linear(background));
    if colour.w == 0.0 { background } else { to_srgb((colour / colour.w).with_w(colour.w)) }
}

struct RowShader<'a> {
    stage: &'a Stage<'a>,
    buffer: &'a VisibilityBuffer,
    look: Look,
    samples: i32,
    batch: Batch<'a>,
    fragments: Vec<Placed>,
    /// A colour for each sample in a row of them, and a sum for each pixel.
    layered: Vec<Vec4>,
    sums: Vec<Vec4>,
}

impl<'a> RowShader<'a> {
    fn new(stage: &'a Stage<'a>, buffer: &'a VisibilityBuffer, look: Look, samples: i32) -> Self {
        let batch = Batch::new(stage, if look.shading == Shading::Flat { Normals::Flat } else { Normals::Blended });
        Self { stage, buffer, look, samples, batch, fragments: Vec::new(), layered: Vec::new(), sums: Vec::new() }
    }

    /// Gives `put` the column and the colour of at least each pixel that shows something.
    #[inline(always)]
    fn shade_row(&mut self, y: i32, mut put: impl FnMut(usize, Vec4)) {
        let (samples, width) = (self.samples as usize, self.buffer.extent.right as usize);
        if samples == 1 && !self.buffer.has_veils() {
            return self.shade_fragments(y, put);
        }
        self.sums.resize(width.div_ceil(samples), Vec4::ZERO);
        let mut layered = std::mem::take(&mut self.layered);
        layered.resize(width, Vec4::ZERO);
        for row in y * self.samples..(y + 1) * self.samples {
            self.shade_fragments(row, |x, colour| layered[x] = over(colour, layered[x]));
            for (sum, within) in self.sums.iter_mut().zip(layered.chunks_mut(samples)) {
                *sum += within.iter_mut().map(std::mem::take).sum::<Vec4>();
            }
        }
        self.layered = layered;
        self.sums
            .drain(..)
            .enumerate()
            .filter(|(_, sum)| sum.w > 0.0)
            .for_each(|(x, sum)| put(x, sum / (samples * samples) as f32));
    }

    /// At each pixel the opaque surface comes first, and then its veils from far to near.
    #[inline(always)]
    fn shade_fragments(&mut self, y: i32, mut put: impl FnMut(usize, Vec4)) {
        self.fragments.clear();
        self.buffer.for_each_in_row(y, |pixel, fragment| self.fragments.push(Placed { pixel, fragment }));
        let Self { stage, buffer, look, .. } = *self;
        let is_lit = matches!(look.shading, Shading::Smooth | Shading::Flat) && look.back_faces == BackFaces::Alike;
        let mut rest = &self.fragments[..];
        if is_lit {
            rest = self.batch.run_while_plain(rest, |pixel, colour| put(pixel.x as usize, colour.extend(1.0)));
        }
        self.batch
            .run(rest, |sample| put(sample.pixel.x as usize, Surface::of(stage, sample).shaded(stage, buffer, look)));
    }
}

/// Lays one premultiplied colour over another: C = A + (1 − αA)·B, for colour and alpha alike.
#[inline]
fn over(front: Vec4, behind: Vec4) -> Vec4 {
    front + behind * (1.0 - front.w)
}

/// Removes the fragments that fall in the holes of a cut-out, so that depths and picks pass through them too.
pub(crate) fn drop_cut_outs(stage: &Stage, buffer: &mut VisibilityBuffer) {
    if !stage.scene().materials.iter().any(Material::may_have_holes) {
        return;
    }
    let (mut batch, mut placed) = (Batch::new(stage, Normals::Flat), Vec::new());
    buffer.edit_veils(|pixel, veils| {
        placed.clear();
        placed.extend(veils.drain(..).map(|fragment| Placed { pixel, fragment }));
        batch.run(&placed, |sample| {
            veils.extend((Surface::of(stage, sample).own_colour().w > 1.0 / 512.0).then_some(sample.fragment))
        });
    });
}
