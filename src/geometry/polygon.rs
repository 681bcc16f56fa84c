//! Polygons and line segments: their edges, areas and nearest points, and cutting them. *Clipping* keeps one side of a
//! boundary, and *splitting* keeps both.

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

/// Returns the edges of a closed outline, as pairs of consecutive corners.
pub(crate) fn edges_of<T: Copy>(outline: &[T]) -> impl Iterator<Item = [T; 2]> + Clone {
    (0..outline.len()).map(|i| [outline[i], outline[if i + 1 == outline.len() { 0 } else { i + 1 }]])
}

/// Returns a polygon's vector area: its normal, with its area as the length. The polygon may be concave or warped.
#[inline]
pub(crate) fn area_vector(corners: &[DVec3]) -> DVec3 {
    let spoke = |i: usize| corners[i] - corners[0];
    (2..corners.len()).map(|i| spoke(i - 1).cross(spoke(i))).sum::<DVec3>() / 2.0
}

/// Returns a triangle's normal, with twice its area as the length.
#[inline]
pub(crate) fn triangle_normal([a, b, c]: [DVec3; 3]) -> DVec3 {
    (b - a).cross(c - a)
}

/// Keeps the part of a convex polygon where `height` is not negative. This is one stage of Sutherland–Hodgman clipping
/// (1974).
pub(crate) fn clip<P>(corners: &[P], height: impl Fn(P) -> f64) -> Polygon<P>
where
    P: Copy + Add<Output = P> + Sub<Output = P> + Mul<f64, Output = P>,
{
    // Interpolating from the kept end makes two polygons that share an edge cut it at exactly the same point.
    let crossing = |inside: P, outside: P| {
        let t = height(inside) / (height(inside) - height(outside));
        inside + (outside - inside) * t
    };
    let mut kept = Polygon::new();
    for [from, to] in edges_of(corners) {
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

/// Returns a point's bits, as a key for a map. Equal points have equal bits, since adding zero turns −0 into +0.
pub(crate) fn bits_of(point: DVec3) -> [u64; 3] {
    (point + 0.0).to_array().map(f64::to_bits)
}

pub(crate) fn nearest_on_segment(point: DVec3, [from, to]: [DVec3; 2]) -> DVec3 {
    from.lerp(to, fraction_nearest(point, [from, to]))
}

/// Returns how far along a segment its nearest point to `point` lies, from 0 to 1.
pub(crate) fn fraction_nearest(point: DVec3, [from, to]: [DVec3; 2]) -> f64 {
    let t = (point - from).dot(to - from) / from.distance_squared(to).max(f64::MIN_POSITIVE);
    t.clamp(0.0, 1.0)
}

/// Keeps the part of a segment where `height` is not negative. Returns `None` if no part is higher than `thickness`.
pub(crate) fn clip_segment(
    [from, to]: [DVec3; 2],
    height: impl Fn(DVec3) -> f64,
    thickness: f64,
) -> Option<[DVec3; 2]> {
    let [start, end] = [from, to].map(height);
    let crossing = || from.lerp(to, start / (start - end));
    let kept = [if start < 0.0 { crossing() } else { from }, if end < 0.0 { crossing() } else { to }];
    (start.max(end) > thickness).then_some(kept)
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
