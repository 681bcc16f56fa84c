//! The fragments in one row of the buffer, listed without gaps so that they can be shaded eight at a time.

use fearless_simd::prelude::*;

use crate::geometry::Pixel;
use crate::raster::Fragment;
use crate::scene::PrimitiveId;
use crate::simd::{Floats, Ids, LANES, count_set, lane_indices};
use crate::visibility::VisibilityBuffer;

/// Each list is longer than `count`, so that eight can be loaded from the index of any fragment.
#[derive(Default)]
pub(super) struct FragmentRow {
    pub y: i32,
    pub count: usize,
    pub xs: Vec<i32>,
    pub ids: Vec<u32>,
    depths: Vec<f32>,
}

impl FragmentRow {
    /// Lists a row in an order that suits blending: the opaque fragments, then each pixel's translucent ones.
    #[inline(always)]
    pub fn read<S: Simd>(&mut self, simd: S, buffer: &VisibilityBuffer, y: i32) {
        self.y = y;
        self.count = 0;
        let left = buffer.extent().left;
        let row = buffer.row(y);
        self.add_opaque(simd, left, row.depths, row.primitives);
        for (x, fragments) in (left..).zip(row.translucent) {
            for &fragment in fragments {
                self.add(x, fragment);
            }
        }
    }

    #[inline]
    pub fn pixel(&self, index: usize) -> Pixel {
        Pixel { x: self.xs[index], y: self.y }
    }

    #[inline]
    pub fn fragment(&self, index: usize) -> Fragment {
        Fragment { depth: self.depths[index], primitive: PrimitiveId(self.ids[index]) }
    }

    /// Adds the pixels from column `left` on that are not background.
    #[inline(always)]
    fn add_opaque<S: Simd>(&mut self, simd: S, left: i32, depths: &[f32], ids: &[u32]) {
        self.reserve(depths.len());
        // With all three of one length, one bounds check serves them all.
        let length = self.xs.len();
        let listed_xs = &mut self.xs[..length];
        let listed_ids = &mut self.ids[..length];
        let listed_depths = &mut self.depths[..length];
        let mut count = self.count;
        let mut xs = lane_indices(simd) + left;
        for (depths, ids) in depths.as_chunks().0.iter().zip(ids.as_chunks().0) {
            let depths = Floats::load_array_ref(simd, depths);
            let is_covered = depths.simd_lt(f32::INFINITY);
            if is_covered.any_true() {
                let next = count..count + LANES;
                xs.compress(is_covered).store_slice(&mut listed_xs[next.clone()]);
                Ids::load_array_ref(simd, ids).compress(is_covered).store_slice(&mut listed_ids[next.clone()]);
                depths.compress(is_covered).store_slice(&mut listed_depths[next]);
                count += count_set(is_covered);
            }
            xs += LANES as i32;
        }
        self.count = count;
    }

    fn add(&mut self, x: i32, fragment: Fragment) {
        self.reserve(1);
        self.xs[self.count] = x;
        self.ids[self.count] = fragment.primitive.0;
        self.depths[self.count] = fragment.depth;
        self.count += 1;
    }

    #[inline]
    fn reserve(&mut self, more: usize) {
        let length = self.count + more + LANES;
        if length > self.xs.len() {
            self.xs.resize(length, 0);
            self.ids.resize(length, 0);
            self.depths.resize(length, 0.0);
        }
    }
}
