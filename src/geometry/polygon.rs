//! Cutting polygons: clipping keeps one side of a boundary, splitting keeps both, and triangulating leaves triangles.

use std::ops::{Add, Mul, Sub};

use glam::DVec3;
use smallvec::SmallVec;

use super::Plane;

/// The corners of a flat, convex polygon, in order.
pub(crate) type Polygon<P = DVec3> = SmallVec<[P; 5]>;

pub(crate) struct Halves {
    pub front: Polygon,
    pub back: Polygon,
}

/// Keeps the part of a convex polygon where `height` is not negative: one stage of Sutherland and Hodgman's clipper.
pub(crate) fn clip<P>(corners: &[P], height: impl Fn(P) -> f64) -> Polygon<P>
where
    P: Copy + Add<Output = P> + Sub<Output = P> + Mul<f64, Output = P>,
{
    // Measured from the kept end, so that two polygons which share an edge cut it at the very same point.
    let crossing = |kept: P, lost: P| kept + (lost - kept) * (height(kept) / (height(kept) - height(lost)));
    let mut kept = Polygon::new();
    for (&from, &to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
        let (start, end) = (height(from), height(to));
        if start >= 0.0 {
            kept.push(from);
        }
        if start > 0.0 && end < 0.0 {
            kept.push(crossing(from, to));
        } else if start < 0.0 && end > 0.0 {
            kept.push(crossing(to, from));
        }
    }
    kept
}

/// Cuts a convex polygon in two. Corners within `thickness` of the plane go to both halves.
pub(crate) fn split(corners: &[DVec3], plane: Plane, thickness: f64) -> Halves {
    let height = |point| Some(plane.height(point)).filter(|height| height.abs() > thickness).unwrap_or(0.0);
    Halves { front: clip(corners, height), back: clip(corners, |point| -height(point)) }
}

/// Divides a face, which may be concave or warped, into triangles of corner numbers that turn the way it does.
pub(crate) fn triangulate(corners: &[DVec3]) -> SmallVec<[[usize; 3]; 4]> {
    let count = corners.len();
    let at = |i: usize| corners[i % count] - corners[0];
    let normal: DVec3 = (1..count).map(|i| at(i).cross(at(i + 1))).sum();
    let is_convex = (0..count).all(|i| (at(i + 1) - at(i)).cross(at(i + 2) - at(i + 1)).dot(normal) >= 0.0)
        && (1..count).all(|i| at(i).cross(at(i + 1)).dot(normal) >= 0.0);
    let Some(normal) = normal.try_normalize().filter(|&normal| !is_convex && !is_large_and_tangled(corners, normal))
    else {
        return (2..count).map(|i| [0, i - 1, i]).collect();
    };
    let (across, along) = normal.any_orthonormal_pair();
    let mut ears: Vec<usize> = Vec::new();
    earcut::Earcut::new().earcut((0..count).map(|i| [at(i).dot(across), at(i).dot(along)]), &[], &mut ears);
    let turned_like_the_face = |&[a, b, c]: &[usize; 3]| {
        if (at(b) - at(a)).cross(at(c) - at(a)).dot(normal) >= 0.0 { [a, b, c] } else { [a, c, b] }
    };
    ears.as_chunks().0.iter().map(turned_like_the_face).collect()
}

/// An outline that does not cross itself turns exactly once. Ear clipping can take hours over a large one that does.
fn is_large_and_tangled(corners: &[DVec3], normal: DVec3) -> bool {
    let next = corners.iter().cycle().skip(1);
    let edges = corners.iter().zip(next).map(|(&from, &to)| to - from).filter(|&edge| edge != DVec3::ZERO);
    let turn = |(from, to): (DVec3, DVec3)| from.cross(to).dot(normal).atan2(from.dot(to));
    let turns = || edges.clone().zip(edges.clone().cycle().skip(1)).map(turn).sum::<f64>() / std::f64::consts::TAU;
    // A few spikes, each of which may count either way, are forgiven.
    corners.len() > 200 && (turns() - 1.0).abs() > 4.5
}

#[cfg(test)]
mod tests {
    use super::*;
    use glam::dvec3;

    fn signed_area(corners: &[DVec3]) -> f64 {
        (2..corners.len()).map(|i| (corners[i - 1] - corners[0]).cross(corners[i] - corners[0]).z / 2.0).sum()
    }

    #[test]
    fn the_halves_of_a_split_add_up_to_the_whole() {
        let triangle = [DVec3::ZERO, dvec3(4.0, 0.0, 0.0), dvec3(0.0, 4.0, 0.0)];
        let Halves { front, back } = split(&triangle, Plane::across(0, 2.0), 1e-9);
        assert_eq!((signed_area(&front), signed_area(&back)), (2.0, 6.0));
    }

    #[test]
    fn a_concave_face_keeps_its_area_and_its_turn_from_any_first_corner() {
        let mut ell = [(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)].map(|(x, y)| dvec3(x.into(), y.into(), 0.0));
        for turn in [1.0, -1.0] {
            for _ in 0..ell.len() {
                let areas: Vec<_> = triangulate(&ell).iter().map(|ear| signed_area(&ear.map(|i| ell[i]))).collect();
                assert!(areas.iter().all(|area| area * turn >= 0.0));
                assert_eq!(areas.iter().sum::<f64>(), 3.0 * turn);
                ell.rotate_left(1);
            }
            ell.reverse();
        }
    }
}
