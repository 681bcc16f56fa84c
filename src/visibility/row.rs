//! The fragments in one row of the buffer, listed without gaps so that they can be shaded eight at a time.

use fearless_simd::prelude::*;

use super::Fragment;
use crate::geometry::Pixel;
use crate::scene::PrimitiveId;
use crate::simd::{Floats, Ids, LANES, lane_indices};

/// Each list is longer than `count`, so that eight can be loaded from the place of any fragment.
#[derive(Default)]
pub(crate) struct Row {
    pub y: i32,
    pub count: usize,
    pub xs: Vec<i32>,
    pub ids: Vec<u32>,
    depths: Vec<f32>,
}

impl Row {
    /// Empties it, to list another row.
    pub fn begin(&mut self, y: i32) {
        (self.y, self.count) = (y, 0);
    }

    #[inline]
    pub fn get(&self, index: usize) -> (Pixel, Fragment) {
        let fragment = Fragment { depth: self.depths[index], primitive: PrimitiveId(self.ids[index]) };
        (Pixel { x: self.xs[index], y: self.y }, fragment)
    }

    pub(super) fn add(&mut self, x: i32, Fragment { depth, primitive }: Fragment) {
        self.make_room(1);
        (self.xs[self.count], self.ids[self.count], self.depths[self.count]) = (x, primitive.0, depth);
        self.count += 1;
    }

    /// Adds the pixels from column `left` on that are not background. They come in whole eights.
    #[inline(always)]
    pub(super) fn add_covered<S: Simd>(&mut self, simd: S, left: i32, depths: &[f32], ids: &[u32]) {
        self.make_room(depths.len());
        let (mut xs, mut count, room) = (lane_indices(simd) + left, self.count, self.xs.len());
        let (listed_xs, listed_ids, listed_depths) =
            (&mut self.xs[..], &mut self.ids[..room], &mut self.depths[..room]);
        for (depths, ids) in depths.as_chunks().0.iter().zip(ids.as_chunks().0) {
            let depths = Floats::load_array_ref(simd, depths);
            let is_covered = depths.simd_lt(f32::INFINITY);
            if is_covered.any_true() {
                let places = count..count + LANES;
                xs.compress(is_covered).store_slice(&mut listed_xs[places.clone()]);
                Ids::load_array_ref(simd, ids).compress(is_covered).store_slice(&mut listed_ids[places.clone()]);
                depths.compress(is_covered).store_slice(&mut listed_depths[places]);
                count += is_covered.to_bitmask().count_ones() as usize;
            }
            xs += LANES as i32;
        }
        self.count = count;
    }

    #[inline]
    fn make_room(&mut self, more: usize) {
        let room = self.count + more + LANES;
        if room > self.xs.len() {
            self.xs.resize(room, 0);
            self.ids.resize(room, 0);
            self.depths.resize(room, 0.0);
        }
    }
}
