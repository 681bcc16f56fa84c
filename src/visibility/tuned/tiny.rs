//! Draws *tiny* triangles, which can cover a few pixels at most.
//!
//! Each lane is a triangle, and all eight step through their bounding boxes together. Whether one covers a pixel, and
//! whether it is nearest there, are both beyond a processor's guessing. So the fragments are first listed and then
//! tested for depth, and neither step branches on the answer.

use std::hint::select_unpredictable;

use fearless_simd::prelude::*;

use super::queue;
use super::setup::TriangleSetup;
use crate::raster::Fragment;
use crate::scene::{Opacity, PrimitiveId};
use crate::simd::{LANES, LaneArray, count_set};
use crate::visibility::band::Band;

/// In pixel centres, across and down.
pub(super) const LARGEST: i32 = 5;
/// More than a full queue of them can cover.
const MOST_FRAGMENTS: usize = (queue::CAPACITY * (LARGEST * LARGEST) as usize).next_power_of_two();

#[derive(Default)]
pub(super) struct FragmentList {
    /// Each pixel's index in the band.
    indices: LaneArray<i32, { MOST_FRAGMENTS + LANES }>,
    depths: LaneArray<f32, { MOST_FRAGMENTS + LANES }>,
    ids: LaneArray<u32, { MOST_FRAGMENTS + LANES }>,
    count: usize,
}

impl FragmentList {
    #[inline(always)]
    pub fn add_covered<S: Simd>(&mut self, triangles: &TriangleSetup<S>, band: &Band) {
        let TriangleSetup { ids, left, top, columns, rows, edges: [a, b, c], depths } = triangles;
        let stride = band.stride as i32;
        let first_index = (*top - band.rect.top) * stride + *left;
        let most_columns = columns.reduce_max();
        for row in 0..rows.reduce_max() {
            for column in 0..most_columns {
                let is_inside = (a.at(column, row) | b.at(column, row) | c.at(column, row)).simd_ge(0);
                let covers = is_inside & columns.simd_gt(column) & rows.simd_gt(row);
                // The remainder changes nothing, but spares the bounds checks.
                let end = self.count % MOST_FRAGMENTS;
                self.indices.store(end, (first_index + (row * stride + column)).compress(covers));
                self.depths.store(end, depths.at(*left + column, *top + row).compress(covers));
                self.ids.store(end, ids.compress(covers));
                self.count += count_set(covers);
            }
        }
    }

    /// Gives each fragment the depth test, and empties the list.
    #[inline(always)]
    pub fn merge_into(&mut self, band: &mut Band, opacity: Opacity) {
        let listed = self.indices.iter().zip(self.depths.iter()).zip(self.ids.iter());
        for ((&index, &depth), &id) in listed.take(self.count) {
            write_if_nearer(band, index as usize, Fragment { depth, primitive: PrimitiveId(id) }, opacity);
        }
        self.count = 0;
    }
}

#[inline(always)]
fn write_if_nearer(band: &mut Band, index: usize, fragment: Fragment, opacity: Opacity) {
    let stored = band.stored(index);
    let is_nearer = fragment.is_nearer_than(stored);
    if !band.has_translucency() {
        // As bits, because a choice between floats would be compiled to a branch.
        let depth = select_unpredictable(is_nearer, fragment.depth.to_bits(), stored.depth.to_bits());
        band.depths[index] = f32::from_bits(depth);
        band.primitives[index] = select_unpredictable(is_nearer, fragment.primitive.0, stored.primitive.0);
    } else if is_nearer {
        band.insert(index, fragment, opacity);
    }
}
