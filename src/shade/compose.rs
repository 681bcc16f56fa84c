//! Shades one band of the image. Whole pixels are shaded once; mixed pixels are shaded for each sample, alpha-blended,
//! and averaged (the MSAA *resolve*). The result is encoded from linear light to sRGB.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x4};
use fearless_simd_macros::simd;
use glam::Vec4;

use super::coverage::{Coverage, MixedPixels, peel_layer};
use super::fragment_shader::{FragmentShader, Shaded, SpanContext};
use super::image::ImageBand;
use super::input::{ShaderInput, Shading};
use crate::colour::{Rgba, SrgbCurve, over, to_linear};
use crate::data::Opacity;
use crate::geometry::Pixel;
use crate::raster::{Batch, Fragment, Span, VectorChannels};
use crate::scene::PrimitiveId;
use crate::simd::{Floats, Ids, LANES, Lanes, Vectors};
use crate::visibility::{BufferView, VisibilityBuffer};

/// One thread's shader, with its working memory.
#[derive(Default)]
pub(crate) struct Shader {
    coverage: Coverage,
    fragments: FragmentShader,
    /// The pixel ranges that are filled with their first pixel's colour.
    of_one_colour: Vec<Range<usize>>,
    /// The spans of one layer of the mixed pixels' samples.
    layer: Vec<Span>,
    /// The premultiplied colours of the mixed pixels' samples.
    samples: Vec<Vec4>,
    encoded: Vec<Rgba>,
}

impl Shader {
    /// `buffer` holds the band's samples, and also the rows around them if the shader reads neighbours.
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

    /// Shades primitives at single pixels of the input's `sample_view`, with no buffer to say what is seen. Returns
    /// premultiplied colours in linear light.
    pub fn shade_points(input: &ShaderInput, points: impl Iterator<Item = (PrimitiveId, Pixel)>) -> Vec<Vec4> {
        let as_span = |(index, (primitive, pixel))| Span::new(pixel, Fragment { depth: 0.0, primitive }, 1, index);
        let mut spans: Vec<_> = points.enumerate().map(as_span).collect();
        let mut colours = vec![Vec4::ZERO; spans.len()];
        if !spans.is_empty() {
            let empty = VisibilityBuffer::default();
            let surface = input.for_samples();
            let context = SpanContext { input, surface, buffer: empty.view(), opacity: Opacity::Translucent };
            let mut shader = FragmentShader::default();
            dispatch!(input.level, simd => {
                shader.shade(simd, &context, &mut spans, &mut |shaded| blend(simd, shaded, &mut colours));
            });
        }
        colours
    }

    fn shade_whole<S: Simd>(&mut self, simd: S, input: &ShaderInput, buffer: BufferView, image: &mut ImageBand) {
        let context = SpanContext { input, surface: input.for_pixels(), buffer, opacity: Opacity::Opaque };
        if input.occlusion.is_none() {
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

    /// The lights are directional, so a flat face of one colour is lit evenly, and only a span's first pixel need be
    /// shaded.
    fn shorten_spans_of_one_colour(&mut self, input: &ShaderInput) {
        /// Shading a shorter span is quicker than testing its face.
        const FEWEST_PIXELS: u16 = 24;

        for span in self.coverage.whole.iter_mut().filter(|span| span.length >= FEWEST_PIXELS) {
            if has_one_colour(span.primitive, input) {
                self.of_one_colour.push(span.indices());
                span.length = 1;
            }
        }
    }

    /// Shades the opaque fragments first, and then blends the translucent layers over them from back to front.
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

    /// Sums each pixel's samples in place, into the front of the list. No sample is overwritten before it is read.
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
fn has_one_colour(id: PrimitiveId, ShaderInput { scene, settings, styles, .. }: &ShaderInput) -> bool {
    let [a, b, c] = scene.corner_normals(id);
    let is_flat = (a == b && b == c) || matches!(settings.mode, Shading::Flat | Shading::Unlit);
    if !is_flat || id.index() >= scene.triangles.len() {
        return false;
    }
    let [a, b, c] = scene.corner_colours(id);
    let run = scene.run_of(id);
    let has_field = styles.of_object(run.object, scene).colouring.is_some();
    a == b && b == c && !has_field && !scene.material(run.material).is_textured()
}

/// Blends a batch's colours over the samples that its spans refer to.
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

/// Writes a batch's opaque colours to the pixels that its spans refer to.
#[simd]
fn encode_batch<S: Simd>(simd: S, batch: Batch, colours: &VectorChannels, pixels: &mut [Rgba]) {
    let mut spans = batch.spans.iter().peekable();
    while let Some(first) = spans.next() {
        // Adjacent spans are encoded together.
        let mut indices = first.indices();
        while let Some(next) = spans.next_if(|next| next.indices().start == indices.end) {
            indices.end = next.indices().end;
        }
        let (eights, rest) = pixels[indices].as_chunks_mut();
        let mut start = first.places().start;
        for eight in eights {
            *eight = encode(colours.load(simd, start));
            start += LANES;
        }
        if !rest.is_empty() {
            rest.copy_from_slice(&encode(colours.load(simd, start))[..rest.len()]);
        }
    }
}

#[inline(always)]
fn encode<S: Simd>(light: Vectors<S>) -> Lanes<Rgba> {
    bytes_of(to_colour_bytes(light) | 255 << 24)
}

#[inline(always)]
fn bytes_of<S: Simd>(packed: Ids<S>) -> Lanes<Rgba> {
    packed.to_array().map(u32::to_le_bytes)
}

#[inline(always)]
fn to_colour_bytes<S: Simd>(light: Vectors<S>) -> Ids<S> {
    to_bytes(light.x) | to_bytes(light.y) << 8 | to_bytes(light.z) << 16
}

/// Encodes one channel of eight colours, exactly as [`to_srgb`](crate::colour::to_srgb) does.
#[inline(always)]
fn to_bytes<S: Simd>(light: Floats<S>) -> Ids<S> {
    let beyond_toe = light.max(SrgbCurve::TOE_END).min(1.0);
    let on_curve = SrgbCurve::beyond_toe(beyond_toe, beyond_toe.sqrt());
    let on_toe = light.max(0.0) * SrgbCurve::TOE_SLOPE;
    (on_curve.min(on_toe) + SrgbCurve::ROUNDER).to_bits() & 255
}

/// Encodes eight sums of `count` premultiplied colours: each mean is laid over the background, and its alpha divided
/// out.
#[inline(always)]
fn encode_over<S: Simd>(simd: S, sums: &Lanes<Vec4>, count: f32, background: Vec4) -> Lanes<Rgba> {
    let floats: &[f32] = bytemuck::cast_slice(sums);
    let first_four = f32x4::load_four_interleaved(simd, &floats[..16]);
    let last_four = f32x4::load_four_interleaved(simd, &floats[16..]);
    let red = first_four[0].combine(last_four[0]);
    let green = first_four[1].combine(last_four[1]);
    let blue = first_four[2].combine(last_four[2]);
    let covered = first_four[3].combine(last_four[3]);

    let showing_through = -covered + count;
    let light = Vectors { x: red, y: green, z: blue } + Vectors::splat(simd, background.truncate()) * showing_through;
    let alpha = covered + showing_through * background.w;
    let alpha_bytes = (alpha * (255.0 / count) + SrgbCurve::ROUNDER).to_bits();
    bytes_of(to_colour_bytes(light * alpha.max(f32::MIN_POSITIVE).recip()) | alpha_bytes << 24)
}
