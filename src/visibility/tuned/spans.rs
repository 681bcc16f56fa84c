//! Draws a triangle by itself, eight pixels of a row at a time.
//!
//! A *chip* is narrow enough that it is quickest to test each pixel of its bounding box. For a wider triangle, each
//! row's span is solved for.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::setup::{DepthPlanes, Edges, Triangles};
use crate::geometry::Pixel;
use crate::scene::{Opacity, PrimitiveId};
use crate::simd::{Floats, Ids, Integers, LANES, Mask, SetLanes, lane_indices};
use crate::visibility::Fragment;
use crate::visibility::buffer::Band;
use crate::visibility::triangle::{DepthPlane, ScreenTriangle};

/// In pixel centres.
pub(super) const WIDEST_CHIP: i32 = 48;

#[inline(always)]
pub(super) fn draw_chips<S: Simd>(simd: S, chips: &Triangles<S>, opacity: Opacity, band: &mut Band) {
    let [a, b, c] = &chips.edges;
    for lane in SetLanes::of(chips.rows.simd_gt(0)) {
        let brush = Brush::new(simd, chips.depths.in_lane(lane), PrimitiveId(chips.ids[lane]), opacity);
        let (left, top, columns) = (chips.left[lane], chips.top[lane], chips.columns[lane]);
        let mut column = 0;
        while column < columns {
            let across = lane_indices(simd) + column;
            let is_in_bounds = across.simd_lt(columns);
            let (mut at_a, mut at_b, mut at_c) =
                (along(a, lane, across), along(b, lane, across), along(c, lane, across));
            for y in top..top + chips.rows[lane] {
                brush.merge(simd, Pixel { x: left + column, y }, (at_a | at_b | at_c).simd_ge(0) & is_in_bounds, band);
                (at_a, at_b, at_c) = (at_a + a.per_y[lane], at_b + b.per_y[lane], at_c + c.per_y[lane]);
            }
            column += LANES as i32;
        }
    }
}

/// One lane's edge function, at eight pixels of its first row.
#[inline(always)]
fn along<S: Simd>(edges: &Edges<S>, lane: usize, across: Integers<S>) -> Integers<S> {
    across * edges.per_x[lane] + edges.at_first[lane]
}

#[simd]
pub(super) fn draw_wide<S: Simd>(simd: S, triangle: &ScreenTriangle, band: &mut Band) {
    let brush = Brush::new(simd, triangle.depth, triangle.primitive, triangle.opacity);
    for y in triangle.bounds.rows() {
        let span = triangle.span(y);
        for x in span.clone().step_by(LANES) {
            brush.merge(simd, Pixel { x, y }, lane_indices(simd).simd_lt(span.end - x), band);
        }
    }
}

/// What one triangle leaves at the pixels that it covers.
struct Brush<S: Simd> {
    depths: DepthPlanes<S>,
    primitive: PrimitiveId,
    opacity: Opacity,
}

impl<S: Simd> Brush<S> {
    #[inline(always)]
    fn new(simd: S, plane: DepthPlane, primitive: PrimitiveId, opacity: Opacity) -> Self {
        Self { depths: DepthPlanes::splat(simd, plane), primitive, opacity }
    }

    /// The z-buffer's rule, for those of eight pixels that are covered.
    #[inline(always)]
    fn merge(&self, simd: S, first: Pixel, is_covered: Mask<S>, band: &mut Band) {
        let (places, id) = (band.index(first)..band.index(first) + LANES, Ids::splat(simd, self.primitive.0));
        let depth = self.depths.at(lane_indices(simd) + first.x, Integers::splat(simd, first.y));
        let stored_depth = Floats::from_slice(simd, &band.depths[places.clone()]);
        let stored_id = Ids::from_slice(simd, &band.primitives[places.clone()]);
        let wins = is_covered & (depth.simd_lt(stored_depth) | (depth.simd_eq(stored_depth) & id.simd_lt(stored_id)));
        if band.has_veils() {
            for lane in SetLanes::of(wins) {
                let fragment = Fragment { depth: depth[lane], primitive: self.primitive };
                band.insert(places.start + lane, fragment, self.opacity);
            }
        } else {
            wins.select(depth, stored_depth).store_slice(&mut band.depths[places.clone()]);
            wins.select(id, stored_id).store_slice(&mut band.primitives[places]);
        }
    }
}
