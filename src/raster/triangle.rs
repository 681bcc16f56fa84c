//! Triangle rasterisation by edge functions (Pineda, 1988): which pixels a triangle covers, and its depth at each.
//!
//! Corners are snapped to 1/256 of a pixel, as a graphics card snaps them, and the rest is fixed-point arithmetic. An
//! *edge function* is positive on the triangle's side of an edge. The *fill rule* is the top-left rule with y flipped:
//! a pixel centre exactly on an edge belongs to the triangle for which that is a left or a bottom edge. So two
//! neighbours never both cover a pixel, and never both miss it.

use std::ops::Range;

use glam::{DVec2, DVec3, I64Vec2, Vec3, dvec2, dvec3};

use super::{Fragment, PosedTriangle};
use crate::camera::ScreenPoint;
use crate::data::Opacity;
use crate::geometry::{Line, Pixel, PixelRect, Plane, Side};
use crate::partition::Cut;
use crate::scene::PrimitiveId;

pub(crate) const SUBPIXEL_BITS: u32 = 8;
pub(crate) const SUBPIXELS: i32 = 1 << SUBPIXEL_BITS;

/// A margin of twice as far as snapping can move a corner, in pixels.
pub(crate) const SNAP_MARGIN: f64 = 1.0 / SUBPIXELS as f64;

#[derive(Clone, Copy, Debug)]
pub(crate) struct ScreenTriangle {
    pub primitive: PrimitiveId,
    pub opacity: Opacity,
    pub corners: [ScreenPoint; 3],
    pub edges: [EdgeFunction; 3],
    /// The bounding box of the pixels that the triangle may cover.
    pub bounds: PixelRect,
    pub depth: DepthPlane,
}

impl ScreenTriangle {
    /// Returns `None` if the triangle has no area, or if its bounding box holds no pixel centre of `scissor`.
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

    /// Returns the columns that the triangle covers in one row, which are those where no edge function is negative.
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

    /// Returns the corners in units of 1/256 pixel, measured from the centre of pixel (0, 0).
    pub fn snapped_corners(&self) -> [I64Vec2; 3] {
        self.corners.map(snap)
    }
}

/// The function `per_x · x + per_y · y + constant`, evaluated at the centre of pixel (x, y).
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

    /// Evaluates the function. The result is not negative if the pixel is on the triangle's side of the edge.
    #[inline(always)]
    pub fn at(self, pixel: Pixel) -> i64 {
        self.per_x * i64::from(pixel.x) + self.per_y * i64::from(pixel.y) + self.constant
    }
}

/// The depth across a triangle: its value at one corner, and its two slopes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct DepthPlane {
    pub anchor: ScreenPoint,
    pub per_x: f32,
    pub per_y: f32,
    /// Depths are clamped to the corners' range. Snapping may cover a pixel just off the triangle, where a steep plane
    /// would be far out.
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

    /// Returns the screen-space plane, whose front faces the eye.
    pub fn plane(&self) -> Plane {
        let normal = dvec3(self.per_x.into(), self.per_y.into(), -1.0);
        Plane { normal, offset: normal.dot(widen(self.anchor)) }
    }
}

/// Converts a point to `f64`.
pub(crate) fn widen(point: ScreenPoint) -> DVec3 {
    dvec3(point.x.into(), point.y.into(), point.depth.into())
}

/// Applies the fill rule to geometry that is not snapped, by sampling slightly right of and above the pixel's centre. A
/// line exactly through the centre then gives the pixel to the side that the rule chooses, and not to rounding.
pub(crate) fn sample_point(pixel: Pixel) -> DVec2 {
    pixel.centre() + dvec2(1.0 / 2048.0, -1.0 / 8192.0)
}

/// Snaps a point to units of 1/256 pixel, measured from the centre of pixel (0, 0).
#[inline(always)]
fn snap(point: ScreenPoint) -> I64Vec2 {
    let subpixel = |coordinate: f32| (coordinate * SUBPIXELS as f32 + 0.5) as i32 - SUBPIXELS / 2;
    I64Vec2::new(subpixel(point.x).into(), subpixel(point.y).into())
}

/// Returns the side of a triangle that shows, unless it is edge-on. The front is counter-clockwise, and `y` runs
/// downwards.
#[inline(always)]
pub(super) fn facing(corners: [ScreenPoint; 3]) -> Option<Side> {
    let [a, b, c] = corners.map(snap);
    match (b - a).perp_dot(c - a) {
        ..0 => Some(Side::Front),
        0 => None,
        1.. => Some(Side::Back),
    }
}

/// One side of a line across the screen. The front is where `per_x · x + per_y · y + constant` is not negative.
///
/// A piece of a split triangle is drawn as the whole triangle, trimmed by a half-plane for each cut. The two halves of
/// a split share the cut's line, so each pixel goes to exactly one of them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HalfPlane {
    per_x: f64,
    per_y: f64,
    constant: f64,
    keeps: Side,
}

impl HalfPlane {
    /// Returns the part of a triangle's image that a cut by a screen-space plane keeps.
    pub fn of(triangle: &ScreenTriangle, Cut { plane, keeps }: Cut) -> Self {
        let own = triangle.depth.plane();
        let line = plane.normal + own.normal * plane.normal.z;
        let constant = -plane.offset - own.offset * plane.normal.z;
        Self { per_x: line.x, per_y: line.y, constant, keeps }
    }

    /// Returns the front of a line that is given in pixels.
    pub fn in_front_of(Line(line): Line) -> Self {
        Self { per_x: line.x, per_y: line.y, constant: line.z, keeps: Side::Front }
    }

    /// Returns the part of a row's span that lies within the half-plane.
    #[inline]
    pub fn trim(self, span: Range<i32>, y: i32) -> Range<i32> {
        let first = sample_point(Pixel { x: 0, y });
        let at_first = self.per_x * first.x + self.per_y * first.y + self.constant;
        if self.per_x == 0.0 {
            let row_side = if at_first >= 0.0 { Side::Front } else { Side::Back };
            return if row_side == self.keeps { span } else { 0..0 };
        }
        let crossing = (-at_first / self.per_x).ceil() as i32;
        let right_side = if self.per_x > 0.0 { Side::Front } else { Side::Back };
        if right_side == self.keeps { span.start.max(crossing)..span.end } else { span.start..span.end.min(crossing) }
    }
}

impl ScreenTriangle {
    /// Returns the columns that the triangle covers in one row, within all the half-planes.
    pub fn span_within(&self, half_planes: &[HalfPlane], y: i32) -> Range<i32> {
        half_planes.iter().fold(self.span(y), |span, half_plane| half_plane.trim(span, y))
    }
}
