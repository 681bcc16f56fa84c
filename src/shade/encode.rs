//! From linear light to the image's sRGB bytes.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use glam::Vec4;

use crate::colour::{Rgba, SrgbCurve, to_linear, to_srgb};
use crate::raster::{Batch, VectorChannels};
use crate::simd::{Floats, Ids, LANES};

/// Writes a batch's opaque colours to the pixels that its spans name.
#[simd]
pub(super) fn encode_batch<S: Simd>(
    simd: S,
    batch: Batch,
    colours: &VectorChannels,
    encoded: &mut [Rgba; Batch::CAPACITY],
    pixels: &mut [Rgba],
) {
    for start in batch.eights() {
        let light = colours.load(simd, start);
        let packed = to_bytes(light.x) | to_bytes(light.y) << 8 | to_bytes(light.z) << 16 | 255 << 24;
        encoded[start..start + LANES].copy_from_slice(&packed.to_array().map(u32::to_le_bytes));
    }
    // Spans that lie side by side are copied together.
    let mut copied = 0;
    let mut waiting = 0..0;
    for span in batch.spans {
        let indices = span.indices();
        if indices.start != waiting.end {
            copied += copy(&encoded[copied..], &mut pixels[waiting]);
            waiting = indices.start..indices.start;
        }
        waiting.end = indices.end;
    }
    copy(&encoded[copied..], &mut pixels[waiting]);
}

/// Returns how many it has copied.
#[inline(always)]
fn copy(from: &[Rgba], to: &mut [Rgba]) -> usize {
    to.copy_from_slice(&from[..to.len()]);
    to.len()
}

/// One channel of eight colours, as [`to_srgb`] does it.
#[inline(always)]
fn to_bytes<S: Simd>(light: Floats<S>) -> Ids<S> {
    let beyond_toe = light.max(SrgbCurve::TOE_END).min(1.0);
    let on_curve = SrgbCurve::beyond_toe(beyond_toe, beyond_toe.sqrt());
    let on_toe = light * SrgbCurve::TOE_SLOPE;
    (on_curve.min(on_toe) + SrgbCurve::ROUNDER).to_bits() & 255
}

/// Lays a premultiplied colour over the background, and divides its alpha out again.
#[inline]
pub(super) fn encode_over(colour: Vec4, background: Rgba) -> Rgba {
    if colour.w == 1.0 {
        return to_srgb(colour);
    }
    if colour.w == 0.0 {
        return background;
    }
    let colour = over(colour, to_linear(background));
    to_srgb((colour / colour.w).with_w(colour.w))
}

/// Lays one premultiplied colour over another: C = A + (1 − αA)·B, for colour and alpha alike.
#[inline]
pub(super) fn over(front: Vec4, behind: Vec4) -> Vec4 {
    front + behind * (1.0 - front.w)
}
