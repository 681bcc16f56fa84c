//! A triangle on the screen: which pixels it covers, and how deep it is at each.
//!
//! Corners are snapped to 1/256 of a pixel, as a graphics card snaps them, and from there on all is integers. An *edge
//! function* is positive on the triangle's side of an edge. A pixel centre exactly on an edge belongs to the triangle
//! that has it as a left or a bottom edge, so two neighbours never both cover it and never both miss it.

use std::ops::Range;

use glam::{DVec3, I64Vec2, dvec3};

use super::Fragment;
use crate::camera::ScreenPoint;
use crate::geometry::{Pixel, PixelRect, Plane, Side};
use crate::partition::Cut;
use crate::scene::{Opacity, PrimitiveId};

pub(super) const SUBPIXEL_BITS: u32 = 8;
pub(super) const SUBPIXELS: i32 = 1 << SUBPIXEL_BITS;

/// In pixels: twice as far as snapping can move a corner.
pub(super) const SNAP_MARGIN: f64 = 1.0 / SUBPIXELS as f64;

#[derive(Clone, Copy, Debug)]
pub(super) struct ScreenTriangle {
    pub primitive: PrimitiveId,
    pub opacity: Opacity,
    pub corners: [ScreenPoint; 3],
    pub edges: [Edge; 3],
    /// The pixels that it might cover.
    pub bounds: PixelRect,
    pub depth: DepthPlane,
}

/// An edge function: `per_x · x + per_y · y + constant`, at the centre of pixel (x, y).
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub per_x: i64,
    pub per_y: i64,
    pub constant: i64,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct DepthPlane {
    pub anchor: ScreenPoint,
    pub per_x: f32,
    pub per_y: f32,
    /// The corners' range. Snapping may cover a pixel just off the triangle, where a steep plane would run wild.
    pub nearest: f32,
    pub farthest: f32,
}

impl Edge {
    #[inline(always)]
    fn between(from: I64Vec2, to: I64Vec2) -> Self {
        let (per_x, per_y) = (from.y - to.y, to.x - from.x);
        let owns_its_line = per_x > 0 || (per_x == 0 && per_y < 0);
        let constant = -(per_x * from.x + per_y * from.y) - i64::from(!owns_its_line);
        Self { per_x, per_y, constant: constant >> SUBPIXEL_BITS }
    }

    /// Not negative where the pixel is on the inner side.
    #[inline(always)]
    pub fn at(self, pixel: Pixel) -> i64 {
        self.per_x * i64::from(pixel.x) + self.per_y * i64::from(pixel.y) + self.constant
    }
}

impl DepthPlane {
    #[inline(always)]
    fn through([a, b, c]: [ScreenPoint; 3]) -> Self {
        let [(bx, by, bz), (cx, cy, cz)] = [b, c].map(|to| (to.x - a.x, to.y - a.y, to.depth - a.depth));
        let area = bx * cy - cx * by;
        let per_area = if area.abs() > f32::MIN_POSITIVE { 1.0 / area } else { 0.0 };
        Self {
            anchor: a,
            per_x: (bz * cy - cz * by) * per_area,
            per_y: (cz * bx - bz * cx) * per_area,
            nearest: a.depth.min(b.depth).min(c.depth),
            farthest: a.depth.max(b.depth).max(c.depth),
        }
    }

    /// Where the plane crosses the anchor's column, in a row of pixel centres.
    #[inline(always)]
    pub fn in_row(&self, y: i32) -> f32 {
        self.anchor.depth + self.per_y * (y as f32 + 0.5 - self.anchor.y)
    }

    #[inline(always)]
    pub fn at(&self, pixel: Pixel) -> f32 {
        (self.in_row(pixel.y) + self.per_x * (pixel.x as f32 + 0.5 - self.anchor.x))
            .max(self.nearest)
            .min(self.farthest)
    }

    /// As a plane of screen space, whose front is towards the eye.
    pub fn plane(&self) -> Plane {
        let normal = dvec3(self.per_x.into(), self.per_y.into(), -1.0);
        Plane { normal, offset: normal.dot(widen(self.anchor)) }
    }
}

pub(super) fn widen(point: ScreenPoint) -> DVec3 {
    dvec3(point.x.into(), point.y.into(), point.depth.into())
}

impl ScreenTriangle {
    /// None if no pixel centre of `within` is in its bounding box, or if it has no area.
    #[inline(always)]
    pub fn new(corners: [ScreenPoint; 3], primitive: PrimitiveId, opacity: Opacity, within: PixelRect) -> Option<Self> {
        let [a, b, c] = corners.map(snap);
        let first = (a.min(b).min(c) + i64::from(SUBPIXELS - 1)) >> SUBPIXEL_BITS;
        let end = (a.max(b).max(c) >> SUBPIXEL_BITS) + 1;
        let bounds = PixelRect { left: first.x as i32, top: first.y as i32, right: end.x as i32, bottom: end.y as i32 }
            .intersection(within);
        let facing = facing(corners).filter(|_| !bounds.is_empty())?;
        let (b, c) = if facing == Side::Front { (c, b) } else { (b, c) };
        let edges = [Edge::between(a, b), Edge::between(b, c), Edge::between(c, a)];
        Some(Self { primitive, opacity, corners, edges, bounds, depth: DepthPlane::through(corners) })
    }

    #[inline]
    pub fn covers(&self, pixel: Pixel) -> bool {
        self.edges.iter().all(|edge| edge.at(pixel) >= 0)
    }

    /// The columns that it covers in one row.
    #[inline(always)]
    pub fn span(&self, y: i32) -> Range<i32> {
        let (mut start, mut end) = (i64::from(self.bounds.left), i64::from(self.bounds.right));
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

    /// The columns that it covers in one row, on the kept side of each trim.
    pub fn trimmed_span(&self, y: i32, trims: &[Trim]) -> Range<i32> {
        trims.iter().fold(self.span(y), |span, trim| trim.apply(y, span))
    }

    pub fn pixels<'a>(&'a self, trims: &'a [Trim]) -> impl Iterator<Item = Pixel> + 'a {
        self.bounds.rows().flat_map(move |y| self.trimmed_span(y, trims).map(move |x| Pixel { x, y }))
    }

    #[inline]
    pub fn fragment(&self, pixel: Pixel) -> Fragment {
        Fragment { depth: self.depth.at(pixel), primitive: self.primitive }
    }

    /// The line along which a plane of screen space cuts it.
    pub fn trim(&self, Cut { plane, keeps }: Cut) -> Trim {
        let own = self.depth.plane();
        let line = plane.normal + own.normal * plane.normal.z;
        Trim { per_x: line.x, per_y: line.y, constant: -plane.offset - own.offset * plane.normal.z, keeps }
    }
}

/// In units of 1/256 pixel, measured from the centre of pixel (0, 0).
#[inline(always)]
fn snap(point: ScreenPoint) -> I64Vec2 {
    let snap = |coordinate: f32| i64::from((coordinate * SUBPIXELS as f32 + 0.5) as i32 - SUBPIXELS / 2);
    I64Vec2::new(snap(point.x), snap(point.y))
}

/// Which side of a triangle shows, unless it is edge-on. Counter-clockwise is the front; `y` runs downwards.
#[inline(always)]
pub(super) fn facing(corners: [ScreenPoint; 3]) -> Option<Side> {
    let [a, b, c] = corners.map(snap);
    let area = (b - a).perp_dot(c - a);
    (area != 0).then_some(if area < 0 { Side::Front } else { Side::Back })
}

/// One side of a line across the screen. The two halves of a split share the line, and so share out every pixel.
#[derive(Clone, Copy, Debug)]
pub(super) struct Trim {
    per_x: f64,
    per_y: f64,
    constant: f64,
    keeps: Side,
}

impl Trim {
    /// When the eye is on a splitting plane, its line can run exactly through pixel centres. Looking a hair to the
    /// right of them and above, as the fill rule does, gives each such pixel to one side and not to rounding.
    const NUDGE: [f64; 2] = [0.5 + 1.0 / 2048.0, 0.5 - 1.0 / 8192.0];

    fn apply(self, y: i32, span: Range<i32>) -> Range<i32> {
        let at_zero = self.per_x * Self::NUDGE[0] + self.per_y * (f64::from(y) + Self::NUDGE[1]) + self.constant;
        let keeps_front = self.keeps == Side::Front;
        if self.per_x == 0.0 {
            return if (at_zero >= 0.0) == keeps_front { span } else { 0..0 };
        }
        let crossing = (-at_zero / self.per_x).ceil() as i32;
        if (self.per_x > 0.0) == keeps_front {
            span.start.max(crossing)..span.end
        } else {
            span.start..span.end.min(crossing)
        }
    }
}
