//! Draws a triangle by itself, eight pixels of a row at a time.
//!
//! For a *small* triangle it is quickest to test each pixel of its bounding box. For a large one, each row's span is
//! solved for.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::setup::{DepthPlanes, TriangleSetup};
use crate::geometry::Pixel;
use crate::raster::{DepthPlane, Fragment, ScreenTriangle};
use crate::scene::{Opacity, PrimitiveId};
use crate::simd::{Floats, Ids, Integers, LANES, Mask, SetLanes, lane_indices};
use crate::visibility::band::Band;

/// In pixel centres.
pub(super) const WIDEST_SMALL: i32 = 48;

#[inline(always)]
pub(super) fn draw_small<S: Simd>(simd: S, triangles: &TriangleSetup<S>, opacity: Opacity, band: &mut Band) {
    let [a, b, c] = &triangles.edges;
    for lane in SetLanes::of(triangles.rows.simd_gt(0)) {
        let writer = SpanWriter::new(simd, triangles.depths.in_lane(lane), PrimitiveId(triangles.ids[lane]), opacity);
        let left = triangles.left[lane];
        let top = triangles.top[lane];
        let width = triangles.columns[lane];
        let mut column = 0;
        while column < width {
            let columns = lane_indices(simd) + column;
            let is_in_bounds = columns.simd_lt(width);
            let mut at_a = a.along_first_row(lane, columns);
            let mut at_b = b.along_first_row(lane, columns);
            let mut at_c = c.along_first_row(lane, columns);
            for y in top..top + triangles.rows[lane] {
                // The sign bit is clear only if it is clear in all three.
                let is_inside = (at_a | at_b | at_c).simd_ge(0);
                writer.write_if_nearer(simd, Pixel { x: left + column, y }, is_inside & is_in_bounds, band);
                at_a += a.per_y[lane];
                at_b += b.per_y[lane];
                at_c += c.per_y[lane];
            }
            column += LANES as i32;
        }
    }
}

#[simd]
pub(super) fn draw_large<S: Simd>(simd: S, triangle: &ScreenTriangle, band: &mut Band) {
    let writer = SpanWriter::new(simd, triangle.depth, triangle.primitive, triangle.opacity);
    for y in triangle.bounds.rows() {
        let span = triangle.span(y);
        for x in span.clone().step_by(LANES) {
            let is_in_span = lane_indices(simd).simd_lt(span.end - x);
            writer.write_if_nearer(simd, Pixel { x, y }, is_in_span, band);
        }
    }
}

/// Writes one triangle's fragments.
struct SpanWriter<S: Simd> {
    depths: DepthPlanes<S>,
    primitive: PrimitiveId,
    opacity: Opacity,
}

impl<S: Simd> SpanWriter<S> {
    #[inline(always)]
    fn new(simd: S, plane: DepthPlane, primitive: PrimitiveId, opacity: Opacity) -> Self {
        Self { depths: DepthPlanes::splat(simd, plane), primitive, opacity }
    }

    /// The depth test, for those of eight pixels that are covered.
    #[inline(always)]
    fn write_if_nearer(&self, simd: S, first: Pixel, is_covered: Mask<S>, band: &mut Band) {
        let indices = band.index(first)..band.index(first) + LANES;
        let id = Ids::splat(simd, self.primitive.0);
        let depth = self.depths.at(lane_indices(simd) + first.x, Integers::splat(simd, first.y));
        let stored_depth = Floats::from_slice(simd, &band.depths[indices.clone()]);
        let stored_id = Ids::from_slice(simd, &band.primitives[indices.clone()]);
        let is_nearer = depth.simd_lt(stored_depth) | (depth.simd_eq(stored_depth) & id.simd_lt(stored_id));
        let passes = is_covered & is_nearer;

        if band.has_translucency() {
            for lane in SetLanes::of(passes) {
                let fragment = Fragment { depth: depth[lane], primitive: self.primitive };
                band.insert(indices.start + lane, fragment, self.opacity);
            }
        } else {
            passes.select(depth, stored_depth).store_slice(&mut band.depths[indices.clone()]);
            passes.select(id, stored_id).store_slice(&mut band.primitives[indices]);
        }
    }
}
