//! The triangle-triangle intersection test of Guigue and Devillers (2003), with a tolerance for rounding.
//!
//! Each triangle must have corners on both sides of the other's plane. Both then cover an interval of the line where
//! the planes meet, and those intervals must overlap. Each step is an orientation test of four points.
//!
//! A surface may also pass through a triangle exactly along one of its own edges. The two faces of that edge then only
//! touch the triangle, but from opposite sides. [`edge_contact`] finds such faces.

use glam::DVec3;

use crate::geometry::{Plane, Side, clip, triangle_normal};

/// These are the relative errors of a coordinate from narrowing it to `f32`, and from printing it with seven digits.
const NARROWING: f64 = f32::EPSILON as f64;
const PRINTING: f64 = 5e-7;
/// A file's rounding is assumed to be at most this fraction of a triangle's size.
const COARSEST_FILE: f64 = 0.01;

type Triangle = [DVec3; 3];

/// Describes how a triangle rests with one edge on the interior of another, the *floor*.
pub(super) struct EdgeContact {
    /// The corner that is not on the edge. It lies on `side` of the floor.
    pub apex: usize,
    pub side: Side,
    /// The part of the edge that lies within the floor.
    pub line: [DVec3; 2],
}

/// Returns whether two triangles intersect by more than rounding can explain. `file_precision` is the scene's.
#[inline]
pub(super) fn passes_through(one: Triangle, other: Triangle, file_precision: f64) -> bool {
    if !straddles(one, other) || !straddles(other, one) {
        return false;
    }
    let tolerance = tolerance(one, other, file_precision);
    let Some(one_apex) = lone_corner(one, other, tolerance) else { return false };
    let Some(other_apex) = lone_corner(other, one, tolerance) else { return false };
    let [p1, q1, r1] = arranged(one, one_apex.corner, other_apex.side);
    let [p2, q2, r2] = arranged(other, other_apex.corner, one_apex.side);
    side([p1, q1, p2], q2, tolerance) == Some(Side::Back) && side([p1, r1, r2], p2, tolerance) == Some(Side::Back)
}

/// Tests quickly, without a tolerance, whether `corners` lie on both sides of a triangle's plane. A shared corner is on
/// neither side.
#[inline]
fn straddles(corners: Triangle, [a, b, c]: Triangle) -> bool {
    let normal = (b - a).cross(c - a);
    let height = |corner: DVec3| if corner == b || corner == c { 0.0 } else { normal.dot(corner - a) };
    let heights = DVec3::new(height(corners[0]), height(corners[1]), height(corners[2]));
    heights.min_element() < 0.0 && heights.max_element() > 0.0
}

#[inline]
pub(super) fn edge_contact(corners: Triangle, floor: Triangle, file_precision: f64) -> Option<EdgeContact> {
    let normal = triangle_normal(floor);
    let heights = DVec3::from_array(corners.map(|corner| normal.dot(corner - floor[0])));
    let apex = heights.abs().max_position();
    let [from, to] = [(apex + 1) % 3, (apex + 2) % 3];
    let off_the_floor = heights[from].abs().max(heights[to].abs());
    if off_the_floor >= heights[apex].abs() * COARSEST_FILE {
        return None;
    }
    let tolerance = tolerance(corners, floor, file_precision);
    if off_the_floor > 2.0 * tolerance * normal.length() {
        return None;
    }
    let side = side(floor, corners[apex], tolerance)?;
    let line = part_within(vec![corners[from], corners[to]], floor, 4.0 * tolerance)?;
    Some(EdgeContact { apex, side, line })
}

/// Returns how far rounding may have moved each corner.
fn tolerance(one: Triangle, other: Triangle, file_precision: f64) -> f64 {
    let magnitude = one.iter().chain(&other).fold(0.0, |most, corner| corner.abs().max_element().max(most));
    let size = |[a, b, c]: Triangle| (a.max(b).max(c) - a.min(b).min(c)).max_element();
    let of_the_file = (magnitude * PRINTING + file_precision).min(size(one).min(size(other)) * COARSEST_FILE);
    of_the_file.max(magnitude * NARROWING)
}

/// Returns the side of the triangle's plane that `point` is on, or `None` if moving the four points by `tolerance`
/// could change the answer.
fn side([a, b, c]: Triangle, point: DVec3, tolerance: f64) -> Option<Side> {
    let volume = triangle_normal([a, b, c]).dot(point - a);
    // Moving a corner of a tetrahedron changes its volume in proportion to the area of the opposite face.
    let faces = [[a, b, c], [a, b, point], [b, c, point], [c, a, point]].map(triangle_normal);
    if volume.abs() <= tolerance * faces.map(DVec3::length).iter().sum::<f64>() {
        return None;
    }
    Some(if volume > 0.0 { Side::Front } else { Side::Back })
}

struct LoneCorner {
    corner: usize,
    side: Side,
}

/// Finds a corner that is alone on its side of the plane of `other`, while another corner is on the opposite side.
fn lone_corner(corners: Triangle, other: Triangle, tolerance: f64) -> Option<LoneCorner> {
    let sides = corners.map(|corner| side(other, corner, tolerance));
    let count = |side: Side| sides.iter().filter(|&&found| found == Some(side)).count();
    (0..3).find_map(|corner| {
        let side = sides[corner]?;
        (count(side) == 1 && count(side.opposite()) > 0).then_some(LoneCorner { corner, side })
    })
}

/// Puts the lone corner first, and winds the triangle so that the other triangle's lone corner is in front of it.
fn arranged(mut corners: Triangle, lone: usize, side_of_other: Side) -> Triangle {
    corners.rotate_left(lone);
    if side_of_other == Side::Back {
        corners.swap(1, 2);
    }
    corners
}

/// Returns the segment along which two triangles intersect.
pub(super) fn line_of_crossing(one: Triangle, other: Triangle) -> Option<[DVec3; 2]> {
    let plane = Plane::through(other)?;
    let mut ends = Vec::new();
    for [from, to] in [[0, 1], [1, 2], [2, 0]] {
        let [start, end] = [from, to].map(|corner| plane.height(one[corner]));
        if (start < 0.0) != (end < 0.0) {
            ends.push(one[from].lerp(one[to], start / (start - end)));
        }
    }
    part_within(ends, other, 0.0)
}

/// Clips a segment in a triangle's plane to the part that is at least `margin` inside the triangle.
fn part_within(mut ends: Vec<DVec3>, [a, b, c]: Triangle, margin: f64) -> Option<[DVec3; 2]> {
    let normal = (b - a).cross(c - a);
    for [from, to] in [[a, b], [b, c], [c, a]] {
        let inwards = normal.cross(to - from).try_normalize()?;
        ends = clip(&ends, |end| inwards.dot(end - from) - margin).to_vec();
    }
    let first = *ends.first()?;
    let last = ends.into_iter().max_by(|a, b| a.distance(first).total_cmp(&b.distance(first)))?;
    Some([first, last])
}

#[cfg(all(test, feature = "cli"))]
mod tests {
    use glam::{DQuat, dvec3};
    use proptest::prelude::*;

    use super::*;
    use crate::fixtures::{seeded, vectors};
    use crate::geometry::Ray;

    fn has_an_edge_through([a, b, c]: Triangle, other: Triangle) -> bool {
        let plane = Plane::through(other).unwrap();
        [[a, b], [b, c], [c, a]].into_iter().any(|[from, to]| {
            let areas = Ray { origin: from, direction: to - from }.barycentric_areas(other);
            plane.height(from) * plane.height(to) < 0.0 && (areas / areas.element_sum()).min_element() > 0.0
        })
    }

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn two_triangles_cross_when_an_edge_of_one_goes_through_the_other(
            one in [vectors(1.0), vectors(1.0), vectors(1.0)],
            other in [vectors(1.0), vectors(1.0), vectors(1.0)],
        ) {
            let crosses = has_an_edge_through(one, other) || has_an_edge_through(other, one);
            prop_assert_eq!(passes_through(one, other, 0.0), crosses);
            prop_assert_eq!(line_of_crossing(one, other).is_some(), crosses);
        }

        #[test]
        fn touching_is_no_crossing_however_it_is_turned_and_rounded(turn in vectors(3.0), shift in vectors(10.0)) {
            let place = |corner: DVec3| (DQuat::from_scaled_axis(turn) * corner + shift).as_vec3().as_dvec3();
            let floor = [dvec3(-1.0, -1.0, 0.0), dvec3(2.0, -1.0, 0.0), dvec3(-1.0, 2.0, 0.0)];
            let crosses_floor = |corners: Triangle| passes_through(corners.map(place), floor.map(place), 0.0);
            let [high, low] = [dvec3(0.1, 0.2, 1.0), dvec3(0.1, 0.2, -1.0)];
            prop_assert!(!crosses_floor([DVec3::ZERO, high, DVec3::ONE]), "on its tip");
            prop_assert!(!crosses_floor([DVec3::ZERO, DVec3::X * 0.5, high]), "on an edge");
            prop_assert!(!crosses_floor([dvec3(-5.0, 0.0, 0.0), dvec3(5.0, 0.0, 0.0), dvec3(5.0, 1e-3, 0.0)]), "flat on it");
            prop_assert!(!crosses_floor([high.with_y(-1.0), low.with_y(-1.0), DVec3::NEG_Y * 3.0]), "edge to edge");
            prop_assert!(!crosses_floor([floor[0], high - DVec3::X * 5.0, low - DVec3::X * 5.0]), "corner to corner");
            prop_assert!(crosses_floor([floor[0], high, low]), "from a shared corner");
            prop_assert!(crosses_floor([DVec3::Z * -1e-3, high, DVec3::ONE]), "by a thousandth");
        }
    }
}
