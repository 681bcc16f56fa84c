//! Draws *tiny* triangles, which can cover a few pixels at most.
//!
//! Each lane is a triangle, and all eight step through their bounding boxes together. Whether one covers a pixel is
//! beyond a processor's guessing, so the fragments are listed with no branch on the answer.

use fearless_simd::prelude::*;

use super::merger::OutputMerger;
use super::setup::TriangleSetup;
use crate::simd::LANES;

/// In pixel centres, across and down.
pub(in crate::visibility::tuned) const LARGEST: i32 = 5;

#[inline(always)]
pub(in crate::visibility::tuned) fn draw<S: Simd>(simd: S, triangles: &TriangleSetup<S>, merger: &mut OutputMerger) {
    let TriangleSetup { ids, left, top, columns, rows, edges: [a, b, c], depths } = triangles;
    merger.make_room(simd, LANES * (LARGEST * LARGEST) as usize);
    let stride = merger.band.stride as i32;
    let first_index = (*top - merger.band.rect.top) * stride + *left;
    let most_columns = columns.reduce_max();
    for row in 0..rows.reduce_max() {
        for column in 0..most_columns {
            let is_inside = (a.at(column, row) | b.at(column, row) | c.at(column, row)).simd_ge(0);
            let covers = is_inside & columns.simd_gt(column) & rows.simd_gt(row);
            merger.list(first_index + (row * stride + column), depths.at(*left + column, *top + row), *ids, covers);
        }
    }
}
