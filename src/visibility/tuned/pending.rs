//! The packets that may show, and are on their way into the cache.

use fearless_simd::prelude::*;

use super::projection::Containment;
use crate::simd::{Ids, LANES, LaneArray, Mask, count_set};

/// Some are drawn when there are so many.
const FULL: usize = 32;

#[derive(Default)]
pub(super) struct PendingPackets {
    /// Each one's index, above a bit that is set if it may be cut. The oldest is first.
    entries: LaneArray<u32, { FULL + 2 * LANES }>,
    count: usize,
}

impl PendingPackets {
    #[inline(always)]
    pub fn count(&self) -> usize {
        self.count
    }

    /// If not, eight more may be added.
    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.count >= FULL
    }

    #[inline(always)]
    pub fn add(&mut self, index: u32, containment: Containment) {
        self.entries[self.count] = index << 1 | u32::from(containment == Containment::MaybeCut);
        self.count += 1;
    }

    /// Adds those of eight that are wanted.
    #[inline(always)]
    pub fn add_some<S: Simd>(&mut self, indices: Ids<S>, is_inside: Mask<S>, is_wanted: Mask<S>) {
        let entries = is_inside.select(indices << 1, indices << 1 | 1);
        self.entries.store(self.count, entries.compress(is_wanted));
        self.count += count_set(is_wanted);
    }

    #[inline(always)]
    pub fn get(&self, place: usize) -> (u32, Containment) {
        let entry = self.entries[place];
        (entry >> 1, if entry & 1 == 1 { Containment::MaybeCut } else { Containment::Inside })
    }

    /// Forgets all but the newest, of which there are eight at most.
    #[inline(always)]
    pub fn keep_last<S: Simd>(&mut self, simd: S, kept: usize) {
        let newest: Ids<S> = self.entries.load(simd, self.count - kept);
        self.entries.store(0, newest);
        self.count = kept;
    }
}
