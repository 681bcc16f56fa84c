//! Rays, and where they meet boxes and planes.

use glam::{DVec3, dvec3};

use super::{Aabb, Plane};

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

    /// The `t` at which it meets a plane.
    pub fn meets(self, plane: Plane) -> f64 {
        -plane.height(self.origin) / plane.normal.dot(self.direction)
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

    #[inline]
    pub(super) fn reciprocal_direction(self) -> DVec3 {
        self.direction.recip().clamp(DVec3::splat(-HUGE), DVec3::splat(HUGE))
    }

    /// The slab test. A box lies between three pairs of planes, and the ray is in it if it has entered all three slabs
    /// before it leaves any. The ray begins where `t` is `start`.
    pub fn enters(self, bounds: Aabb, start: f64) -> bool {
        let at_min = (bounds.min.as_dvec3() - self.origin) * self.reciprocal_direction();
        let at_max = (bounds.max.as_dvec3() - self.origin) * self.reciprocal_direction();
        let entry = at_min.min(at_max).max_element().max(start);
        let exit = at_min.max(at_max).min_element();
        entry <= exit
    }
}

#[cfg(all(test, feature = "cli"))]
mod tests {
    use super::*;

    #[test]
    fn barycentrics_are_the_same_from_either_side() {
        let triangle = [DVec3::ZERO, dvec3(4.0, 0.0, 0.0), dvec3(0.0, 4.0, 0.0)];
        for origin in [dvec3(1.0, 1.0, 2.0), dvec3(9.0, 2.0, -1.0)] {
            let areas = Ray { origin, direction: dvec3(1.0, 2.0, 0.0) - origin }.barycentric_areas(triangle);
            assert_eq!(areas / areas.element_sum(), dvec3(0.25, 0.25, 0.5));
        }
    }

    #[test]
    fn a_box_is_entered_only_if_it_is_in_line_and_not_behind_the_start() {
        let bounds = Aabb::around([glam::Vec3::ZERO, glam::Vec3::ONE]);
        let ray = Ray { origin: dvec3(0.5, 0.5, -2.0), direction: DVec3::Z };
        assert_eq!([0.0, 2.5, 4.0].map(|start| ray.enters(bounds, start)), [true, true, false]);
        assert!(!Ray { origin: dvec3(1.5, 0.5, -2.0), ..ray }.enters(bounds, 0.0));
    }
}
