//! Shades one band of the image: the whole pixels at once, and the mixed ones by blending and averaging their samples.

use std::ops::Range;

use fearless_simd::dispatch;
use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use glam::Vec4;

use super::coverage::{Coverage, MixedPixels, peel_layer};
use super::encode::{encode_batch, encode_over, over};
use super::fragment_shader::{FragmentShader, Job, Shaded};
use super::image::ImageBand;
use super::input::{ShaderInput, Shading};
use crate::geometry::Pixel;
use crate::raster::{Batch, Span};
use crate::scene::{Opacity, PrimitiveId};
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
}

impl Shader {
    /// `buffer` holds the band's samples, and the rows around them if the shader reads neighbours.
    pub fn shade(&mut self, input: &ShaderInput, buffer: BufferView, image: &mut ImageBand) {
        let mut rows = image.rows();
        while !rows.is_empty() {
            dispatch!(input.level, simd => {
                self.coverage.find(simd, input, buffer, &mut rows, image);
                self.shade_whole(simd, input, buffer, image);
                self.shade_mixed(simd, input, buffer);
                self.average(simd, input.samples() as usize, image);
            });
        }
    }

    fn shade_whole<S: Simd>(&mut self, simd: S, input: &ShaderInput, buffer: BufferView, image: &mut ImageBand) {
        let job = Job { surface: input.for_pixels(), settings: input.settings, buffer, opacity: Opacity::Opaque };
        self.shorten_spans_of_one_colour(input);
        let mut encoded = [[0; 4]; Batch::CAPACITY];
        self.fragments.shade(simd, &job, &mut self.coverage.whole, &mut |shaded| {
            encode_batch(simd, shaded.batch, shaded.light, &mut encoded, image.pixels);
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
        let mut job = Job { surface: input.for_samples(), settings: input.settings, buffer, opacity: Opacity::Opaque };
        self.samples.clear();
        self.samples.resize(self.coverage.mixed_samples, Vec4::ZERO);
        let mut layered = self.coverage.list_opaque(input, buffer, &mut self.layer);
        loop {
            self.fragments.shade(simd, &job, &mut self.layer, &mut |shaded| blend(simd, shaded, &mut self.samples));
            if layered.is_empty() {
                return;
            }
            peel_layer(&mut layered, &mut self.layer);
            job.opacity = Opacity::Translucent;
        }
    }

    /// Gives each mixed pixel the mean of its samples.
    #[simd]
    fn average<S: Simd>(&self, _simd: S, samples: usize, image: &mut ImageBand) {
        let count = (samples * samples) as f32;
        for MixedPixels { y, columns, first_sample } in &self.coverage.mixed {
            let width = columns.len() * samples;
            let colours = &self.samples[*first_sample..][..width * samples];
            let start = image.index(Pixel { x: columns.start, y: *y });
            for (column, pixel) in image.pixels[start..start + columns.len()].iter_mut().enumerate() {
                let mut sum = Vec4::ZERO;
                for row in 0..samples {
                    sum += colours[row * width + column * samples..][..samples].iter().sum::<Vec4>();
                }
                *pixel = encode_over(sum / count, image.clear_colour);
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
