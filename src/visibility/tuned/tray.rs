//! Collects the triangles that survive from many packets, so that the later stages work with every lane full.

use fearless_simd::prelude::*;

use super::corners::Corners;
use crate::simd::{Ids, LANES, LaneArray, Mask, lane_indices};

/// More would save few branches, and keep triangles from hiding what is behind them for longer.
const FULL: usize = 4 * LANES;
pub(super) const ROOM: usize = FULL + LANES;

#[derive(Default)]
pub(super) struct Tray {
    /// By corner, then x, y and depth.
    corners: [[LaneArray<f32, ROOM>; 3]; 3],
    ids: LaneArray<u32, ROOM>,
    count: usize,
}

/// Up to eight triangles on the screen.
pub(super) struct Eight<S: Simd> {
    pub lanes: Mask<S>,
    pub corners: [Corners<S>; 3],
    pub ids: Ids<S>,
}

impl Tray {
    #[inline(always)]
    pub fn add<S: Simd>(&mut self, Eight { lanes, corners, ids }: Eight<S>) {
        let end = self.count % FULL;
        for ([xs, ys, depths], corner) in self.corners.iter_mut().zip(corners) {
            xs.store(end, corner.x.compress(lanes));
            ys.store(end, corner.y.compress(lanes));
            depths.store(end, corner.depth.compress(lanes));
        }
        self.ids.store(end, ids.compress(lanes));
        self.count += lanes.to_bitmask().count_ones() as usize;
    }

    /// Whether it must be emptied before more are added.
    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.count >= FULL
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// Takes the newest eight, or all that are left.
    #[inline(always)]
    pub fn take<S: Simd>(&mut self, simd: S) -> Eight<S> {
        let (start, lanes) = (self.count.saturating_sub(LANES) % FULL, lane_indices(simd).simd_lt(self.count as i32));
        self.count = start;
        let corners = [self.corner(simd, 0, start), self.corner(simd, 1, start), self.corner(simd, 2, start)];
        Eight { lanes, corners, ids: self.ids.load(simd, start) }
    }

    /// Whether [`take`](Self::take) would fill every lane.
    #[inline(always)]
    pub fn has_eight(&self) -> bool {
        self.count >= LANES
    }

    #[inline(always)]
    fn corner<S: Simd>(&self, simd: S, corner: usize, start: usize) -> Corners<S> {
        let [xs, ys, depths] = &self.corners[corner];
        Corners { x: xs.load(simd, start), y: ys.load(simd, start), depth: depths.load(simd, start) }
    }
}
