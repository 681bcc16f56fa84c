//! Splits a triangle along the lines where other surfaces meet it, by binary space partitioning in its own plane.

use glam::DVec3;

use crate::geometry::{Halves, Plane, Polygon, clip_segment, split};

/// More cuts than this are first halved as in a k-d tree. Taking a long loop of them one by one is quadratic.
const MOST_CUTS_TAKEN_IN_TURN: usize = 8;

type Segment = [DVec3; 2];

/// Convex polygons that make up the triangle, and that no cut passes through. None if there are more than `most`.
pub(super) fn fragments(
    corners: [DVec3; 3],
    normal: DVec3,
    cuts: Vec<Segment>,
    thickness: f64,
    most: usize,
) -> Option<Vec<Polygon>> {
    let mut found = Vec::new();
    let mut pending = vec![(Polygon::from_slice(&corners), cuts)];
    while let Some((polygon, mut cuts)) = pending.pop() {
        let Some(plane) = halving_plane(&cuts).or_else(|| take_plane_of_a_cut(&mut cuts, normal)) else {
            found.push(polygon);
            continue;
        };
        let Halves { front, back } = split(&polygon, plane, 0.0);
        for (half, sign) in [(front, 1.0), (back, -1.0)].into_iter().filter(|(half, _)| half.len() >= 3) {
            let within = cuts.iter().filter_map(|&cut| clip_segment(cut, |end| sign * plane.height(end), thickness));
            pending.push((half, within.collect()));
        }
        if found.len() + pending.len() > most {
            return None;
        }
    }
    Some(found)
}

/// None if there are few cuts, or if too many of them would stay on one side.
fn halving_plane(cuts: &[Segment]) -> Option<Plane> {
    if cuts.len() <= MOST_CUTS_TAKEN_IN_TURN {
        return None;
    }
    let middles = || cuts.iter().map(|&[from, to]| from.midpoint(to));
    let axis = (middles().reduce(DVec3::max)? - middles().reduce(DVec3::min)?).max_position();
    let mut coordinates: Vec<_> = middles().map(|middle| middle[axis]).collect();
    let (_, &mut median, _) = coordinates.select_nth_unstable_by(cuts.len() / 2, f64::total_cmp);
    let above = cuts.iter().filter(|[from, to]| from[axis].max(to[axis]) >= median).count();
    let below = cuts.iter().filter(|[from, to]| from[axis].min(to[axis]) <= median).count();
    (4 * above.max(below) <= 3 * cuts.len()).then(|| Plane::across(axis, median))
}

/// The plane stands upright on the triangle. None if no cut is left.
fn take_plane_of_a_cut(cuts: &mut Vec<Segment>, normal: DVec3) -> Option<Plane> {
    while !cuts.is_empty() {
        let [from, to] = cuts.swap_remove(cuts.len() / 2);
        if let Some(across) = normal.cross(to - from).try_normalize() {
            return Some(Plane { normal: across, offset: across.dot(from) });
        }
    }
    None
}
