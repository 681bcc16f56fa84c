//! Rays, and their intersections with planes, boxes and triangles: one ray at a time, or eight as a ray packet.

use fearless_simd::mask64x8;
use fearless_simd::prelude::*;
use glam::{DMat3, DVec3, dvec3};

use super::{Aabb, Plane};
use crate::simd::{Doubles, Lanes};

/// A huge number stands in for 1/0, whose product with 0 would be NaN.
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

    /// Returns the `t` at which the ray meets a plane.
    pub fn meets(self, plane: Plane) -> f64 {
        -plane.height(self.origin) / plane.normal.dot(self.direction)
    }

    /// Returns the barycentric coordinates of the point where the ray meets a triangle's plane, not yet divided by
    /// their sum. This is the Möller–Trumbore intersection (1997).
    pub fn barycentric_areas(self, [a, b, c]: [DVec3; 3]) -> DVec3 {
        let whole = (b - a).cross(c - a).dot(self.direction);
        let moment = (self.origin - a).cross(self.direction);
        let of_b = -(c - a).dot(moment);
        let of_c = (b - a).dot(moment);
        dvec3(whole - of_b - of_c, of_b, of_c)
    }

    #[inline]
    fn reciprocal_direction(self) -> DVec3 {
        self.direction.recip().clamp(DVec3::splat(-HUGE), DVec3::splat(HUGE))
    }

    /// Returns true if the ray is inside a box at some `t` from `start` on. This is the slab test: a box lies between
    /// three pairs of planes, and the ray hits it if it enters all three slabs before it leaves any.
    pub fn enters(self, bounds: Aabb, start: f64) -> bool {
        let at_min = (bounds.min.as_dvec3() - self.origin) * self.reciprocal_direction();
        let at_max = (bounds.max.as_dvec3() - self.origin) * self.reciprocal_direction();
        let entry = at_min.min(at_max).max_element().max(start);
        let exit = at_min.max(at_max).min_element();
        entry <= exit
    }
}

/// A bit for each ray of a packet.
pub(crate) type RaySet = u8;

/// Eight coherent rays, which are tested together against one box or one triangle.
pub(crate) struct RayPacket<S: Simd> {
    origin: [Doubles<S>; 3],
    reciprocal_direction: [Doubles<S>; 3],
    /// Each ray runs from `t = start` to `t = end`.
    start: Doubles<S>,
    end: Doubles<S>,
    /// Triangles are tested in a rotated space, in which each ray is `(x, y) = intercept + slope · z`, and `z` is its
    /// `t`.
    rotation: DMat3,
    anchor: DVec3,
    intercept: [Doubles<S>; 2],
    slope: [Doubles<S>; 2],
}

pub(crate) struct BoxEntry {
    pub rays: RaySet,
    /// The least `t` at which any of the rays is in the box.
    pub t: f64,
}

pub(crate) struct TriangleHits<S: Simd> {
    pub rays: RaySet,
    pub t: Doubles<S>,
}

impl<S: Simd> RayPacket<S> {
    /// Makes a packet. After `rotation`, all the origins must have the same `z`, and each direction a `z` of 1, as a
    /// camera's rays do.
    #[inline(always)]
    pub fn new(simd: S, rays: &Lanes<Ray>, rotation: DMat3, start: f64, end: f64) -> Self {
        let anchor = rays[0].origin;
        let [intercept_x, intercept_y, _] = by_axis(simd, rays.map(|ray| rotation * (ray.origin - anchor)));
        let [slope_x, slope_y, _] = by_axis(simd, rays.map(|ray| rotation * ray.direction));
        Self {
            origin: by_axis(simd, rays.map(|ray| ray.origin)),
            reciprocal_direction: by_axis(simd, rays.map(Ray::reciprocal_direction)),
            start: Doubles::splat(simd, start),
            end: Doubles::splat(simd, end),
            rotation,
            anchor,
            intercept: [intercept_x, intercept_y],
            slope: [slope_x, slope_y],
        }
    }

    /// Returns the rays that run at least as far as `t`.
    #[inline(always)]
    pub fn reaching(&self, t: f64) -> RaySet {
        self.end.simd_ge(t).to_bitmask() as RaySet
    }

    /// Ends some of the rays at `t`, unless they end sooner.
    #[inline(always)]
    pub fn shorten(&mut self, simd: S, rays: RaySet, t: Doubles<S>) {
        let chosen = mask64x8::from_bitmask(simd, rays.into());
        self.end = chosen.select(self.end.min(t), self.end);
    }

    /// Returns the rays that enter a box, by the slab test, or `None` if none does.
    #[inline(always)]
    pub fn enter(&self, simd: S, bounds: Aabb) -> Option<BoxEntry> {
        let mut entry = self.start;
        let mut exit = self.end;
        for axis in 0..3 {
            let min = Doubles::splat(simd, bounds.min[axis].into());
            let max = Doubles::splat(simd, bounds.max[axis].into());
            let at_min = (min - self.origin[axis]) * self.reciprocal_direction[axis];
            let at_max = (max - self.origin[axis]) * self.reciprocal_direction[axis];
            entry = entry.max(at_min.min(at_max));
            exit = exit.min(at_min.max(at_max));
        }
        let enters = entry.simd_le(exit);
        if !enters.any_true() {
            return None;
        }
        let t = enters.select(entry, Doubles::splat(simd, f64::INFINITY)).reduce_min();
        Some(BoxEntry { rays: enters.to_bitmask() as RaySet, t })
    }

    /// Intersects the rays with a triangle. See Woop, Benthin and Wald, "Watertight Ray/Triangle Intersection" (2013).
    ///
    /// Seen along a ray, the ray is a point, and it hits if it is on the same side of all three edges. Two triangles
    /// that share an edge get exactly the same value for it with opposite signs, so no ray slips between them.
    #[inline(always)]
    pub fn hit(&self, simd: S, [a, b, c]: [DVec3; 3]) -> Option<TriangleHits<S>> {
        let a = self.seen_along_rays(simd, a);
        let b = self.seen_along_rays(simd, b);
        let c = self.seen_along_rays(simd, c);
        let ab = edge_function(a, b);
        let bc = edge_function(b, c);
        let ca = edge_function(c, a);
        let signs_differ = ab.min(bc).min(ca).simd_lt(0.0) & ab.max(bc).max(ca).simd_gt(0.0);
        if signs_differ.all_true() {
            return None;
        }

        // The edge functions divided by their sum are the barycentric coordinates.
        let t = (bc * a.z + ca * b.z + ab * c.z) / (ab + bc + ca);
        let is_in_range = t.simd_ge(self.start) & t.simd_le(self.end);
        let ab = break_tie(ab, a, b);
        let bc = break_tie(bc, b, c);
        let ca = break_tie(ca, c, a);
        let signs_agree = ab.max(bc).max(ca).simd_lt(0.0) | ab.min(bc).min(ca).simd_gt(0.0);
        Some(TriangleHits { rays: (signs_agree & is_in_range).to_bitmask() as RaySet, t })
    }

    #[inline(always)]
    fn seen_along_rays(&self, simd: S, point: DVec3) -> ShearedPoint<S> {
        let point = self.rotation * (point - self.anchor);
        let z = Doubles::splat(simd, point.z);
        let x = Doubles::splat(simd, point.x) - (self.intercept[0] + self.slope[0] * z);
        let y = Doubles::splat(simd, point.y) - (self.intercept[1] + self.slope[1] * z);
        ShearedPoint { x, y, z }
    }
}

/// One point, in each ray's own sheared space, where the ray is the z axis.
#[derive(Clone, Copy)]
struct ShearedPoint<S: Simd> {
    x: Doubles<S>,
    y: Doubles<S>,
    z: Doubles<S>,
}

/// Returns twice the signed area of the triangle that each ray makes with an edge.
#[inline(always)]
fn edge_function<S: Simd>(from: ShearedPoint<S>, to: ShearedPoint<S>) -> Doubles<S> {
    from.x * to.y - from.y * to.x
}

/// Treats a ray exactly on an edge as moved slightly along x, or else along y, so that it hits only one of the edge's
/// two triangles.
#[inline(always)]
fn break_tie<S: Simd>(area: Doubles<S>, from: ShearedPoint<S>, to: ShearedPoint<S>) -> Doubles<S> {
    let along_x = from.y - to.y;
    let along_y = to.x - from.x;
    let nudged = along_x.simd_eq(0.0).select(along_y, along_x);
    area.simd_eq(0.0).select(nudged, area)
}

#[inline(always)]
fn by_axis<S: Simd>(simd: S, vectors: Lanes<DVec3>) -> [Doubles<S>; 3] {
    [
        Doubles::load_array(simd, vectors.map(|vector| vector.x)),
        Doubles::load_array(simd, vectors.map(|vector| vector.y)),
        Doubles::load_array(simd, vectors.map(|vector| vector.z)),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;
    use fearless_simd::{Level, dispatch};
    use glam::Vec3;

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
        let bounds = Aabb::around([Vec3::ZERO, Vec3::ONE]);
        let ray = Ray { origin: dvec3(0.5, 0.5, -2.0), direction: DVec3::Z };
        assert_eq!([0.0, 2.5, 4.0].map(|start| ray.enters(bounds, start)), [true, true, false]);
        assert!(!Ray { origin: dvec3(1.5, 0.5, -2.0), ..ray }.enters(bounds, 0.0));
    }

    const ALL: RaySet = RaySet::MAX;

    /// The eye must be at z = −1, and the targets at z = 0.
    fn packet<S: Simd>(simd: S, eye: DVec3, targets: Lanes<DVec3>, end: f64) -> RayPacket<S> {
        let rays = targets.map(|target| Ray { origin: eye, direction: target - eye });
        RayPacket::new(simd, &rays, DMat3::IDENTITY, 0.0, end)
    }

    /// Returns targets at x = 0.5, 1.5 and so on.
    fn row_of_targets() -> Lanes<DVec3> {
        std::array::from_fn(|lane| dvec3(lane as f64 + 0.5, 1.0, 0.0))
    }

    #[test]
    fn a_triangle_is_hit_from_either_side_but_only_within_the_range() {
        let [a, b, c] = [DVec3::ZERO, dvec3(4.0, 0.0, 0.0), dvec3(0.0, 4.0, 0.0)];
        dispatch!(Level::new(), simd => {
            let mut rays = packet(simd, dvec3(1.0, 2.0, -1.0), row_of_targets(), 9.0);
            let from_behind = rays.hit(simd, [a, b, c]).unwrap();
            assert_eq!((from_behind.rays, from_behind.t[0]), (0b111, 1.0));
            rays.shorten(simd, 0b010, Doubles::splat(simd, 0.5));
            let turned_over = rays.hit(simd, [a, c, b]).unwrap();
            assert_eq!(turned_over.rays, 0b101);
            assert_eq!(rays.reaching(0.75), !0b010);
        });
    }

    #[test]
    fn a_ray_through_a_shared_edge_or_vertex_hits_exactly_one_triangle() {
        let ring = [DVec3::X, dvec3(1.0, 1.0, 0.0), DVec3::Y, DVec3::NEG_X, DVec3::NEG_Y];
        let targets = std::array::from_fn(|lane| ring.get(lane).map_or(DVec3::ZERO, |&corner| corner / 2.0));
        for eye in [DVec3::NEG_Z, dvec3(0.1, 0.7, -1.0), dvec3(8.0, 0.0, -1.0)] {
            let mut hit_so_far = 0;
            dispatch!(Level::new(), simd => {
                let rays = packet(simd, eye, targets, 9.0);
                for corner in 0..ring.len() {
                    let hits = rays.hit(simd, [DVec3::ZERO, ring[corner], ring[(corner + 1) % ring.len()]]).unwrap();
                    assert_eq!(hits.rays & hit_so_far, 0, "from {eye}");
                    hit_so_far |= hits.rays;
                }
            });
            assert_eq!(hit_so_far, ALL, "from {eye}");
        }
    }

    #[test]
    fn a_box_is_entered_by_the_rays_that_reach_it() {
        let bounds = Aabb::around([Vec3::new(1.0, 0.0, 0.0), Vec3::new(3.0, 2.0, 0.125)]);
        dispatch!(Level::new(), simd => {
            let eye = dvec3(2.0, 1.0, -1.0);
            let entry = packet(simd, eye, row_of_targets(), 9.0).enter(simd, bounds).unwrap();
            assert_eq!((entry.rays, entry.t), (0b110, 1.0));
            assert!(packet(simd, eye, row_of_targets(), 0.5).enter(simd, bounds).is_none());
        });
    }
}
