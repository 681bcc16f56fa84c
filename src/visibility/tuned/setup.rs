//! Sets up eight triangles at once, as [`ScreenTriangle`](crate::visibility::triangle::ScreenTriangle) sets up one.

use fearless_simd::prelude::*;

use super::corners::{Corners, Reach, snap};
use super::tray::Eight;
use crate::camera::ScreenPoint;
use crate::geometry::{PixelRect, Side};
use crate::simd::{Floats, Ids, Integers, Mask};
use crate::visibility::stage::Treatment;
use crate::visibility::triangle::{DepthPlane, SUBPIXEL_BITS, SUBPIXELS};

/// In 1/256 pixel. Below this size, a triangle's area and its edge functions fit 32 bits.
pub(super) const LARGEST: i32 = 128 * SUBPIXELS;

pub(super) struct Triangles<S: Simd> {
    pub ids: Ids<S>,
    /// The pixels that they might cover. A lane that is unused or culled has none.
    pub left: Integers<S>,
    pub top: Integers<S>,
    pub columns: Integers<S>,
    pub rows: Integers<S>,
    pub edges: [Edges<S>; 3],
    pub depths: DepthPlanes<S>,
}

impl<S: Simd> Triangles<S> {
    #[inline(always)]
    pub fn new(simd: S, Eight { lanes, corners, ids }: Eight<S>, treatment: Treatment, within: PixelRect) -> Self {
        let [a, b, c] = corners;
        let (x, y) = (Reach::of([a.x, b.x, c.x], within.columns()), Reach::of([a.y, b.y, c.y], within.rows()));
        let (left, top) = (x.first * SUBPIXELS, y.first * SUBPIXELS);
        let a = Snapped { x: snap(a.x) - left, y: snap(a.y) - top };
        let b = Snapped { x: snap(b.x) - left, y: snap(b.y) - top };
        let c = Snapped { x: snap(c.x) - left, y: snap(c.y) - top };

        let area = (b.x - a.x) * (c.y - a.y) - (c.x - a.x) * (b.y - a.y);
        let (is_front, is_back) = (area.simd_lt(0), area.simd_gt(0));
        let shows = (is_front & Mask::splat(simd, !treatment.culls(Side::Front)))
            | (is_back & Mask::splat(simd, !treatment.culls(Side::Back)));
        let (lanes, zero) = (lanes & shows, Integers::splat(simd, 0));
        Self {
            ids,
            left: x.first,
            top: y.first,
            columns: lanes.select(x.count, zero),
            rows: lanes.select(y.count, zero),
            edges: [Edges::new(a, b, is_front), Edges::new(b, c, is_front), Edges::new(c, a, is_front)],
            depths: DepthPlanes::through(simd, corners),
        }
    }
}

/// Eight corners in 1/256 pixel, each measured from its triangle's first pixel.
#[derive(Clone, Copy)]
struct Snapped<S: Simd> {
    x: Integers<S>,
    y: Integers<S>,
}

/// Edge functions, measured from each triangle's first pixel.
pub(super) struct Edges<S: Simd> {
    pub per_x: Integers<S>,
    pub per_y: Integers<S>,
    pub at_first: Integers<S>,
}

impl<S: Simd> Edges<S> {
    #[inline(always)]
    fn new(from: Snapped<S>, to: Snapped<S>, is_front: Mask<S>) -> Self {
        let (per_x, per_y) = (from.y - to.y, to.x - from.x);
        let (per_x, per_y) = (is_front.select(-per_x, per_x), is_front.select(-per_y, per_y));
        let owns_its_line = per_x.simd_gt(0) | (per_x.simd_eq(0) & per_y.simd_lt(0));
        let at_first = -(per_x * from.x + per_y * from.y);
        Self { per_x, per_y, at_first: owns_its_line.select(at_first, at_first - 1) >> SUBPIXEL_BITS }
    }

    #[inline(always)]
    pub fn at(&self, column: i32, row: i32) -> Integers<S> {
        self.at_first + self.per_x * column + self.per_y * row
    }
}

#[derive(Clone, Copy)]
pub(super) struct DepthPlanes<S: Simd> {
    anchor: Corners<S>,
    per_x: Floats<S>,
    per_y: Floats<S>,
    nearest: Floats<S>,
    farthest: Floats<S>,
}

impl<S: Simd> DepthPlanes<S> {
    #[inline(always)]
    fn through(simd: S, [a, b, c]: [Corners<S>; 3]) -> Self {
        let (bx, by, bz) = (b.x - a.x, b.y - a.y, b.depth - a.depth);
        let (cx, cy, cz) = (c.x - a.x, c.y - a.y, c.depth - a.depth);
        let area = bx * cy - cx * by;
        let per_area =
            area.abs().simd_gt(f32::MIN_POSITIVE).select(Floats::splat(simd, 1.0) / area, Floats::splat(simd, 0.0));
        Self {
            anchor: a,
            per_x: (bz * cy - cz * by) * per_area,
            per_y: (cz * bx - bz * cx) * per_area,
            nearest: a.depth.min(b.depth).min(c.depth),
            farthest: a.depth.max(b.depth).max(c.depth),
        }
    }

    /// One plane in every lane.
    #[inline(always)]
    pub fn splat(simd: S, plane: DepthPlane) -> Self {
        let ScreenPoint { x, y, depth } = plane.anchor;
        Self {
            anchor: Corners { x: Floats::splat(simd, x), y: Floats::splat(simd, y), depth: Floats::splat(simd, depth) },
            per_x: Floats::splat(simd, plane.per_x),
            per_y: Floats::splat(simd, plane.per_y),
            nearest: Floats::splat(simd, plane.nearest),
            farthest: Floats::splat(simd, plane.farthest),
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
        let in_row = self.anchor.depth + self.per_y * (y.to_float::<Floats<S>>() + 0.5 - self.anchor.y);
        (in_row + self.per_x * (x.to_float::<Floats<S>>() + 0.5 - self.anchor.x)).max(self.nearest).min(self.farthest)
    }
}
