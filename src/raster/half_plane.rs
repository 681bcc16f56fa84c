//! Drawing a piece of a split triangle: the whole triangle, less what lies beyond each cut.
//!
//! The two halves of a split share the line of the cut, and so each pixel goes to exactly one of them.

use std::ops::Range;

use super::{ScreenTriangle, sample_point};
use crate::geometry::{Pixel, Side};
use crate::partition::Cut;

/// One side of a line across the screen. Its front is where `per_x · x + per_y · y + constant` is not negative.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HalfPlane {
    per_x: f64,
    per_y: f64,
    constant: f64,
    keeps: Side,
}

impl HalfPlane {
    /// What a cut by a plane of screen space keeps of a triangle.
    pub fn of(triangle: &ScreenTriangle, Cut { plane, keeps }: Cut) -> Self {
        let own = triangle.depth.plane();
        let line = plane.normal + own.normal * plane.normal.z;
        let constant = -plane.offset - own.offset * plane.normal.z;
        Self { per_x: line.x, per_y: line.y, constant, keeps }
    }

    fn trim(self, span: Range<i32>, y: i32) -> Range<i32> {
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
    /// The columns that it covers in one row, within all of the half-planes.
    pub fn span_within(&self, half_planes: &[HalfPlane], y: i32) -> Range<i32> {
        let mut span = self.span(y);
        for half_plane in half_planes {
            span = half_plane.trim(span, y);
        }
        span
    }
}
