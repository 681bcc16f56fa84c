//! Shades one band of the image: the whole pixels at once, and the mixed ones by blending and averaging their samples.

use std::ops::Range;

use fearless_simd::dispatch;
use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use glam::Vec4;

use super::coverage::{Coverage, MixedPixels, peel_layer};
use super::encode::{encode_batch, encode_over};
use super::fragment_shader::{FragmentShader, Shaded, SpanContext};
use super::image::ImageBand;
use super::input::{ShaderInput, Shading};
use crate::colour::{Rgba, to_linear};
use crate::geometry::Pixel;
use crate::raster::Span;
use crate::scene::{Opacity, PrimitiveId};
use crate::simd::LANES;
use crate::visibility::BufferView;

/// One thread's shader, with the memory that it works in.
#[derive(Default)]
pub(crate) struct Shader {
    coverage: Coverage,
    fragments: FragmentShader,
    /// The pixels of whole spans that take their first one's colour.
    of_one_colour: Vec<Range<usize>>,
    /// One layer of the mixed pixels' samples.
    layer: Vec<Span>,
    /// Those samples' premultiplied colours.
    samples: Vec<Vec4>,
    encoded: Vec<Rgba>,
}

impl Shader {
    /// `buffer` holds the band's samples, and the rows around them if the shader reads neighbours.
    pub fn shade(&mut self, input: &ShaderInput, buffer: BufferView, image: &mut ImageBand) {
        let mut rows = image.rows();
        while !rows.is_empty() && !input.cancel.is_cancelled() {
            dispatch!(input.level, simd => {
                self.coverage.find(simd, input, buffer, &mut rows, image);
                self.shade_whole(simd, input, buffer, image);
                self.shade_mixed(simd, input, buffer);
                self.average(simd, input.samples() as usize, image);
            });
        }
    }

    fn shade_whole<S: Simd>(&mut self, simd: S, input: &ShaderInput, buffer: BufferView, image: &mut ImageBand) {
        let context = SpanContext { input, surface: input.for_pixels(), buffer, opacity: Opacity::Opaque };
        if input.occlusion.is_none() && input.colouring.is_none() {
            self.shorten_spans_of_one_colour(input);
        }
        self.fragments.shade(simd, &context, &mut self.coverage.whole, &mut |shaded| {
            encode_batch(simd, shaded.batch, shaded.light, image.pixels);
        });
        for indices in self.of_one_colour.drain(..) {
            let pixels = &mut image.pixels[indices];
            pixels.fill(pixels[0]);
        }
    }

    /// The lights are infinitely far, so a flat face of one colour is lit alike all over. Its first pixel tells.
    fn shorten_spans_of_one_colour(&mut self, input: &ShaderInput) {
        /// Shading fewer pixels is quicker than asking.
        const FEWEST_PIXELS: u16 = 24;

        for span in self.coverage.whole.iter_mut().filter(|span| span.length >= FEWEST_PIXELS) {
            if has_one_colour(span.primitive, input) {
                self.of_one_colour.push(span.indices());
                span.length = 1;
            }
        }
    }

    /// From the opaque fragments forwards, a layer at a time.
    fn shade_mixed<S: Simd>(&mut self, simd: S, input: &ShaderInput, buffer: BufferView) {
        let mut context = SpanContext { input, surface: input.for_samples(), buffer, opacity: Opacity::Opaque };
        self.samples.clear();
        self.samples.resize(self.coverage.mixed_samples, Vec4::ZERO);
        let mut layered = self.coverage.list_opaque(input, buffer, &mut self.layer);
        loop {
            self.fragments.shade(simd, &context, &mut self.layer, &mut |shaded| blend(simd, shaded, &mut self.samples));
            if layered.is_empty() {
                return;
            }
            peel_layer(&mut layered, &mut self.layer);
            context.opacity = Opacity::Translucent;
        }
    }

    /// Gives each mixed pixel the mean of its samples.
    #[simd]
    fn average<S: Simd>(&mut self, simd: S, samples: usize, image: &mut ImageBand) {
        if samples > 1 {
            self.sum_samples(samples);
        }
        let pixels = self.coverage.mixed_samples / (samples * samples);
        self.samples.resize(pixels.next_multiple_of(LANES), Vec4::ZERO);
        self.encoded.clear();
        let background = to_linear(image.clear_colour);
        for sums in self.samples.as_chunks().0 {
            self.encoded.extend(encode_over(simd, sums, (samples * samples) as f32, background));
        }

        let mut encoded = &self.encoded[..];
        for MixedPixels { y, columns, .. } in &self.coverage.mixed {
            let start = image.index(Pixel { x: columns.start, y: *y });
            let (these, later) = encoded.split_at(columns.len());
            image.pixels[start..start + columns.len()].copy_from_slice(these);
            encoded = later;
        }
    }

    /// Leaves a sum for each pixel at the front of the samples, none of which is overwritten before it is read.
    #[inline(always)]
    fn sum_samples(&mut self, samples: usize) {
        let mut pixel = 0;
        for MixedPixels { columns, first_sample, .. } in &self.coverage.mixed {
            let width = columns.len() * samples;
            for column in 0..columns.len() {
                let mut sum = Vec4::ZERO;
                for row in 0..samples {
                    sum +=
                        self.samples[first_sample + row * width + column * samples..][..samples].iter().sum::<Vec4>();
                }
                self.samples[pixel] = sum;
                pixel += 1;
            }
        }
    }
}

#[inline]
fn has_one_colour(id: PrimitiveId, ShaderInput { scene, settings, .. }: &ShaderInput) -> bool {
    let [a, b, c] = scene.corner_normals(id);
    let is_flat = (a == b && b == c) || matches!(settings.mode, Shading::Flat | Shading::Unlit);
    if !is_flat || id.index() >= scene.triangles.len() {
        return false;
    }
    let [a, b, c] = scene.corner_colours(id);
    a == b && b == c && !scene.material(scene.run_of(id).material).is_textured()
}

/// Lays one premultiplied colour over another: C = A + (1 − αA)·B, for colour and alpha alike.
#[inline(always)]
fn over(front: Vec4, behind: Vec4) -> Vec4 {
    front + behind * (1.0 - front.w)
}

/// Lays a batch's colours over those of the samples that its spans name.
#[simd]
fn blend<S: Simd>(_simd: S, Shaded { batch, light, alphas }: Shaded, samples: &mut [Vec4]) {
    for span in batch.spans {
        for (sample, place) in samples[span.indices()].iter_mut().zip(span.places()) {
            let colour = light.get(place).extend(1.0);
            *sample = match alphas {
                Some(alphas) => over(colour * alphas.get(place), *sample),
                None => colour,
            };
        }
    }
}
