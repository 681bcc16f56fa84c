//! The geometry around the line of sight: the edges that a user could mean, and the faces that may hide them.

use std::cell::Cell;
use std::collections::BTreeMap;

use glam::DVec3;

use super::Aim;
use crate::data::ObjectId;
use crate::geometry::{Pixel, Plane, Ray, bits_of};
use crate::pick::methods::grown_by_pixels;
use crate::raster::{Caps, GeometryStage, PosedTriangle};
use crate::scene::{CREASE_DEGREES, Primitive, PrimitiveId};

/// Nobody could single out one primitive among more than this many.
const MOST_PRIMITIVES: usize = 30_000;
/// Faces that fold by less count as one flat face, and edges that turn by less count as one straight edge.
const LEAST_FOLD_DEGREES: f64 = 1.0;

pub(super) struct Neighbourhood<'a> {
    stage: &'a GeometryStage<'a>,
    caps: Option<Caps<'a>>,
    triangles: Vec<PosedTriangle>,
    pub edges: Vec<Edge>,
    /// The points of point clouds.
    pub points: Vec<DVec3>,
}

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub ends: [DVec3; 2],
    pub object: ObjectId,
}

/// A triangle, seen from one of its edges.
struct AdjacentFace {
    /// The direction away from the edge, in the triangle's plane.
    inwards: DVec3,
    /// The distance from the edge to the third corner.
    height: f64,
}

impl<'a> Neighbourhood<'a> {
    /// Returns `None` if there are too many primitives. `least_size` is the size of the smallest face that the user can
    /// see.
    pub fn of(stage: &'a GeometryStage<'a>, aim: Aim, least_size: f64) -> Option<Self> {
        let (scene, view) = (stage.scene(), stage.view);
        let ray = view.ray(aim.position);
        let margin = 2.0 * aim.reach;
        let mut found =
            Self { stage, caps: Caps::of(stage), triangles: Vec::new(), edges: Vec::new(), points: Vec::new() };
        let count = Cell::new(0);
        let is_near =
            |bounds| count.get() <= MOST_PRIMITIVES && ray.enters(grown_by_pixels(bounds, margin, view), view.near);
        stage.world.primitives_within(stage.pose, is_near, |primitive| {
            count.set(count.get() + 1);
            found.add(primitive);
        });
        if count.get() > MOST_PRIMITIVES {
            return None;
        }
        found.add_folds(least_size);
        for edge in found.caps.iter().flat_map(|caps| caps.cross_section.edges()) {
            found.edges.push(Edge { ends: edge.ends, object: scene.run_of(edge.triangle).object });
        }
        Some(found)
    }

    fn add(&mut self, primitive: PrimitiveId) {
        let (scene, pose) = (self.stage.scene(), self.stage.pose);
        let object = scene.run_of(primitive).object;
        let offset = pose.offset(object);
        match scene.primitive(primitive) {
            Primitive::Triangle(index) => self.triangles.extend(self.stage.triangle(index)),
            Primitive::Line(index) => {
                let ends = scene.line(index).map(|end| end + offset);
                self.edges.extend(pose.kept_part(ends).map(|ends| Edge { ends, object }));
            }
            Primitive::Point(index) => self.points.push((scene.point(index) + offset).into()),
        }
    }

    /// Adds open edges and creases, and also gentler folds between faces that are large enough to see.
    fn add_folds(&mut self, least_size: f64) {
        let mut adjacent_faces: BTreeMap<_, Vec<AdjacentFace>> = BTreeMap::new();
        for triangle in &self.triangles {
            let object = self.stage.scene().run_of(triangle.primitive).object;
            let [a, b, c] = triangle.corners.map(DVec3::from);
            for [from, to, third] in [[a, b, c], [b, c, a], [c, a, b]] {
                let mut ends = [from, to].map(bits_of);
                ends.sort_unstable();
                let across = (third - from).reject_from(to - from);
                if let Some(inwards) = across.try_normalize() {
                    let face = AdjacentFace { inwards, height: across.length() };
                    adjacent_faces.entry((object, ends)).or_default().push(face);
                }
            }
        }
        for ((object, ends), adjacent_faces) in adjacent_faces {
            if let [one, other] = &adjacent_faces[..]
                && !is_a_turn(-one.inwards, other.inwards, one.height.min(other.height), least_size)
            {
                continue;
            }
            let ends = ends.map(|end| DVec3::from(end.map(f64::from_bits)).as_vec3());
            self.edges.extend(self.stage.pose.kept_part(ends).map(|ends| Edge { ends, object }));
        }
    }

    /// Returns true if a point is visible. A face must be more than `margin` in front of the point to hide it.
    pub fn shows(&self, point: DVec3, margin: f64) -> bool {
        let view = self.stage.view;
        let Some(at) = view.project_in_picture(point) else { return false };
        let distance = view.distance_to(point);
        let ray = view.ray(at);
        let is_in_front = |hit: f64| (view.near..distance - margin).contains(&hit);
        let cap = self.caps.as_ref().filter(|caps| caps.plane.height(point) < -margin);
        let is_behind_a_cap = cap.is_some_and(|caps| caps.fragment_at(Pixel::containing(at)).is_some());
        let is_hidden_by = |triangle: &PosedTriangle| self.hit(ray, triangle).is_some_and(is_in_front);
        distance >= view.near && !is_behind_a_cap && !self.triangles.iter().any(is_hidden_by)
    }

    /// Returns the distance at which a ray hits a triangle, if the triangle is drawn there.
    fn hit(&self, ray: Ray, triangle: &PosedTriangle) -> Option<f64> {
        let corners = triangle.corners.map(DVec3::from);
        let areas = ray.barycentric_areas(corners);
        if (areas.min_element() < 0.0 && areas.max_element() > 0.0) || self.stage.is_culled(triangle) {
            return None;
        }
        let distance = ray.meets(Plane::through(corners)?);
        let is_kept = self.stage.pose.section.is_none_or(|section| section.plane().height(ray.at(distance)) <= 0.0);
        is_kept.then_some(distance)
    }
}

/// Returns true if the change of direction is sharp, or is gentle but between stretches at least `least_size` long.
pub(super) fn is_a_turn(before: DVec3, after: DVec3, shorter_stretch: f64, least_size: f64) -> bool {
    let least = if shorter_stretch >= least_size { LEAST_FOLD_DEGREES } else { CREASE_DEGREES.into() };
    before.dot(after) < least.to_radians().cos()
}
