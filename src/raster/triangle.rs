//! A triangle on the screen: which pixels it covers, and how deep it is at each.
//!
//! Corners are snapped to 1/256 of a pixel, as a graphics card snaps them, and from there on all is integers. An *edge
//! function* is positive on the triangle's side of an edge. By the *fill rule*, a pixel centre exactly on an edge
//! belongs to the triangle that has it as a left or a bottom edge, so two neighbours never both cover it and never both
//! miss it.

use std::ops::Range;

use glam::{DVec2, DVec3, I64Vec2, Vec3, dvec2, dvec3};

use super::{Fragment, PosedTriangle};
use crate::camera::ScreenPoint;
use crate::geometry::{Pixel, PixelRect, Plane, Side};
use crate::scene::{Opacity, PrimitiveId};

pub(crate) const SUBPIXEL_BITS: u32 = 8;
pub(crate) const SUBPIXELS: i32 = 1 << SUBPIXEL_BITS;

/// In pixels: twice as far as snapping can move a corner.
pub(crate) const SNAP_MARGIN: f64 = 1.0 / SUBPIXELS as f64;

#[derive(Clone, Copy, Debug)]
pub(crate) struct ScreenTriangle {
    pub primitive: PrimitiveId,
    pub opacity: Opacity,
    pub corners: [ScreenPoint; 3],
    pub edges: [EdgeFunction; 3],
    /// The pixels that it might cover.
    pub bounds: PixelRect,
    pub depth: DepthPlane,
}

impl ScreenTriangle {
    /// None if no pixel centre of `scissor` is in its bounding box, or if it has no area.
    #[inline(always)]
    pub(super) fn new(corners: [ScreenPoint; 3], source: &PosedTriangle, scissor: PixelRect) -> Option<Self> {
        let [a, mut b, mut c] = corners.map(snap);
        let first = (a.min(b).min(c) + i64::from(SUBPIXELS - 1)) >> SUBPIXEL_BITS;
        let end = (a.max(b).max(c) >> SUBPIXEL_BITS) + 1;
        let bounds = PixelRect { left: first.x as i32, top: first.y as i32, right: end.x as i32, bottom: end.y as i32 };
        let bounds = bounds.intersection(scissor);
        if bounds.is_empty() {
            return None;
        }
        if facing(corners)? == Side::Front {
            std::mem::swap(&mut b, &mut c);
        }
        Some(Self {
            primitive: source.primitive,
            opacity: source.state.opacity,
            corners,
            edges: [EdgeFunction::new(a, b), EdgeFunction::new(b, c), EdgeFunction::new(c, a)],
            bounds,
            depth: DepthPlane::through(corners),
        })
    }

    #[inline]
    pub fn covers(&self, pixel: Pixel) -> bool {
        self.edges.iter().all(|edge| edge.at(pixel) >= 0)
    }

    #[inline]
    pub fn fragment(&self, pixel: Pixel) -> Fragment {
        Fragment { depth: self.depth.at(pixel), primitive: self.primitive }
    }

    /// The columns that it covers in one row: where no edge function is negative.
    #[inline(always)]
    pub fn span(&self, y: i32) -> Range<i32> {
        let mut start = i64::from(self.bounds.left);
        let mut end = i64::from(self.bounds.right);
        for edge in &self.edges {
            let at_zero = edge.at(Pixel { x: 0, y });
            match edge.per_x {
                1.. => start = start.max(-at_zero.div_euclid(edge.per_x)),
                ..0 => end = end.min(at_zero.div_euclid(-edge.per_x) + 1),
                0 if at_zero < 0 => end = start,
                0 => {}
            }
        }
        if start < end { start as i32..end as i32 } else { 0..0 }
    }

    #[inline]
    pub fn covers_a_pixel(&self) -> bool {
        self.bounds.rows().any(|y| !self.span(y).is_empty())
    }

    /// In units of 1/256 pixel, measured from the centre of pixel (0, 0).
    pub fn snapped_corners(&self) -> [I64Vec2; 3] {
        self.corners.map(snap)
    }
}

/// `per_x · x + per_y · y + constant`, at the centre of pixel (x, y).
#[derive(Clone, Copy, Debug)]
pub(crate) struct EdgeFunction {
    pub per_x: i64,
    pub per_y: i64,
    pub constant: i64,
}

impl EdgeFunction {
    #[inline(always)]
    fn new(from: I64Vec2, to: I64Vec2) -> Self {
        let per_x = from.y - to.y;
        let per_y = to.x - from.x;
        let is_left_or_bottom = per_x > 0 || (per_x == 0 && per_y < 0);
        let fill_rule_bias = if is_left_or_bottom { 0 } else { -1 };
        let constant = -(per_x * from.x + per_y * from.y) + fill_rule_bias;
        Self { per_x, per_y, constant: constant >> SUBPIXEL_BITS }
    }

    /// Not negative where the pixel is on the inner side.
    #[inline(always)]
    pub fn at(self, pixel: Pixel) -> i64 {
        self.per_x * i64::from(pixel.x) + self.per_y * i64::from(pixel.y) + self.constant
    }
}

/// Depth across a triangle: its value at one corner, and its two slopes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct DepthPlane {
    pub anchor: ScreenPoint,
    pub per_x: f32,
    pub per_y: f32,
    /// The corners' range. Snapping may cover a pixel just off the triangle, where a steep plane would run wild.
    pub nearest: f32,
    pub farthest: f32,
}

impl DepthPlane {
    #[inline(always)]
    fn through([a, b, c]: [ScreenPoint; 3]) -> Self {
        let to_b = Vec3::new(b.x - a.x, b.y - a.y, b.depth - a.depth);
        let to_c = Vec3::new(c.x - a.x, c.y - a.y, c.depth - a.depth);
        let area = to_b.x * to_c.y - to_c.x * to_b.y;
        let per_area = if area.abs() > f32::MIN_POSITIVE { 1.0 / area } else { 0.0 };
        Self {
            anchor: a,
            per_x: (to_b.z * to_c.y - to_c.z * to_b.y) * per_area,
            per_y: (to_c.z * to_b.x - to_b.z * to_c.x) * per_area,
            nearest: a.depth.min(b.depth).min(c.depth),
            farthest: a.depth.max(b.depth).max(c.depth),
        }
    }

    #[inline(always)]
    pub fn at(&self, pixel: Pixel) -> f32 {
        let across = pixel.x as f32 + 0.5 - self.anchor.x;
        let down = pixel.y as f32 + 0.5 - self.anchor.y;
        let depth = self.anchor.depth + self.per_y * down + self.per_x * across;
        depth.max(self.nearest).min(self.farthest)
    }

    /// As a plane of screen space, whose front is towards the eye.
    pub fn plane(&self) -> Plane {
        let normal = dvec3(self.per_x.into(), self.per_y.into(), -1.0);
        Plane { normal, offset: normal.dot(widen(self.anchor)) }
    }
}

/// The same point, in `f64`.
pub(crate) fn widen(point: ScreenPoint) -> DVec3 {
    dvec3(point.x.into(), point.y.into(), point.depth.into())
}

/// The fill rule, for what is not snapped: a hair to the right of a pixel's centre and above it. A line that runs
/// exactly through the centre then leaves the pixel to the side that the rule gives it, and not to rounding.
pub(crate) fn sample_point(pixel: Pixel) -> DVec2 {
    pixel.centre() + dvec2(1.0 / 2048.0, -1.0 / 8192.0)
}

/// In units of 1/256 pixel, measured from the centre of pixel (0, 0).
#[inline(always)]
fn snap(point: ScreenPoint) -> I64Vec2 {
    let subpixel = |coordinate: f32| (coordinate * SUBPIXELS as f32 + 0.5) as i32 - SUBPIXELS / 2;
    I64Vec2::new(subpixel(point.x).into(), subpixel(point.y).into())
}

/// Which side of a triangle shows, unless it is edge-on. Counter-clockwise is the front; `y` runs downwards.
#[inline(always)]
pub(super) fn facing(corners: [ScreenPoint; 3]) -> Option<Side> {
    let [a, b, c] = corners.map(snap);
    match (b - a).perp_dot(c - a) {
        ..0 => Some(Side::Front),
        0 => None,
        1.. => Some(Side::Back),
    }
}
