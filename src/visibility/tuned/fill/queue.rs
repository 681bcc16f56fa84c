//! Collects the triangles that survive from many packets, so that the later stages work with every lane full.

use fearless_simd::prelude::*;

use crate::simd::{Ids, LANES, LaneArray, Mask, count_set, lane_indices};
use crate::visibility::tuned::projection::ScreenPoints;

/// More would save few branches, and keep triangles from hiding what is behind them for longer.
const FULL: usize = 4 * LANES;
const CAPACITY: usize = FULL + LANES;

/// Up to eight triangles on the screen.
pub(in crate::visibility::tuned) struct EightTriangles<S: Simd> {
    pub in_use: Mask<S>,
    pub corners: [ScreenPoints<S>; 3],
    pub ids: Ids<S>,
}

#[derive(Default)]
pub(in crate::visibility::tuned) struct TriangleQueue {
    /// By corner, then x, y and depth.
    corners: [[LaneArray<f32, CAPACITY>; 3]; 3],
    ids: LaneArray<u32, CAPACITY>,
    count: usize,
}

// Each `% FULL` changes nothing, but spares the bounds checks.
impl TriangleQueue {
    #[inline(always)]
    pub fn count(&self) -> usize {
        self.count
    }

    /// Whether it must be drawn from before more are pushed.
    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.count >= FULL
    }

    #[inline(always)]
    pub fn push<S: Simd>(&mut self, EightTriangles { in_use, corners, ids }: EightTriangles<S>) {
        let end = self.count % FULL;
        for ([xs, ys, depths], corner) in self.corners.iter_mut().zip(corners) {
            xs.store(end, corner.x.compress(in_use));
            ys.store(end, corner.y.compress(in_use));
            depths.store(end, corner.depth.compress(in_use));
        }
        self.ids.store(end, ids.compress(in_use));
        self.count += count_set(in_use);
    }

    /// Takes the newest eight, or all that are left.
    #[inline(always)]
    pub fn pop<S: Simd>(&mut self, simd: S) -> EightTriangles<S> {
        let in_use = lane_indices(simd).simd_lt(self.count as i32);
        let start = self.count.saturating_sub(LANES) % FULL;
        self.count = start;
        let corners = [self.corner(simd, 0, start), self.corner(simd, 1, start), self.corner(simd, 2, start)];
        EightTriangles { in_use, corners, ids: self.ids.load(simd, start) }
    }

    #[inline(always)]
    fn corner<S: Simd>(&self, simd: S, corner: usize, start: usize) -> ScreenPoints<S> {
        let [xs, ys, depths] = &self.corners[corner];
        ScreenPoints { x: xs.load(simd, start), y: ys.load(simd, start), depth: depths.load(simd, start) }
    }
}
