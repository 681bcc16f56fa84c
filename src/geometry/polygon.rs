//! The edges and the area of a polygon, and cutting a convex one: clipping keeps one side of a boundary, and splitting
//! keeps both.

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

/// Each corner of an outline, with the next.
pub(crate) fn edges_of<T: Copy>(outline: &[T]) -> impl Iterator<Item = [T; 2]> + Clone {
    (0..outline.len()).map(|i| [outline[i], outline[if i + 1 == outline.len() { 0 } else { i + 1 }]])
}

/// The normal of a polygon, as long as its area. The polygon may be concave or warped.
#[inline]
pub(crate) fn area_vector(corners: &[DVec3]) -> DVec3 {
    let spoke = |i: usize| corners[i] - corners[0];
    (2..corners.len()).map(|i| spoke(i - 1).cross(spoke(i))).sum::<DVec3>() / 2.0
}

/// Keeps the part of a convex polygon where `height` is not negative: one stage of Sutherland and Hodgman's clipper.
pub(crate) fn clip<P>(corners: &[P], height: impl Fn(P) -> f64) -> Polygon<P>
where
    P: Copy + Add<Output = P> + Sub<Output = P> + Mul<f64, Output = P>,
{
    // Measured from the kept end, so that two polygons which share an edge cut it at the very same point.
    let crossing = |inside: P, outside: P| {
        let t = height(inside) / (height(inside) - height(outside));
        inside + (outside - inside) * t
    };
    let mut kept = Polygon::new();
    let next_corners = corners.iter().cycle().skip(1);
    for (&from, &to) in corners.iter().zip(next_corners) {
        let from_height = height(from);
        let to_height = height(to);
        if from_height >= 0.0 {
            kept.push(from);
        }
        if from_height > 0.0 && to_height < 0.0 {
            kept.push(crossing(from, to));
        } else if from_height < 0.0 && to_height > 0.0 {
            kept.push(crossing(to, from));
        }
    }
    kept
}

/// Cuts a convex polygon in two. Corners within `thickness` of the plane go to both halves.
pub(crate) fn split(corners: &[DVec3], plane: Plane, thickness: f64) -> Halves {
    let height = |point| {
        let height = plane.height(point);
        if height.abs() > thickness { height } else { 0.0 }
    };
    Halves { front: clip(corners, height), back: clip(corners, |point| -height(point)) }
}

/// A key for a map of points. Equal points have equal bits, since adding zero turns −0 into +0.
pub(crate) fn bits_of(point: DVec3) -> [u64; 3] {
    (point + 0.0).to_array().map(f64::to_bits)
}

#[cfg(test)]
mod tests {
    use super::*;
    use glam::dvec3;

    #[test]
    fn a_split_shares_its_new_corners_between_the_halves() {
        let [a, b, c] = [DVec3::ZERO, dvec3(4.0, 0.0, 0.0), dvec3(0.0, 4.0, 0.0)];
        let Halves { front, back } = split(&[a, b, c], Plane::across(0, 2.0), 1e-9);
        let on_ab = dvec3(2.0, 0.0, 0.0);
        let on_bc = dvec3(2.0, 2.0, 0.0);
        assert_eq!(front[..], [on_ab, b, on_bc]);
        assert_eq!(back[..], [a, on_ab, on_bc, c]);
    }
}
