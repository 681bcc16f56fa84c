//! Tells triangles that lie in one plane from triangles that pierce each other, although their corners are rounded.

use glam::{DVec3, Vec3};

use super::polygon::{nearest_on_segment, triangle_normal};

/// A transform and narrowing to `f32` may move a coordinate by this fraction of itself.
const BY_NARROWING: f64 = 3e-7;
/// A text file's six or seven digits may move it by this fraction of itself. But a file has digits enough for its own
/// details, so the error is also within the second fraction of a face's size.
const BY_PRINTING: f64 = 2e-6;
const OF_A_FACE: f64 = 1e-4;
/// A rotation may also move a coordinate by this fraction of the largest one.
const OF_THE_LARGEST: f64 = 1e-7;

/// The segment in which two triangles meet.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piercing {
    pub ends: [DVec3; 2],
    /// True if the segment lies along an edge of each, as it does between neighbours in one surface.
    pub is_edge_to_edge: bool,
}

/// Returns the farthest that a point with coordinates up to `magnitude` can be from a plane, and still lie in it.
#[inline]
pub(crate) fn widest_rounding(magnitude: f64, file_precision: f64) -> f64 {
    magnitude * (2.0 * BY_PRINTING + OF_THE_LARGEST) + file_precision
}

/// Says if the points lie in a triangle's plane, as far as rounding lets one tell. A triangle with no area has no plane.
#[inline]
pub(crate) fn lie_in_plane_of<const N: usize>(points: &[DVec3; N], triangle: [DVec3; 3], file_precision: f64) -> bool {
    heights_above(triangle, points, file_precision) == [0.0; N] && triangle_normal(triangle) != DVec3::ZERO
}

/// Returns a multiple of each point's height above a triangle's plane, or zero if rounding can explain the height.
///
/// Only the rounding along the normal counts, so a thin rug on a wide floor at zero is not in the floor's plane.
#[inline]
fn heights_above<const N: usize>(triangle: [DVec3; 3], points: &[DVec3; N], file_precision: f64) -> [f64; N] {
    let normal = triangle_normal(triangle);
    let magnitudes = triangle.iter().chain(points).fold(DVec3::ZERO, |most, point| most.max(point.abs()));
    let size_of = |points: &[DVec3]| points.iter().map(|&it| (it - points[0]).abs().max_element()).fold(0.0, f64::max);
    let by_printing = (magnitudes * BY_PRINTING).min(DVec3::splat(size_of(&triangle).min(size_of(points)) * OF_A_FACE));
    let errors =
        by_printing.max(magnitudes * BY_NARROWING) + magnitudes.max_element() * OF_THE_LARGEST + file_precision;
    let rounding = normal.abs().dot(errors);
    points.map(|point| normal.dot(point - triangle[0])).map(|height| if height.abs() > rounding { height } else { 0.0 })
}

/// Finds where two triangles pass through each other, or where an edge of one rests on the other. It is Möller's
/// interval test (1997). Returns `None` if they share an edge, lie in one plane, or meet in no more than a point.
#[inline]
pub(crate) fn piercing(one: [Vec3; 3], other: [Vec3; 3], file_precision: f64) -> Option<Piercing> {
    let shared_corners = one.iter().filter(|corner| other.contains(corner)).count();
    if shared_corners >= 2 {
        return None;
    }
    let [one, other] = [one, other].map(|corners| corners.map(DVec3::from));
    let first = Chord::of(one, other, file_precision)?;
    let second = Chord::of(other, one, file_precision)?;
    if shared_corners == 1 && (first.is_an_edge || second.is_an_edge) {
        return None;
    }

    // Both chords lie on the line in which the planes meet, and the triangles meet where the chords overlap.
    let direction = triangle_normal(one).cross(triangle_normal(other)).try_normalize()?;
    let along = |point: DVec3| direction.dot(point - one[0]);
    let sorted = |[from, to]: [DVec3; 2]| if along(from) <= along(to) { [from, to] } else { [to, from] };
    let [[start, end], [other_start, other_end]] = [first.ends, second.ends].map(sorted);
    let start = if along(start) >= along(other_start) { start } else { other_start };
    let end = if along(end) <= along(other_end) { end } else { other_end };
    let rounding = widest_rounding(start.abs().max(end.abs()).max_element(), file_precision);
    let is_long = along(end) - along(start) > rounding;
    // On a smooth surface, rounding puts edges in their neighbours' planes although they run side by side.
    let is_on = |chord: &Chord, point| nearest_on_segment(point, chord.ends).distance(point) <= 4.0 * rounding;
    let is_on_both = [start, end].into_iter().all(|point| is_on(&first, point) && is_on(&second, point));
    (is_long && is_on_both)
        .then_some(Piercing { ends: [start, end], is_edge_to_edge: first.is_an_edge && second.is_an_edge })
}

/// The segment that a plane cuts from a triangle.
struct Chord {
    ends: [DVec3; 2],
    is_an_edge: bool,
}

impl Chord {
    #[inline]
    fn of(corners: [DVec3; 3], plane: [DVec3; 3], file_precision: f64) -> Option<Self> {
        let heights = heights_above(plane, &corners, file_precision);
        let in_plane = heights.iter().filter(|&&height| height == 0.0).count();
        let mut ends = (0..3).filter_map(|from| {
            let to = (from + 1) % 3;
            let crosses = heights[from] * heights[to] < 0.0;
            let crossing = || corners[from].lerp(corners[to], heights[from] / (heights[from] - heights[to]));
            if heights[from] == 0.0 { Some(corners[from]) } else { crosses.then(crossing) }
        });
        let ends = [ends.next()?, ends.next()?];
        (in_plane < 3).then_some(Self { ends, is_an_edge: in_plane == 2 })
    }
}

#[cfg(test)]
mod tests {
    use glam::{Quat, dvec3, vec3};

    use super::*;

    const FLOOR: [Vec3; 3] = [vec3(-4.0, 0.0, -4.0), vec3(8.0, 0.0, -4.0), vec3(-4.0, 0.0, 8.0)];

    #[test]
    fn a_triangle_meets_a_floor_where_it_passes_through_or_rests_on_it() {
        let ends_at = |bottom: f32| {
            let wall = [vec3(-1.0, bottom, 0.0), vec3(1.0, bottom, 0.0), vec3(0.0, 1.0, 0.0)];
            piercing(wall, FLOOR, 0.0).map(|piercing| piercing.ends.map(|end| end.x.abs()))
        };
        assert_eq!([ends_at(-1.0), ends_at(0.0), ends_at(0.1)], [Some([0.5; 2]), Some([1.0; 2]), None]);
    }

    #[test]
    fn a_sign_one_centimetre_off_a_wall_is_not_in_its_plane_five_kilometres_from_the_origin() {
        let wall = FLOOR.map(|corner| corner.as_dvec3() + 5000.0);
        assert!(!lie_in_plane_of(&wall.map(|corner| corner + DVec3::Y * 0.01), wall, 0.0));
    }

    #[test]
    fn a_decal_stays_in_its_walls_plane_when_both_are_turned_and_a_thin_rug_is_not_in_a_wide_floors() {
        let decal = [vec3(0.1, 0.0, 0.2), vec3(0.3, 0.0, 0.2), vec3(0.1, 0.0, 0.7)];
        let turn = |corner: Vec3| (Quat::from_scaled_axis(vec3(0.3, 1.1, -0.7)) * corner).as_dvec3();
        assert!(lie_in_plane_of(&decal.map(turn), FLOOR.map(turn), 0.0));
        assert!(!lie_in_plane_of(&[dvec3(0.0, 0.001, 0.0)], FLOOR.map(|corner| corner.as_dvec3() * 100.0), 0.0));
    }
}
