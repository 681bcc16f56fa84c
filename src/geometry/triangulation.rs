//! Polygon triangulation: a fan for a convex face, and ear clipping for any other.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use glam::DVec3;
use smallvec::SmallVec;

use super::polygon::{area_vector, edges_of};

/// Ear clipping is quick on an outline of no more corners than this, however tangled it is.
const MOST_CORNERS_UNCHECKED: usize = 200;
/// A spike may count as half a turn either way, so the turning number may be off by this much.
const TURNS_FORGIVEN: f64 = 4.5;
/// A triangle is degenerate if its area is at most this fraction of its face's.
const NEGLIGIBLE_AREA: f64 = 1e-12;

/// Triangles, each given by the indices of three corners of a face.
type Triangulation = SmallVec<[[usize; 3]; 4]>;

/// Divides a face, which may be concave or warped, into triangles that have its winding.
pub(crate) fn triangulate(corners: &[DVec3]) -> Triangulation {
    let normal = area_vector(corners);
    if !is_convex(corners, normal)
        && let Some(normal) = normal.try_normalize()
        && !is_large_and_tangled(corners, normal)
    {
        clip_ears(corners, normal)
    } else {
        fan(corners.len())
    }
}

/// Returns the vector from the first corner to corner `i`. The index wraps around.
fn spoke(corners: &[DVec3], i: usize) -> DVec3 {
    corners[i % corners.len()] - corners[0]
}

fn turns_left(from: DVec3, to: DVec3, normal: DVec3) -> bool {
    from.cross(to).dot(normal) >= 0.0
}

/// A face is convex if its edges all turn one way. A star's edges do too, so the spokes from the first corner are
/// tested as well.
fn is_convex(corners: &[DVec3], normal: DVec3) -> bool {
    let spoke = |i| spoke(corners, i);
    let edge = |i| spoke(i + 1) - spoke(i);
    let edges_turn_left = (0..corners.len()).all(|i| turns_left(edge(i), edge(i + 1), normal));
    edges_turn_left && (1..corners.len()).all(|i| turns_left(spoke(i), spoke(i + 1), normal))
}

/// Detects a large outline that crosses itself, on which ear clipping can take hours. An outline that does not cross
/// itself has a turning number of 1.
fn is_large_and_tangled(corners: &[DVec3], normal: DVec3) -> bool {
    corners.len() > MOST_CORNERS_UNCHECKED && (turning_number(corners, normal) - 1.0).abs() > TURNS_FORGIVEN
}

/// Returns the number of whole turns made in walking once around an outline.
fn turning_number(corners: &[DVec3], normal: DVec3) -> f64 {
    let edges = edges_of(corners).map(|[from, to]| to - from).filter(|&edge| edge != DVec3::ZERO);
    let next_edges = edges.clone().cycle().skip(1);
    let mut angle = 0.0;
    for (edge, next) in edges.zip(next_edges) {
        angle += edge.cross(next).dot(normal).atan2(edge.dot(next));
    }
    angle / TAU
}

fn fan(corner_count: usize) -> Triangulation {
    (2..corner_count).map(|i| [0, i - 1, i]).collect()
}

/// Triangulates a face by ear clipping, in its projection along its unit normal.
fn clip_ears(corners: &[DVec3], normal: DVec3) -> Triangulation {
    let spoke = |i| spoke(corners, i);
    let (u, v) = normal.any_orthonormal_pair();
    let projected = (0..corners.len()).map(|i| [spoke(i).dot(u), spoke(i).dot(v)]);
    let mut ears: Vec<usize> = Vec::new();
    earcut::Earcut::new().earcut(projected, &[], &mut ears);

    // An ear has the face's winding if its corners are in the face's order. The sign of its area would be unreliable
    // for a sliver.
    let mut triangles = Triangulation::from(ears.as_chunks().0);
    for ear in &mut triangles {
        let steps_forward = (0..3).filter(|&i| ear[i] < ear[(i + 1) % 3]).count();
        if steps_forward == 1 {
            ear.swap(1, 2);
        }
    }
    if triangles.len() + 2 < corners.len() {
        close_seams(corners, normal, &mut triangles);
    }
    triangles
}

/// Adds triangles of no area to close T-junctions. Ear clipping drops a corner that is collinear with its neighbours,
/// though the adjacent face still has it.
fn close_seams(corners: &[DVec3], normal: DVec3, triangles: &mut Triangulation) {
    let mut unmatched: BTreeSet<_> = (0..corners.len()).map(|i| [i, (i + 1) % corners.len()]).collect();
    for [from, to] in triangles.iter().flat_map(|triangle| edges_of(triangle)) {
        if !unmatched.remove(&[from, to]) {
            unmatched.insert([to, from]);
        }
    }
    let negligible = area_vector(corners).length() * NEGLIGIBLE_AREA;
    while let Some([first, mut last]) = unmatched.pop_first() {
        while let Some(&[_, next]) = unmatched.range([last, 0]..[last + 1, 0]).next() {
            unmatched.remove(&[last, next]);
            if next == first {
                break;
            }
            if area_vector(&[first, last, next].map(|i| corners[i])).dot(normal).abs() <= negligible {
                triangles.push([first, last, next]);
            }
            last = next;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use glam::{DQuat, dvec3};

    fn signed_area([a, b, c]: [DVec3; 3]) -> f64 {
        (b - a).cross(c - a).z / 2.0
    }

    #[test]
    fn a_concave_face_keeps_its_area_and_its_winding_from_any_first_corner() {
        let mut ell = [(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)].map(|(x, y)| dvec3(x.into(), y.into(), 0.0));
        for winding in [1.0, -1.0] {
            for _ in 0..ell.len() {
                let areas: Vec<_> = triangulate(&ell).iter().map(|ear| signed_area(ear.map(|i| ell[i]))).collect();
                assert!(areas.iter().all(|area| area * winding >= 0.0));
                assert_eq!(areas.iter().sum::<f64>(), 3.0 * winding);
                ell.rotate_left(1);
            }
            ell.reverse();
        }
    }

    #[test]
    fn every_edge_of_a_concave_face_is_kept_though_its_corners_are_in_line() {
        let outline = [(0, 0), (1, 0), (2, 0), (3, 0), (3, 1), (2, 1), (1, 1), (1, 2), (1, 3), (0, 3), (0, 2), (0, 1)];
        let mut ell = outline.map(|(x, y)| dvec3(x.into(), y.into(), 0.0));
        for step in 0..100 {
            let turn = DQuat::from_scaled_axis(dvec3(0.3, 0.5, 0.7) * f64::from(step / ell.len() as u32));
            let triangles = triangulate(&ell.map(|corner| turn * corner));
            let edges: Vec<_> = triangles.iter().flat_map(|triangle| edges_of(triangle)).collect();
            assert_eq!(triangles.len(), ell.len() - 2);
            assert!((0..ell.len()).all(|i| edges.contains(&[i, (i + 1) % ell.len()])), "{triangles:?}");
            ell.rotate_left(1);
        }
    }
}
