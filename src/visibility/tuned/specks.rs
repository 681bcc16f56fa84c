//! Draws *specks*: triangles that can cover a few pixels at most.
//!
//! Each lane is a triangle, and all eight step through their bounding boxes together. Whether a speck covers a pixel,
//! and whether it wins there, are both beyond a processor's guessing. So the fragments are first listed and then
//! merged, and neither step branches on the answer.

use fearless_simd::prelude::*;

use super::setup::Triangles;
use super::tray;
use crate::scene::{Opacity, PrimitiveId};
use crate::simd::{LANES, LaneArray};
use crate::visibility::Fragment;
use crate::visibility::buffer::Band;

/// In pixel centres, across and down.
pub(super) const LARGEST: i32 = 5;
/// More than a full tray of specks can cover.
const MOST_LISTED: usize = (tray::ROOM * (LARGEST * LARGEST) as usize).next_power_of_two();

#[derive(Default)]
pub(super) struct Fragments {
    places: LaneArray<i32, { MOST_LISTED + LANES }>,
    depths: LaneArray<f32, { MOST_LISTED + LANES }>,
    ids: LaneArray<u32, { MOST_LISTED + LANES }>,
    count: usize,
}

impl Fragments {
    #[inline(always)]
    pub fn list<S: Simd>(&mut self, specks: &Triangles<S>, band: &Band) {
        let Triangles { ids, left, top, columns, rows, edges: [a, b, c], depths } = specks;
        let (first, stride) = ((*top - band.rect.top) * band.stride as i32 + *left, band.stride as i32);
        let most_columns = columns.reduce_max();
        for row in 0..rows.reduce_max() {
            for column in 0..most_columns {
                let is_inside = (a.at(column, row) | b.at(column, row) | c.at(column, row)).simd_ge(0);
                let (covers, end) = (is_inside & columns.simd_gt(column) & rows.simd_gt(row), self.count % MOST_LISTED);
                self.places.store(end, (first + (row * stride + column)).compress(covers));
                self.depths.store(end, depths.at(*left + column, *top + row).compress(covers));
                self.ids.store(end, ids.compress(covers));
                self.count += covers.to_bitmask().count_ones() as usize;
            }
        }
    }

    #[inline(always)]
    pub fn merge(&mut self, opacity: Opacity, band: &mut Band) {
        let listed = self.places.iter().zip(self.depths.iter()).zip(self.ids.iter());
        for ((&place, &depth), &id) in listed.take(std::mem::take(&mut self.count)) {
            band.merge(place as usize, Fragment { depth, primitive: PrimitiveId(id) }, opacity);
        }
    }
}
