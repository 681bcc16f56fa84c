//! Divides a convex polygon into the bands of a function, as a contour map does.
//!
//! A contour is found where it crosses the polygon's edges, by bisection, and the polygon is cut along the chord between
//! those points. If the contour strays from the chord, the polygon is halved and each half is tried again. The function
//! may be smooth or may jump, as a field on cells does.

use std::ops::RangeInclusive;

use glam::DVec2;
use smallvec::SmallVec;

use crate::geometry::{ConvexPolygon, Line, Parted, edges_of};
use crate::visibility::Grid;

/// A contour is located to within this many steps of the grid, which is far less than a drawing can show.
const PRECISION: f64 = 32.0;
/// A corner is sampled this far inside its polygon, because it may lie on a contour.
const INSET: f64 = 8.0 * PRECISION;

/// Both lengths are in steps of the grid.
#[derive(Clone, Copy)]
pub(super) struct Contours {
    /// A narrower polygon is not divided, and a chord may stray this far from its contour.
    pub narrowest: f64,
    /// A wider polygon is always divided, because a band might lie between its corners.
    pub widest: f64,
}

/// A polygon, and the bands that earlier cuts have left possible in it.
struct Area {
    shape: ConvexPolygon,
    bands: RangeInclusive<i32>,
}

enum Verdict {
    Whole,
    Halve,
    /// The bands from `first_in_front` upwards lie in front of the line.
    Cut {
        line: Line,
        first_in_front: i32,
    },
}

impl Contours {
    /// This suits a function that is linear in space, whose contours are straight lines.
    pub const STRAIGHT: Self = Self { narrowest: Grid::SIDE / 4000.0, widest: f64::INFINITY };
    pub const CURVED: Self = Self { widest: Grid::SIDE / 128.0, ..Self::STRAIGHT };

    pub fn divide(self, shape: ConvexPolygon, band_at: impl Fn(DVec2) -> i32) -> Vec<ConvexPolygon> {
        let mut finished = Vec::new();
        let mut waiting = vec![Area { shape, bands: i32::MIN..=i32::MAX }];
        while let Some(Area { shape, bands }) = waiting.pop() {
            let (least, greatest) = (*bands.start(), *bands.end());
            let (line, in_front, behind) = match self.judge(&shape, |point| band_at(point).clamp(least, greatest)) {
                Verdict::Whole => {
                    finished.push(shape);
                    continue;
                }
                Verdict::Halve => (halving_line(&shape), bands.clone(), bands),
                Verdict::Cut { line, first_in_front } => (line, first_in_front..=greatest, least..=first_in_front - 1),
            };
            let Parted { front, back } = shape.split(line);
            waiting.extend(front.map(|shape| Area { shape, bands: in_front }));
            waiting.extend(back.map(|shape| Area { shape, bands: behind }));
        }
        finished
    }

    fn judge(self, shape: &ConvexPolygon, band_at: impl Fn(DVec2) -> i32) -> Verdict {
        let [low, high] = shape.bounds();
        let size = (high - low).max_element();
        if size > self.widest {
            return Verdict::Halve;
        }
        if size < 2.0 * self.narrowest {
            return Verdict::Whole;
        }
        let middle = shape.middle();
        let sample = |corner: DVec2| {
            let point = corner.move_towards(middle, INSET);
            (point, band_at(point))
        };
        let corners: SmallVec<[_; 8]> = shape.corners().map(sample).collect();
        let bands = corners.iter().map(|&(_, band)| band).chain([band_at(middle)]);
        let (least, greatest) = bands.fold((i32::MAX, i32::MIN), |(low, high), band| (low.min(band), high.max(band)));
        if least == greatest {
            return Verdict::Whole;
        }

        let threshold = least + (greatest - least + 1) / 2;
        let is_above = |point| band_at(point) >= threshold;
        let crossed = edges_of(&corners).filter(|[(_, from), (_, to)]| (*from >= threshold) != (*to >= threshold));
        let crossed: SmallVec<[_; 4]> = crossed.collect();
        let [one, other] = crossed[..] else { return Verdict::Halve };
        // Corners run counter-clockwise, so the higher side is in front of the line from the fall to the rise.
        let [falling, rising] = if one[0].1 >= threshold { [one, other] } else { [other, one] };
        let from = bisect(falling[1].0, falling[0].0, is_above);
        let to = bisect(rising[0].0, rising[1].0, is_above);
        if shape.area() < self.narrowest * from.distance(to) {
            return Verdict::Whole;
        }
        let aside = (to - from).perp().normalize_or_zero() * self.narrowest;
        let is_on_contour = |point| is_above(point + aside) && !is_above(point - aside);
        if self.widest.is_infinite() || [0.25, 0.5, 0.75].into_iter().all(|t| is_on_contour(from.lerp(to, t))) {
            Verdict::Cut { line: Line::through(from, to), first_in_front: threshold }
        } else {
            Verdict::Halve
        }
    }
}

/// Finds the point between two at which `is_above` changes.
fn bisect(mut below: DVec2, mut above: DVec2, is_above: impl Fn(DVec2) -> bool) -> DVec2 {
    while below.distance_squared(above) > PRECISION * PRECISION {
        let middle = below.midpoint(above);
        if is_above(middle) { above = middle } else { below = middle }
    }
    below.midpoint(above)
}

/// Returns a line across the middle of a polygon's longer extent.
fn halving_line(shape: &ConvexPolygon) -> Line {
    let [low, high] = shape.bounds();
    let axis = DVec2::AXES[(high - low).max_position()];
    Line(axis.extend(-axis.dot(low.midpoint(high)).round()))
}
