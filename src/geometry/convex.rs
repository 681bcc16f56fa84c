//! Convex polygons in the plane that can be cut any number of times without rounding.
//!
//! A polygon is stored as the lines of its edges, and a corner is where two of them meet. So a cut makes no new numbers,
//! and which side of a line a corner lies on is the sign of a 3×3 determinant, which Shewchuk's robust predicate finds
//! exactly. This is the plane-based representation of Sugihara and Iri (1989).

use std::borrow::Cow;
use std::cmp::Ordering;

use glam::{DVec2, DVec3};
use robust::{Coord3D, orient3d};
use smallvec::SmallVec;

use super::plane::Placement;
use super::polygon::edges_of;

/// A corner with coordinates up to ±2²⁵ is known to much better than this.
const CORNER_ERROR: f64 = 1e-3;

/// The points at which `a·x + b·y + c` is zero. The front is where it is positive.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Line(pub DVec3);

impl Line {
    /// Returns the line through two points. It is exact if their coordinates are whole numbers up to ±2²⁵.
    #[inline]
    pub fn through(from: DVec2, to: DVec2) -> Self {
        Self((to - from).perp().extend(from.perp_dot(to)))
    }

    #[inline]
    pub fn flipped(self) -> Self {
        Self(-self.0)
    }

    /// Returns a multiple of a point's signed distance from the line.
    #[inline]
    pub fn height(self, point: DVec2) -> f64 {
        self.0.dot(point.extend(1.0))
    }

    /// Returns the greatest height of any point of the rectangle from `low` to `high`.
    #[inline]
    pub fn greatest_height(self, low: DVec2, high: DVec2) -> f64 {
        self.height(DVec2::select(self.0.truncate().cmpgt(DVec2::ZERO), high, low))
    }

    /// Returns the point where two lines meet, to within [`CORNER_ERROR`] however nearly parallel they are.
    #[inline]
    fn meets(self, other: Self) -> DVec2 {
        let minor = |i: usize, j: usize| difference_of_products([self.0[i], other.0[j]], [self.0[j], other.0[i]]);
        DVec2::new(minor(1, 2), minor(2, 0)) / minor(0, 1)
    }

    /// Says exactly if the point where `one` meets `other` is in front of this line. `other` must turn from `one` as a
    /// polygon's next edge does.
    #[inline]
    fn side_of_meeting(self, one: Self, other: Self) -> Ordering {
        if [one, other].iter().any(|&line| line == self || line == self.flipped()) {
            return Ordering::Equal;
        }
        let [one, other, this, origin] =
            [one.0, other.0, self.0, DVec3::ZERO].map(|DVec3 { x, y, z }| Coord3D { x, y, z });
        orient3d(one, other, this, origin).partial_cmp(&0.0).unwrap_or(Ordering::Equal)
    }
}

/// A convex polygon that has an area. It lies in front of all its edges.
#[derive(Clone, Debug)]
pub(crate) struct ConvexPolygon(SmallVec<[Edge; 4]>);

#[derive(Clone, Copy, Debug)]
struct Edge {
    line: Line,
    /// The corner at which the edge starts. It is rounded, so it decides only the cuts that pass well clear of it.
    start: DVec2,
}

/// The parts of a polygon on the two sides of a line. A side with no area has no part.
pub(crate) struct Parted {
    pub front: Option<ConvexPolygon>,
    pub back: Option<ConvexPolygon>,
}

/// The side of a line on which each corner lies.
type Sides = SmallVec<[Ordering; 16]>;

impl ConvexPolygon {
    /// Makes a triangle of corners that suit [`Line::through`]. The third must be in front of the first two's line.
    #[inline]
    pub fn triangle([a, b, c]: [DVec2; 3]) -> Self {
        let edge = |start, end| Edge { line: Line::through(start, end), start };
        Self(SmallVec::from_buf_and_len([edge(a, b), edge(b, c), edge(c, a), edge(a, b)], 3))
    }

    pub fn lines(&self) -> impl Iterator<Item = Line> {
        self.0.iter().map(|edge| edge.line)
    }

    pub fn corners(&self) -> impl Iterator<Item = DVec2> + Clone {
        self.0.iter().map(|edge| edge.start)
    }

    /// Lists each edge's line with its two ends.
    pub fn edges(&self) -> impl Iterator<Item = (Line, [DVec2; 2])> {
        edges_of(&self.0).map(|[edge, next]| (edge.line, [edge.start, next.start]))
    }

    /// Returns the least and the greatest coordinates.
    #[inline]
    pub fn bounds(&self) -> [DVec2; 2] {
        let grow = |[low, high]: [DVec2; 2], corner| [low.min(corner), high.max(corner)];
        self.corners().fold([DVec2::INFINITY, DVec2::NEG_INFINITY], grow)
    }

    /// Returns the mean of the corners, which is inside the polygon.
    pub fn middle(&self) -> DVec2 {
        self.corners().sum::<DVec2>() / self.0.len() as f64
    }

    pub fn area(&self) -> f64 {
        let first = self.0[0].start;
        self.edges().map(|(_, [from, to])| (from - first).perp_dot(to - first)).sum::<f64>() / 2.0
    }

    pub fn split(self, line: Line) -> Parted {
        let sides = self.sides(line);
        match placement(&sides) {
            Placement::Front => Parted { front: Some(self), back: None },
            Placement::Back | Placement::On => Parted { front: None, back: Some(self) },
            Placement::Crossing => Parted {
                front: Some(self.half(line, &sides, Ordering::Greater)),
                back: Some(self.half(line.flipped(), &sides, Ordering::Less)),
            },
        }
    }

    /// Returns the part that is in front of all the `lines`, and adds convex pieces for the rest to `outside`. If there is
    /// no such part, it adds nothing.
    pub fn cut_out(&self, lines: &[Line], outside: &mut impl Extend<Self>) -> Option<Self> {
        let mut cuts: SmallVec<[Line; 8]> = SmallVec::new();
        let mut inside = Cow::Borrowed(self);
        for &line in lines {
            let sides = inside.sides(line);
            match placement(&sides) {
                Placement::Back | Placement::On => return None,
                Placement::Front => continue,
                Placement::Crossing => inside = Cow::Owned(inside.half(line, &sides, Ordering::Greater)),
            }
            cuts.push(line);
        }
        // A line that does not bound the part would only divide the rest needlessly.
        cuts.retain(|line| inside.lines().any(|edge| edge == *line));
        let mut rest = Cow::Borrowed(self);
        for (number, &line) in cuts.iter().enumerate() {
            let sides = rest.sides(line);
            outside.extend([rest.half(line.flipped(), &sides, Ordering::Less)]);
            if number + 1 < cuts.len() {
                rest = Cow::Owned(rest.half(line, &sides, Ordering::Greater));
            }
        }
        Some(inside.into_owned())
    }

    #[inline]
    fn sides(&self, line: Line) -> Sides {
        let mut sides = Sides::new();
        let mut before = self.0[self.0.len() - 1].line;
        let doubt = line.0.truncate().abs().element_sum() * CORNER_ERROR;
        for edge in &self.0 {
            let height = line.height(edge.start);
            sides.push(if height.abs() > doubt {
                height.total_cmp(&0.0)
            } else {
                line.side_of_meeting(before, edge.line)
            });
            before = edge.line;
        }
        sides
    }

    /// Returns the half whose corners are on the `kept` side, with `cut` as its new edge.
    fn half(&self, cut: Line, sides: &[Ordering], kept: Ordering) -> Self {
        let lost = kept.reverse();
        let mut edges = SmallVec::new();
        for (index, &edge) in self.0.iter().enumerate() {
            let next = if index + 1 < self.0.len() { index + 1 } else { 0 };
            let (here, there) = (sides[index], sides[next]);
            if here == kept || (here.is_eq() && there == kept) {
                edges.push(edge);
            }
            if here.is_eq() && there == lost {
                edges.push(Edge { line: cut, ..edge });
            } else if here.is_ne() && there == here.reverse() {
                let line = if here == kept { cut } else { edge.line };
                edges.push(Edge { line, start: edge.line.meets(cut) });
            }
        }
        Self(edges)
    }
}

/// Returns the corners of the smallest convex polygon around some points, in order. This is Andrew's monotone chain
/// (1979).
pub(crate) fn convex_hull(mut points: Vec<DVec2>) -> Vec<DVec2> {
    points.sort_unstable_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
    let mut hull = Vec::new();
    for _ in 0..2 {
        let mut chain: Vec<DVec2> = Vec::new();
        for &point in &points {
            while let [.., before, last] = chain[..]
                && (last - before).perp_dot(point - before) <= 0.0
            {
                chain.pop();
            }
            chain.push(point);
        }
        chain.pop();
        hull.append(&mut chain);
        points.reverse();
    }
    hull
}

#[inline]
fn placement(sides: &[Ordering]) -> Placement {
    Placement::of(sides.contains(&Ordering::Greater), sides.contains(&Ordering::Less))
}

/// Returns `a·b − c·d` to within 10⁻¹² of itself. If the products nearly cancel, Kahan's algorithm recovers what rounding
/// them has lost.
#[inline]
fn difference_of_products([a, b]: [f64; 2], [c, d]: [f64; 2]) -> f64 {
    let product = c * d;
    let difference = a * b - product;
    if difference.abs() >= product.abs() / 1024.0 {
        difference
    } else {
        a.mul_add(b, -product) - c.mul_add(d, -product)
    }
}

#[cfg(all(test, feature = "cli"))]
mod tests {
    use glam::dvec2;
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::fixtures::seeded;

    /// On so coarse a lattice, lines often pass exactly through corners and along edges.
    fn lattice_lines() -> impl Strategy<Value = Line> {
        let point = || (-4..=4, -4..=4).prop_map(|(x, y): (i32, i32)| dvec2(x.into(), y.into()) * f64::from(1 << 22));
        (point(), point()).prop_filter_map("one point", |(a, b)| (a != b).then(|| Line::through(a, b)))
    }

    fn large_triangle() -> ConvexPolygon {
        ConvexPolygon::triangle(
            [dvec2(-4.0, -4.0), dvec2(4.0, -4.0), dvec2(0.0, 4.0)].map(|it| it * f64::from(1 << 22)),
        )
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn cutting_loses_no_area_and_leaves_no_sliver(regions in vec(vec(lattice_lines(), 1..5), 1..8)) {
            let mut pieces = vec![large_triangle()];
            for region in regions {
                for piece in std::mem::take(&mut pieces) {
                    let inside = piece.cut_out(&region, &mut pieces);
                    pieces.push(inside.unwrap_or(piece));
                }
            }
            let whole = large_triangle().area();
            let sum: f64 = pieces.iter().map(ConvexPolygon::area).sum();
            prop_assert!((sum / whole - 1.0).abs() < 1e-12);
            prop_assert!(pieces.iter().all(|piece| piece.area() > whole * 1e-9));
        }
    }

    #[test]
    fn two_lines_that_are_all_but_the_same_still_meet_in_the_right_place() {
        let corner = dvec2(12_345_679.0, 23_456_789.0);
        let [one, other] = [0.0, 1.0].map(|more| Line::through(corner, corner - dvec2(3e7 + more, 3e7 + more + 1.0)));
        assert!(one.meets(other).distance(corner) < CORNER_ERROR / 10.0);
    }

    #[test]
    fn a_line_along_an_edge_or_through_one_corner_cuts_nothing() {
        let [a, b, c] = [dvec2(0.0, 0.0), dvec2(3.0, 1.0), dvec2(1.0, 7.0)];
        for line in [Line::through(a - b, b * 5.0), Line::through(a, a + DVec2::X)] {
            let Parted { front, back } = ConvexPolygon::triangle([a, b, c]).split(line);
            assert!(front.is_some() && back.is_none());
        }
    }
}
