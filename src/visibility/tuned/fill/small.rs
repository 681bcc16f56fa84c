//! Draws a *small* triangle by testing each pixel of its bounding box, in strips that are eight pixels wide.

use fearless_simd::prelude::*;

use super::merger::{Deferred, Immediate, OutputMerger, RowWriter};
use super::setup::TriangleSetup;
use crate::geometry::{Pixel, PixelRect};
use crate::simd::{Floats, Ids, LANES, SetLanes, lane_indices};

/// In pixel centres.
pub(in crate::visibility::tuned) const WIDEST: i32 = 32;

/// Draws those of the triangles that are in `lanes`.
#[inline(always)]
pub(in crate::visibility::tuned) fn draw<S: Simd>(
    simd: S,
    triangles: &TriangleSetup<S>,
    lanes: SetLanes,
    merger: &mut OutputMerger,
) {
    let band = merger.band.rect;
    let stride = merger.band.stride;
    if merger.tests_only_depth() {
        draw_strips(simd, triangles, lanes, band, stride, Immediate::new(merger));
    } else {
        draw_strips(simd, triangles, lanes, band, stride, Deferred(merger));
    }
}

#[inline(always)]
fn draw_strips<S: Simd>(
    simd: S,
    triangles: &TriangleSetup<S>,
    lanes: SetLanes,
    band: PixelRect,
    stride: usize,
    mut writer: impl RowWriter,
) {
    let [a, b, c] = &triangles.edges;
    for lane in lanes {
        let plane = triangles.depths.in_lane(lane);
        let ids = Ids::splat(simd, triangles.ids[lane]);
        let first = Pixel { x: triangles.left[lane], y: triangles.top[lane] };
        let mut column = 0;
        while column < triangles.columns[lane] {
            let columns = lane_indices(simd) + column;
            let mut at_a = a.along_first_row(lane, columns);
            let mut at_b = b.along_first_row(lane, columns);
            let mut at_c = c.along_first_row(lane, columns);
            let across = ((columns + first.x).to_float::<Floats<S>>() + 0.5 - plane.anchor.x) * plane.per_x;
            let mut y = Floats::splat(simd, first.y as f32 + 0.5);
            let mut index = (first.y - band.top) as usize * stride + (first.x + column) as usize;
            for _ in 0..triangles.rows[lane] {
                let depths = (y - plane.anchor.y) * plane.per_y + plane.anchor.depth + across;
                // The sign bit is clear only if it is clear in all three.
                let is_inside = (at_a | at_b | at_c).simd_gt(-1);
                writer.write(index, depths.max(plane.nearest).min(plane.farthest), ids, is_inside);
                at_a += a.per_y[lane];
                at_b += b.per_y[lane];
                at_c += c.per_y[lane];
                y += 1.0;
                index += stride;
            }
            column += LANES as i32;
        }
    }
}
