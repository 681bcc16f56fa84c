//! Rays, and where they meet boxes and triangles.

use std::ops::RangeInclusive;

use glam::{DVec3, dvec3};

use super::{Aabb, Side};

/// Stands in for 1/0, whose product with 0 would not be a number.
const HUGE: f64 = 1e100;

/// The points `origin + t · direction`. The direction need not have unit length.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ray {
    pub origin: DVec3,
    pub direction: DVec3,
}

impl Ray {
    pub fn at(self, t: f64) -> DVec3 {
        self.origin + self.direction * t
    }

    /// Where it meets a triangle's plane, as barycentrics that are not yet divided by their sum (Möller and
    /// Trumbore, 1997).
    pub fn barycentric_areas(self, [a, b, c]: [DVec3; 3]) -> DVec3 {
        let whole = (b - a).cross(c - a).dot(self.direction);
        let moment = (self.origin - a).cross(self.direction);
        let of_b = -(c - a).dot(moment);
        let of_c = (b - a).dot(moment);
        dvec3(whole - of_b - of_c, of_b, of_c)
    }
}

/// A ray, with what all its tests against boxes and triangles have in common worked out once.
pub(crate) struct RayIntersector {
    origin: DVec3,
    reciprocal_direction: DVec3,
    /// The axes, turned so that the ray runs most nearly along the last.
    axes: [usize; 3],
    /// Makes it run exactly along that one, at unit speed.
    shear: DVec3,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct TriangleHit {
    pub t: f64,
    /// The side of the triangle that the ray comes from.
    pub side: Side,
}

impl RayIntersector {
    pub fn new(Ray { origin, direction }: Ray) -> Self {
        let reciprocal_direction = direction.recip().clamp(DVec3::splat(-HUGE), DVec3::splat(HUGE));
        let z = direction.abs().max_position();
        let mut x = (z + 1) % 3;
        let mut y = (z + 2) % 3;
        // Turning the ray round would mirror the triangles, so this mirrors them back.
        if direction[z] < 0.0 {
            std::mem::swap(&mut x, &mut y);
        }
        let shear = dvec3(direction[x], direction[y], 1.0) * reciprocal_direction[z];
        Self { origin, reciprocal_direction, axes: [x, y, z], shear }
    }

    /// The first `t` of a range at which the ray is in a box: the latest of its entries into the three slabs that
    /// bound the box, if that is before it leaves any.
    #[inline]
    pub fn enters(&self, bounds: Aabb, range: &RangeInclusive<f64>) -> Option<f64> {
        let at_min = (bounds.min.as_dvec3() - self.origin) * self.reciprocal_direction;
        let at_max = (bounds.max.as_dvec3() - self.origin) * self.reciprocal_direction;
        let entry = at_min.min(at_max).max_element().max(*range.start());
        let exit = at_min.max(at_max).min_element().min(*range.end());
        if entry <= exit { Some(entry) } else { None }
    }

    /// The watertight test (Woop, Benthin and Wald, 2013).
    ///
    /// Seen along the ray, the ray is a point, and it hits if it is on the same side of all three edges. Two triangles
    /// that share an edge get the very same number for it with opposite signs, so no ray slips between them.
    #[inline]
    pub fn hits(&self, corners: [DVec3; 3]) -> Option<TriangleHit> {
        let [a, b, c] = corners.map(|corner| self.to_ray_space(corner));
        let side = side_of_edge(a, b)?;
        if side_of_edge(b, c)? != side || side_of_edge(c, a)? != side {
            return None;
        }
        let areas = dvec3(edge_function(b, c), edge_function(c, a), edge_function(a, b));
        let t = areas.dot(dvec3(a.z, b.z, c.z)) / areas.element_sum();
        if t.is_finite() { Some(TriangleHit { t, side }) } else { None }
    }

    /// Where the ray is the z axis, and `z` is its `t`.
    #[inline]
    fn to_ray_space(&self, point: DVec3) -> DVec3 {
        let from_origin = point - self.origin;
        let [x, y, z] = self.axes.map(|axis| from_origin[axis]);
        dvec3(x - self.shear.x * z, y - self.shear.y * z, self.shear.z * z)
    }
}

/// Twice the signed area between the ray and an edge.
#[inline]
fn edge_function(from: DVec3, to: DVec3) -> f64 {
    from.x * to.y - from.y * to.x
}

/// The side of its triangle that the ray would hit, if it were inside this edge. None for an edge that is seen end-on.
#[inline]
fn side_of_edge(from: DVec3, to: DVec3) -> Option<Side> {
    // A ray exactly on the edge is taken to be a hair along x, or else along y, so it hits one neighbour and not both.
    for area in [edge_function(from, to), from.y - to.y, to.x - from.x] {
        if area != 0.0 {
            return Some(if area < 0.0 { Side::Front } else { Side::Back });
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    const TRIANGLE: [DVec3; 3] = [DVec3::ZERO, dvec3(4.0, 0.0, 0.0), dvec3(0.0, 4.0, 0.0)];

    fn towards(target: DVec3, origin: DVec3) -> Ray {
        Ray { origin, direction: target - origin }
    }

    #[test]
    fn a_hit_has_its_distance_its_side_and_its_barycentrics() {
        let point = dvec3(1.0, 2.0, 0.0);
        for (origin, side) in [(dvec3(1.0, 1.0, 2.0), Side::Front), (dvec3(9.0, 2.0, -1.0), Side::Back)] {
            let ray = towards(point, origin);
            assert_eq!(RayIntersector::new(ray).hits(TRIANGLE), Some(TriangleHit { t: 1.0, side }));
            let areas = ray.barycentric_areas(TRIANGLE);
            assert_eq!(areas / areas.element_sum(), dvec3(0.25, 0.25, 0.5));
        }
        assert_eq!(RayIntersector::new(towards(dvec3(3.0, 3.0, 0.0), DVec3::Z)).hits(TRIANGLE), None);
    }

    #[test]
    fn a_ray_through_a_shared_edge_or_vertex_hits_exactly_one_triangle() {
        let ring = [DVec3::X, dvec3(1.0, 1.0, 0.0), DVec3::Y, DVec3::NEG_X, DVec3::NEG_Y];
        let fan: Vec<_> = (0..5).map(|i| [DVec3::ZERO, ring[i], ring[(i + 1) % 5]]).collect();
        for target in ring.map(|corner| corner / 2.0).into_iter().chain([DVec3::ZERO]) {
            for origin in [target + DVec3::Z, dvec3(0.1, 0.7, -3.0), dvec3(8.0, 0.0, 1.0)] {
                let ray = RayIntersector::new(towards(target, origin));
                assert_eq!(fan.iter().filter_map(|&triangle| ray.hits(triangle)).count(), 1, "{origin} to {target}");
            }
        }
    }

    #[test]
    fn a_box_is_entered_only_within_the_range() {
        let bounds = Aabb::around([glam::Vec3::ZERO, glam::Vec3::ONE]);
        let ray = RayIntersector::new(Ray { origin: dvec3(0.5, 0.5, -2.0), direction: DVec3::Z });
        let entries = [0.0..=9.0, 2.5..=9.0, 0.0..=1.0, 4.0..=9.0].map(|range| ray.enters(bounds, &range));
        assert_eq!(entries, [Some(2.0), Some(2.5), None, None]);
    }
}
