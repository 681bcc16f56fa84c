//! Draws one larger triangle, eight pixels of a row at a time.

use fearless_simd::prelude::*;
use fearless_simd::u32x8;
use fearless_simd_macros::simd;

use crate::geometry::Pixel;
use crate::partition::LANES;
use crate::visibility::Fragment;
use crate::visibility::buffer::Band;
use crate::visibility::lanes::{EachLane, Floats, Integers, Mask, ramp};
use crate::visibility::triangle::{Edge, SUBPIXELS, ScreenTriangle};

/// Up to this width it is quicker to test each pixel of the bounding box than to solve for each row's span.
const NARROW: i32 = 32;
/// With steps below this, a narrow triangle's edge functions fit 32 bits.
const GREATEST_STEP: i64 = 1024 * SUBPIXELS as i64;

/// For callers that are compiled without vector instructions.
#[simd]
pub(super) fn draw_one<S: Simd>(simd: S, triangle: &ScreenTriangle, band: &mut Band) {
    draw(simd, triangle, band);
}

#[inline(always)]
pub(super) fn draw<S: Simd>(simd: S, triangle: &ScreenTriangle, band: &mut Band) {
    let (bounds, [a, b, c]) = (triangle.bounds, triangle.edges);
    let greatest_step = (a.per_x.abs() | a.per_y.abs()) | (b.per_x.abs() | b.per_y.abs());
    if bounds.width() > NARROW || greatest_step >= GREATEST_STEP {
        for y in bounds.rows() {
            let span = triangle.span(y);
            for x in span.clone().step_by(LANES) {
                merge_eight(simd, triangle, Pixel { x, y }, ramp(simd).simd_lt(span.end - x), band);
            }
        }
        return;
    }
    for x in bounds.columns().step_by(LANES) {
        let (top, is_in_bounds) = (Pixel { x, y: bounds.top }, ramp(simd).simd_lt(bounds.right - x));
        let (mut at_a, mut at_b, mut at_c) =
            (along_row(simd, a, top), along_row(simd, b, top), along_row(simd, c, top));
        for y in bounds.rows() {
            merge_eight(simd, triangle, Pixel { x, y }, (at_a | at_b | at_c).simd_ge(0) & is_in_bounds, band);
            (at_a, at_b, at_c) = (at_a + a.per_y as i32, at_b + b.per_y as i32, at_c + c.per_y as i32);
        }
    }
}

#[inline(always)]
fn along_row<S: Simd>(simd: S, edge: Edge, first: Pixel) -> Integers<S> {
    ramp(simd) * edge.per_x as i32 + edge.at(first) as i32
}

/// The z-buffer's rule, for those of eight pixels that are covered.
#[inline(always)]
fn merge_eight<S: Simd>(simd: S, triangle: &ScreenTriangle, first: Pixel, is_covered: Mask<S>, band: &mut Band) {
    let (plane, start) = (&triangle.depth, band.index(first));
    let across = (ramp(simd) + first.x).to_float::<Floats<S>>() + 0.5 - plane.anchor.x;
    let depth = (across * plane.per_x + plane.in_row(first.y)).max(plane.nearest).min(plane.farthest);
    let id = u32x8::splat(simd, triangle.primitive.0);
    let stored_depth = Floats::from_slice(simd, &band.depths[start..start + LANES]);
    let stored_id = u32x8::from_slice(simd, &band.primitives[start..start + LANES]);
    let wins = is_covered & (depth.simd_lt(stored_depth) | (depth.simd_eq(stored_depth) & id.simd_lt(stored_id)));
    if band.has_veils() {
        for lane in EachLane::of(wins) {
            band.insert(start + lane, Fragment { depth: depth[lane], primitive: triangle.primitive }, triangle.opacity);
        }
    } else {
        wins.select(depth, stored_depth).store_slice(&mut band.depths[start..start + LANES]);
        wins.select(id, stored_id).store_slice(&mut band.primitives[start..start + LANES]);
    }
}
