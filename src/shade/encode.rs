//! From linear light to the image's sRGB bytes.

use fearless_simd::f32x4;
use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use glam::Vec4;

use crate::colour::{Rgba, SrgbCurve};
use crate::raster::{Batch, VectorChannels};
use crate::simd::{Floats, Ids, LANES, Lanes, Vectors};

/// Writes a batch's opaque colours to the pixels that its spans name.
#[simd]
pub(super) fn encode_batch<S: Simd>(simd: S, batch: Batch, colours: &VectorChannels, pixels: &mut [Rgba]) {
    let mut spans = batch.spans.iter().peekable();
    while let Some(first) = spans.next() {
        // Spans that lie side by side are taken together.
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

/// One channel of eight colours, as [`to_srgb`](crate::colour::to_srgb) does it.
#[inline(always)]
fn to_bytes<S: Simd>(light: Floats<S>) -> Ids<S> {
    let beyond_toe = light.max(SrgbCurve::TOE_END).min(1.0);
    let on_curve = SrgbCurve::beyond_toe(beyond_toe, beyond_toe.sqrt());
    let on_toe = light.max(0.0) * SrgbCurve::TOE_SLOPE;
    (on_curve.min(on_toe) + SrgbCurve::ROUNDER).to_bits() & 255
}

/// Lays the means of so many premultiplied colours each over the background, and divides their alpha out again.
#[inline(always)]
pub(super) fn encode_over<S: Simd>(simd: S, sums: &Lanes<Vec4>, count: f32, background: Vec4) -> Lanes<Rgba> {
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
