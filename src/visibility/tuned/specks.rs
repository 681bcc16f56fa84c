//! Draws *specks*: triangles of a few pixels, for which setting up costs more than filling.
//!
//! Each lane is a triangle. All eight are set up together, and step through their bounding boxes together.

use fearless_simd::prelude::*;

use super::packets::{Corners, Snapped};
use crate::geometry::Pixel;
use crate::partition::Lanes;
use crate::scene::{Opacity, PrimitiveId};
use crate::visibility::Fragment;
use crate::visibility::buffer::Band;
use crate::visibility::lanes::{EachLane, Floats, Integers, Mask};
use crate::visibility::triangle::{SUBPIXEL_BITS, SUBPIXELS};

/// In pixels, across and down.
pub(super) const LARGEST: i32 = 4;

pub(super) struct Specks<'a, S: Simd> {
    pub lanes: Mask<S>,
    pub corners: [Corners<S>; 3],
    pub x: Snapped<S>,
    pub y: Snapped<S>,
    /// Twice the signed area, which is negative for a front.
    pub area: Integers<S>,
    pub ids: &'a Lanes<u32>,
}

#[inline(always)]
pub(super) fn draw<S: Simd>(simd: S, specks: &Specks<S>, opacity: Opacity, band: &mut Band) {
    let Specks { lanes, x, y, .. } = specks;
    let zero = Integers::splat(simd, 0);
    let (columns, rows) = (lanes.select(x.count, zero), lanes.select(y.count, zero));
    let (most_columns, most_rows) = (columns.reduce_max(), rows.reduce_max());
    let [a, b, c] = [Edges::new(specks, 0, 1), Edges::new(specks, 1, 2), Edges::new(specks, 2, 0)];
    let depths = DepthPlanes::through(simd, &specks.corners);
    for row in 0..most_rows {
        let pixel_y = y.first + row;
        for column in 0..most_columns {
            let is_inside = (a.at(column, row) | b.at(column, row) | c.at(column, row)).simd_ge(0);
            let covering = EachLane::of(is_inside & columns.simd_gt(column) & rows.simd_gt(row));
            let pixel_x = x.first + column;
            let depth = depths.at(pixel_x, pixel_y);
            for lane in covering {
                let fragment = Fragment { depth: depth[lane], primitive: PrimitiveId(specks.ids[lane]) };
                band.merge(Pixel { x: pixel_x[lane], y: pixel_y[lane] }, fragment, opacity);
            }
        }
    }
}

/// As [`Edge`](crate::visibility::triangle::Edge), but measured from each triangle's first pixel.
struct Edges<S: Simd> {
    per_x: Integers<S>,
    per_y: Integers<S>,
    at_first: Integers<S>,
}

impl<S: Simd> Edges<S> {
    #[inline(always)]
    fn new(Specks { x, y, area, .. }: &Specks<S>, from: usize, to: usize) -> Self {
        let (per_x, per_y) = (y.corners[from] - y.corners[to], x.corners[to] - x.corners[from]);
        let is_front = area.simd_lt(0);
        let (per_x, per_y) = (is_front.select(-per_x, per_x), is_front.select(-per_y, per_y));
        let owns_its_line = per_x.simd_gt(0) | (per_x.simd_eq(0) & per_y.simd_lt(0));
        let at_first =
            per_x * (x.first * SUBPIXELS - x.corners[from]) + per_y * (y.first * SUBPIXELS - y.corners[from]);
        Self { per_x, per_y, at_first: owns_its_line.select(at_first, at_first - 1) >> SUBPIXEL_BITS }
    }

    #[inline(always)]
    fn at(&self, column: i32, row: i32) -> Integers<S> {
        self.at_first + self.per_x * column + self.per_y * row
    }
}

/// As [`DepthPlane`](crate::visibility::triangle::DepthPlane).
struct DepthPlanes<S: Simd> {
    anchor: Corners<S>,
    per_x: Floats<S>,
    per_y: Floats<S>,
    nearest: Floats<S>,
    farthest: Floats<S>,
}

impl<S: Simd> DepthPlanes<S> {
    #[inline(always)]
    fn through(simd: S, &[a, b, c]: &[Corners<S>; 3]) -> Self {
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

    #[inline(always)]
    fn at(&self, x: Integers<S>, y: Integers<S>) -> Floats<S> {
        let in_row = self.anchor.depth + self.per_y * (y.to_float::<Floats<S>>() + 0.5 - self.anchor.y);
        (in_row + self.per_x * (x.to_float::<Floats<S>>() + 0.5 - self.anchor.x)).max(self.nearest).min(self.farthest)
    }
}
