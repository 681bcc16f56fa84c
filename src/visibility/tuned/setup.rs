//! Triangle set-up: finds the edge functions and depth planes of eight triangles at once, exactly as
//! [`ScreenTriangle`](crate::raster::ScreenTriangle) does for one. A queue gathers the triangles into eights.

use fearless_simd::prelude::*;

use super::projection::{Intervals, ScreenPoints, snap};
use crate::geometry::{Pixel, PixelRect, Side};
use crate::raster::{DepthPlane, DrawState, EdgeFunction, SUBPIXEL_BITS, SUBPIXELS};
use crate::simd::{Floats, Ids, Integers, LANES, LaneArray, Mask, Vectors, count_set, lane_indices};

/// If a triangle is narrower and shorter than this, its area and its edge functions fit in 32 bits.
pub(super) const MOST_SUBPIXELS: i32 = 128 * SUBPIXELS;

pub(super) struct TriangleSetup<S: Simd> {
    pub ids: Ids<S>,
    /// These four give the pixels that each triangle might cover. An unused or culled lane has no columns or rows.
    pub left: Integers<S>,
    pub top: Integers<S>,
    pub columns: Integers<S>,
    pub rows: Integers<S>,
    pub(super) edges: [EdgeFunctions<S>; 3],
    pub(super) depths: DepthPlanes<S>,
}

impl<S: Simd> TriangleSetup<S> {
    #[inline(always)]
    pub fn new(simd: S, triangles: EightTriangles<S>, state: DrawState, band: PixelRect) -> Self {
        let [a, b, c] = triangles.corners;
        let columns = Intervals::around([a.x, b.x, c.x]).pixels(band.columns());
        let rows = Intervals::around([a.y, b.y, c.y]).pixels(band.rows());
        let left = columns.first * SUBPIXELS;
        let top = rows.first * SUBPIXELS;
        let a = SnappedPoints { x: snap(a.x) - left, y: snap(a.y) - top };
        let b = SnappedPoints { x: snap(b.x) - left, y: snap(b.y) - top };
        let c = SnappedPoints { x: snap(c.x) - left, y: snap(c.y) - top };

        let area = (b.x - a.x) * (c.y - a.y) - (c.x - a.x) * (b.y - a.y);
        let is_front = area.simd_lt(0);
        let is_back = area.simd_gt(0);
        let kept_fronts = is_front & Mask::splat(simd, !state.culls(Side::Front));
        let kept_backs = is_back & Mask::splat(simd, !state.culls(Side::Back));
        let is_drawn = triangles.in_use & (kept_fronts | kept_backs);
        let zero = Integers::splat(simd, 0);
        Self {
            ids: triangles.ids,
            left: columns.first,
            top: rows.first,
            columns: is_drawn.select(columns.count, zero),
            rows: is_drawn.select(rows.count, zero),
            edges: [
                EdgeFunctions::new(a, b, is_front),
                EdgeFunctions::new(b, c, is_front),
                EdgeFunctions::new(c, a, is_front),
            ],
            depths: DepthPlanes::through(simd, triangles.corners),
        }
    }
}

/// Eight corners in units of 1/256 pixel, each measured from its triangle's first pixel.
#[derive(Clone, Copy)]
struct SnappedPoints<S: Simd> {
    x: Integers<S>,
    y: Integers<S>,
}

/// One edge function of each of eight triangles, measured from the triangle's first pixel.
pub(super) struct EdgeFunctions<S: Simd> {
    pub per_x: Integers<S>,
    pub per_y: Integers<S>,
    pub at_first: Integers<S>,
}

impl<S: Simd> EdgeFunctions<S> {
    #[inline(always)]
    fn new(from: SnappedPoints<S>, to: SnappedPoints<S>, is_front: Mask<S>) -> Self {
        let rise = from.y - to.y;
        let run = to.x - from.x;
        let per_x = is_front.select(-rise, rise);
        let per_y = is_front.select(-run, run);
        let is_left_or_bottom = per_x.simd_gt(0) | (per_x.simd_eq(0) & per_y.simd_lt(0));
        let at_first = -(per_x * from.x + per_y * from.y);
        Self { per_x, per_y, at_first: is_left_or_bottom.select(at_first, at_first - 1) >> SUBPIXEL_BITS }
    }

    #[inline(always)]
    pub fn at(&self, column: i32, row: i32) -> Integers<S> {
        self.at_first + self.per_x * column + self.per_y * row
    }

    /// Returns one lane's edge function, measured from pixel (0, 0).
    #[inline(always)]
    pub fn in_lane(&self, lane: usize, first: Pixel) -> EdgeFunction {
        let per_x = i64::from(self.per_x[lane]);
        let per_y = i64::from(self.per_y[lane]);
        let constant = i64::from(self.at_first[lane]) - per_x * i64::from(first.x) - per_y * i64::from(first.y);
        EdgeFunction { per_x, per_y, constant }
    }

    /// Evaluates one lane's edge function at eight columns of its first row.
    #[inline(always)]
    pub fn along_first_row(&self, lane: usize, columns: Integers<S>) -> Integers<S> {
        columns * self.per_x[lane] + self.at_first[lane]
    }
}

#[derive(Clone, Copy)]
pub(super) struct DepthPlanes<S: Simd> {
    anchor: ScreenPoints<S>,
    per_x: Floats<S>,
    per_y: Floats<S>,
    nearest: Floats<S>,
    farthest: Floats<S>,
}

impl<S: Simd> DepthPlanes<S> {
    #[inline(always)]
    fn through(simd: S, [a, b, c]: [ScreenPoints<S>; 3]) -> Self {
        let to_b = Vectors { x: b.x - a.x, y: b.y - a.y, z: b.depth - a.depth };
        let to_c = Vectors { x: c.x - a.x, y: c.y - a.y, z: c.depth - a.depth };
        let area = to_b.x * to_c.y - to_c.x * to_b.y;
        let has_area = area.abs().simd_gt(f32::MIN_POSITIVE);
        let per_area = has_area.select(Floats::splat(simd, 1.0) / area, Floats::splat(simd, 0.0));
        Self {
            anchor: a,
            per_x: (to_b.z * to_c.y - to_c.z * to_b.y) * per_area,
            per_y: (to_c.z * to_b.x - to_b.z * to_c.x) * per_area,
            nearest: a.depth.min(b.depth).min(c.depth),
            farthest: a.depth.max(b.depth).max(c.depth),
        }
    }

    #[inline(always)]
    pub fn in_lane(&self, lane: usize) -> DepthPlane {
        DepthPlane {
            anchor: self.anchor.in_lane(lane),
            per_x: self.per_x[lane],
            per_y: self.per_y[lane],
            nearest: self.nearest[lane],
            farthest: self.farthest[lane],
        }
    }

    #[inline(always)]
    pub fn at(&self, x: Integers<S>, y: Integers<S>) -> Floats<S> {
        let across = x.to_float::<Floats<S>>() + 0.5 - self.anchor.x;
        let down = y.to_float::<Floats<S>>() + 0.5 - self.anchor.y;
        let depth = self.anchor.depth + self.per_y * down + self.per_x * across;
        depth.max(self.nearest).min(self.farthest)
    }
}

/// A queue is drawn when it holds this many triangles. A longer one would save few branches, and would delay the depths
/// that occlusion culling needs.
const FULL: usize = 4 * LANES;
const CAPACITY: usize = FULL + LANES;

/// Up to eight triangles on the screen.
pub(super) struct EightTriangles<S: Simd> {
    pub in_use: Mask<S>,
    pub corners: [ScreenPoints<S>; 3],
    pub ids: Ids<S>,
}

/// Collects the triangles that survive from many leaves, so that the later stages work with every lane full.
#[derive(Default)]
pub(super) struct TriangleQueue {
    /// The coordinates, indexed by corner and then by x, y and depth.
    corners: [[LaneArray<f32, CAPACITY>; 3]; 3],
    ids: LaneArray<u32, CAPACITY>,
    pub count: usize,
}

// No `% FULL` below changes its value, but each lets the compiler drop the bounds checks.
impl TriangleQueue {
    /// Returns true if some triangles must be popped before more are pushed.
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

    /// Takes the newest eight triangles, or all that are left.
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
