//! Roughly which of a band's pixels still let light through. Most splats lie behind finished ones, and cost little.

use std::ops::Range;

use fearless_simd::prelude::*;

use crate::geometry::PixelRect;
use crate::simd::{Floats, LANES};

/// A pixel that lets less through is finished.
pub(super) const LEAST_TRANSMITTANCE: f32 = 1.0 / 512.0;

/// Columns are taken in groups, with a bit for each. A group is open if any of its pixels may be.
pub(super) struct OpenPixels {
    width: usize,
    /// A group has two to this power of columns.
    shift: u32,
    rows: Vec<u64>,
    pub in_any_row: u64,
}

impl OpenPixels {
    pub fn new(rect: PixelRect) -> Self {
        let width = rect.columns().len();
        let shift = width.div_ceil(u64::BITS as usize).next_power_of_two().ilog2();
        Self { width, shift, rows: vec![u64::MAX; rect.rows().len()], in_any_row: u64::MAX }
    }

    /// Its rows are `stride` apart, and padded.
    #[inline(always)]
    pub fn update<S: Simd>(&mut self, simd: S, transmittance: &[f32], stride: usize) {
        let in_a_group = LANES.min(1 << self.shift);
        self.in_any_row = 0;
        for (open, row) in self.rows.iter_mut().zip(transmittance.chunks(stride)) {
            *open = 0;
            for x in (0..self.width).step_by(LANES) {
                let lanes = Floats::from_slice(simd, &row[x..x + LANES]).simd_gt(LEAST_TRANSMITTANCE).to_bitmask();
                for first in (0..LANES.min(self.width - x)).step_by(in_a_group) {
                    let is_open = lanes >> first & ((1 << in_a_group.min(self.width - x - first)) - 1) != 0;
                    *open |= u64::from(is_open) << ((x + first) >> self.shift);
                }
            }
            self.in_any_row |= *open;
        }
    }

    /// There must be some.
    #[inline(always)]
    pub fn groups_of(&self, columns: Range<u32>) -> u64 {
        let first = columns.start >> self.shift;
        let last = (columns.end - 1) >> self.shift;
        u64::MAX << first & u64::MAX >> (u64::BITS - 1 - last)
    }

    /// From the first of some groups that is open in a row to the last. The band's first row is 0.
    #[inline(always)]
    pub fn columns_of(&self, groups: u64, row: i32) -> Range<i32> {
        let open = groups & self.rows[row as usize];
        (open.trailing_zeros() << self.shift) as i32..((u64::BITS - open.leading_zeros()) << self.shift) as i32
    }
}
