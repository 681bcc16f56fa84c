//! Turns fragments' colours into the image: blends the translucent ones, averages the samples, and encodes as sRGB.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};
use fearless_simd_macros::simd;
use glam::Vec4;

use super::batch::{EightColours, RowShader, shade_row};
use super::image::Image;
use super::input::ShaderInput;
use super::row::FragmentRow;
use crate::colour::{Rgba, SrgbCurve, to_linear, to_srgb};
use crate::geometry::PixelRect;
use crate::parallel;
use crate::simd::{Floats, Integers, LANES, Lanes};

/// Fewer samples than this are shaded before a second thread could wake.
const FEWEST_PARALLEL_SAMPLES: usize = 8000;
const ROWS_PER_TASK: usize = 12;

pub(crate) fn shade(input: &ShaderInput, image: &mut Image) {
    shade_with(Level::new(), input, image);
}

/// Shades with one instruction set.
pub(super) fn shade_with(level: Level, input: &ShaderInput, image: &mut Image) {
    let size = pixels_of(input.buffer.rect(), input.samples);
    let extent = pixels_of(input.buffer.extent(), input.samples);
    let clear_colour = input.settings.clear_colour();
    let pixels = image.prepare(size, clear_colour, extent);

    let width = size.width().max(1) as usize;
    let is_small = input.buffer.extent().area() < FEWEST_PARALLEL_SAMPLES;
    let rows_per_task = if is_small { extent.rows().len().max(1) } else { ROWS_PER_TASK };
    parallel::for_each(pixels.chunks_mut(width * rows_per_task).enumerate(), |(task, pixels)| {
        let mut compositor = Compositor::new(input);
        let top = extent.top + (task * rows_per_task) as i32;
        for (y, row) in (top..).zip(pixels.chunks_mut(width)) {
            row[extent.left as usize..extent.right as usize].fill(clear_colour);
            dispatch!(level, simd => compose_row(simd, &mut compositor, y, row));
        }
    });
}

/// The pixels in which some of a rectangle of samples lies.
fn pixels_of(rect: PixelRect, samples: i32) -> PixelRect {
    PixelRect {
        left: rect.left / samples,
        top: rect.top / samples,
        right: (rect.right + samples - 1) / samples,
        bottom: (rect.bottom + samples - 1) / samples,
    }
}

/// Writes those pixels of the image's row `y` that show something.
#[simd]
fn compose_row<S: Simd>(simd: S, compositor: &mut Compositor, y: i32, pixels: &mut [Rgba]) {
    let ShaderInput { samples, buffer, .. } = *compositor.input;
    if samples == 1 && !buffer.has_translucency() {
        compositor.shade_samples(simd, y);
        compositor.encode_fragments(simd, pixels);
        return;
    }
    for sample_row in y * samples..(y + 1) * samples {
        compositor.shade_samples(simd, sample_row);
        compositor.blend_and_sum();
    }
    compositor.encode_sums(pixels);
}

struct Compositor<'a> {
    input: &'a ShaderInput<'a>,
    clear_colour: Rgba,
    row: FragmentRow,
    shader: RowShader<'a>,
    /// A colour for each sample in a row of them.
    blended: Vec<Vec4>,
    /// A sum of samples for each pixel in a row.
    sums: Vec<Vec4>,
}

impl<'a> Compositor<'a> {
    fn new(input: &'a ShaderInput<'a>) -> Self {
        Self {
            input,
            clear_colour: input.settings.clear_colour(),
            row: FragmentRow::default(),
            shader: RowShader::new(input),
            blended: Vec::new(),
            sums: Vec::new(),
        }
    }

    #[inline(always)]
    fn shade_samples<S: Simd>(&mut self, simd: S, y: i32) {
        self.row.read(simd, self.input.buffer, y);
        shade_row(simd, &mut self.shader, &self.row);
    }

    /// For a picture with one fragment at most in each pixel.
    #[inline(always)]
    fn encode_fragments<S: Simd>(&self, simd: S, pixels: &mut [Rgba]) {
        for (colours, xs) in self.shader.colours.iter().zip(self.row.xs[..self.row.count].chunks(LANES)) {
            let EightColours([red, green, blue, alpha]) = colours;
            let are_opaque = Floats::load_array_ref(simd, alpha).simd_eq(1.0).all_true();
            if !are_opaque {
                for (lane, &x) in (0..LANES).zip(xs) {
                    pixels[x as usize] = self.encode(colours.in_lane(lane));
                }
                continue;
            }
            let packed = to_bytes(simd, red) | to_bytes(simd, green) << 8 | to_bytes(simd, blue) << 16 | 255 << 24;
            let encoded = packed.to_array().map(i32::to_le_bytes);
            let are_side_by_side = xs.len() == LANES && xs[LANES - 1] - xs[0] == LANES as i32 - 1;
            if are_side_by_side {
                pixels[xs[0] as usize..][..LANES].copy_from_slice(&encoded);
            } else {
                for (&x, colour) in xs.iter().zip(encoded) {
                    pixels[x as usize] = colour;
                }
            }
        }
    }

    /// Blends the fragments of the row of samples that was last shaded, and adds each sample to its pixel's sum.
    fn blend_and_sum(&mut self) {
        let samples = self.input.samples as usize;
        let extent = self.input.buffer.extent();
        self.blended.resize(extent.right as usize, Vec4::ZERO);
        self.sums.resize(self.blended.len().div_ceil(samples), Vec4::ZERO);
        for (&x, colour) in self.row.xs[..self.row.count].iter().zip(self.shader.each_colour()) {
            self.blended[x as usize] = over(colour, self.blended[x as usize]);
        }
        let pixels = self.sums.iter_mut().zip(self.blended.chunks_mut(samples));
        for (sum, in_pixel) in pixels.skip(extent.left as usize / samples) {
            // Taking them leaves zeros for the next row.
            *sum += in_pixel.iter_mut().map(std::mem::take).sum::<Vec4>();
        }
    }

    fn encode_sums(&mut self, pixels: &mut [Rgba]) {
        let samples_per_pixel = self.input.samples.pow(2) as f32;
        for (pixel, &sum) in pixels.iter_mut().zip(&self.sums) {
            if sum.w > 0.0 {
                *pixel = self.encode(sum / samples_per_pixel);
            }
        }
        self.sums.clear();
    }

    /// Lays a colour over the background, and divides its alpha out again.
    #[inline]
    fn encode(&self, colour: Vec4) -> Rgba {
        if colour.w == 1.0 {
            return to_srgb(colour);
        }
        let colour = over(colour, to_linear(self.clear_colour));
        if colour.w == 0.0 {
            return self.clear_colour;
        }
        to_srgb((colour / colour.w).with_w(colour.w))
    }
}

/// One channel of eight colours, as [`to_srgb`] does it.
#[inline(always)]
fn to_bytes<S: Simd>(simd: S, light: &Lanes<f32>) -> Integers<S> {
    let light = Floats::load_array_ref(simd, light).max(0.0).min(1.0);
    let beyond_toe = light.max(SrgbCurve::TOE_END);
    let on_curve = SrgbCurve::beyond_toe(beyond_toe, beyond_toe.sqrt());
    let on_toe = light * SrgbCurve::TOE_SLOPE;
    on_curve.min(on_toe).round_ties_even().to_int()
}

/// Lays one premultiplied colour over another: C = A + (1 − αA)·B, for colour and alpha alike.
#[inline]
fn over(front: Vec4, behind: Vec4) -> Vec4 {
    front + behind * (1.0 - front.w)
}
