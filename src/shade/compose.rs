//! Turns fragments' colours into a row of the image: blends the veils, averages the samples, and encodes as sRGB.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use glam::Vec4;

use super::ShadingSettings;
use super::batch::{self, Batch, Colours};
use crate::colour::{Curve, Rgba, to_linear, to_srgb};
use crate::simd::{Floats, Integers, LANES, Lanes};
use crate::visibility::{GeometryStage, Row, VisibilityBuffer};

pub(super) struct Composer<'a> {
    buffer: &'a VisibilityBuffer,
    /// Along each side of a pixel.
    samples: usize,
    blank: Rgba,
    row: Row,
    batch: Batch<'a>,
    /// A colour for each sample in a row of them, and a sum for each pixel.
    layered: Vec<Vec4>,
    sums: Vec<Vec4>,
}

impl<'a> Composer<'a> {
    pub fn new(
        stage: &'a GeometryStage<'a>,
        buffer: &'a VisibilityBuffer,
        look: ShadingSettings,
        samples: i32,
    ) -> Self {
        let (row, layered, sums) = Default::default();
        Self {
            buffer,
            samples: samples as usize,
            blank: look.blank(),
            row,
            batch: Batch::new(stage, look),
            layered,
            sums,
        }
    }

    /// At each sample the opaque surface comes first, and then its veils from far to near.
    #[inline(always)]
    fn colour_samples<S: Simd>(&mut self, simd: S, y: i32) {
        self.row.begin(y);
        self.buffer.list_surfaces(simd, &mut self.row);
        self.buffer.list_veils(&mut self.row);
        batch::colour(simd, &mut self.batch, &self.row, self.buffer);
    }

    /// For a picture with one fragment at most in each pixel.
    #[inline(always)]
    fn encode_each<S: Simd>(&self, simd: S, pixels: &mut [Rgba]) {
        for (colours, xs) in self.batch.colours.iter().zip(self.row.xs[..self.row.count].chunks(LANES)) {
            let Colours([red, green, blue, alpha]) = colours;
            if !Floats::load_array_ref(simd, alpha).simd_eq(1.0).all_true() {
                (0..LANES).zip(xs).for_each(|(lane, &x)| pixels[x as usize] = self.encode(colours.in_lane(lane)));
                continue;
            }
            let packed = to_byte(simd, red) | to_byte(simd, green) << 8 | to_byte(simd, blue) << 16 | 255 << 24;
            let eight = packed.to_array().map(i32::to_le_bytes);
            match *xs {
                [first, .., last] if last - first == LANES as i32 - 1 && xs.len() == LANES => {
                    pixels[first as usize..][..LANES].copy_from_slice(&eight);
                }
                _ => xs.iter().zip(eight).for_each(|(&x, colour)| pixels[x as usize] = colour),
            }
        }
    }

    /// Adds the row of samples that was last coloured to its pixels' sums.
    fn add_to_sums(&mut self) {
        let (samples, extent) = (self.samples, self.buffer.extent);
        self.layered.resize(extent.right as usize, Vec4::ZERO);
        self.sums.resize(self.layered.len().div_ceil(samples), Vec4::ZERO);
        for (&x, colour) in self.row.xs[..self.row.count].iter().zip(self.batch.each_colour()) {
            self.layered[x as usize] = over(colour, self.layered[x as usize]);
        }
        let pixels = self.sums.iter_mut().zip(self.layered.chunks_mut(samples));
        for (sum, within) in pixels.skip(extent.left as usize / samples) {
            *sum += within.iter_mut().map(std::mem::take).sum::<Vec4>();
        }
    }

    fn encode_sums(&mut self, pixels: &mut [Rgba]) {
        for (pixel, &sum) in pixels.iter_mut().zip(&self.sums).filter(|(_, sum)| sum.w > 0.0) {
            *pixel = self.encode(sum / self.samples.pow(2) as f32);
        }
        self.sums.clear();
    }

    #[inline]
    fn encode(&self, colour: Vec4) -> Rgba {
        if colour.w == 1.0 {
            return to_srgb(colour);
        }
        let colour = over(colour, to_linear(self.blank));
        if colour.w == 0.0 { self.blank } else { to_srgb((colour / colour.w).with_w(colour.w)) }
    }
}

/// Writes those pixels of the image's row `y` that show something.
#[simd]
pub(super) fn compose<S: Simd>(simd: S, composer: &mut Composer, y: i32, pixels: &mut [Rgba]) {
    let samples = composer.samples as i32;
    if samples == 1 && !composer.buffer.has_veils() {
        composer.colour_samples(simd, y);
        return composer.encode_each(simd, pixels);
    }
    for y in y * samples..(y + 1) * samples {
        composer.colour_samples(simd, y);
        composer.add_to_sums();
    }
    composer.encode_sums(pixels);
}

/// One channel of eight colours, as [`to_srgb`] does it.
#[inline(always)]
fn to_byte<S: Simd>(simd: S, light: &Lanes<f32>) -> Integers<S> {
    let light = Floats::load_array_ref(simd, light).max(0.0).min(1.0);
    let beyond = light.max(Curve::TOE_END);
    Curve::beyond_toe(beyond, beyond.sqrt()).min(light * Curve::TOE_SLOPE).round_ties_even().to_int()
}

/// Lays one premultiplied colour over another: C = A + (1 − αA)·B, for colour and alpha alike.
#[inline]
fn over(front: Vec4, behind: Vec4) -> Vec4 {
    front + behind * (1.0 - front.w)
}
