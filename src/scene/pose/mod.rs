//! What the user has done to a scene: hidden objects, moved them, or cut it open. The scene itself never changes.

mod named;

use std::collections::{BTreeMap, BTreeSet};

use glam::{DVec3, Vec3};
pub use named::NamedPose;
pub(crate) use named::{FileSection, Move};

use super::{ObjectId, Scene};
use crate::geometry::{Aabb, Plane, Side};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Pose {
    pub hidden: BTreeSet<ObjectId>,
    pub moved: BTreeMap<ObjectId, Vec3>,
    pub section: Option<Section>,
}

/// A cut across one axis of scene space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Section {
    pub axis: usize,
    pub at: f32,
    /// The front is where the coordinate is greater.
    pub keeps: Side,
}

impl Section {
    /// 1 if greater coordinates are kept, and −1 if lesser ones are.
    pub fn sign(self) -> f32 {
        if self.keeps == Side::Front { 1.0 } else { -1.0 }
    }

    /// Negative where the scene is cut away.
    pub fn height(self, point: Vec3) -> f32 {
        (point[self.axis] - self.at) * self.sign()
    }

    /// Its front is the side that is cut away.
    pub fn plane(self) -> Plane {
        let Plane { normal, offset } = Plane::across(self.axis, self.at.into());
        let outwards = -f64::from(self.sign());
        // Adding zero turns −0 into 0.
        Plane { normal: normal * outwards + 0.0, offset: offset * outwards }
    }
}

impl Pose {
    #[inline]
    pub fn offset(&self, object: ObjectId) -> Vec3 {
        self.moved.get(&object).copied().unwrap_or_default()
    }

    pub fn has_moved(&self, object: ObjectId) -> bool {
        self.moved.contains_key(&object)
    }

    pub fn shows(&self, object: ObjectId) -> bool {
        !self.hidden.contains(&object)
    }

    /// What the section leaves of a line.
    pub fn kept_part(&self, ends: [Vec3; 2]) -> Option<[DVec3; 2]> {
        let [from, to] = ends.map(DVec3::from);
        let Some(section) = self.section else { return Some([from, to]) };
        let [start, end] = [from, to].map(|point| section.plane().height(point));
        let crossing = || from.lerp(to, start / (start - end));
        match (start <= 0.0, end <= 0.0) {
            (true, true) => Some([from, to]),
            (true, false) => Some([from, crossing()]),
            (false, true) => Some([crossing(), to]),
            (false, false) => None,
        }
    }

    /// A box that holds the bulk of some objects, but for those that are hidden.
    pub fn bounds_shown(&self, scene: &Scene, objects: impl Iterator<Item = ObjectId>) -> Aabb {
        let bulk_of = |object| scene.object(object).bounds.intersection(scene.bulk).shifted(self.offset(object));
        let boxes = objects.filter(|&object| self.shows(object)).map(bulk_of);
        boxes.filter(|bounds| bounds.min.cmple(bounds.max).all()).reduce(Aabb::union).unwrap_or(scene.bulk)
    }

    pub fn bounds_of(&self, scene: &Scene, object: ObjectId) -> Aabb {
        scene.object(object).bounds.shifted(self.offset(object))
    }

    /// A box that holds everything, wherever it has been moved.
    pub fn bounds(&self, scene: &Scene) -> Aabb {
        let mut bounds = scene.bounds;
        for &object in self.moved.keys() {
            bounds = bounds.union(self.bounds_of(scene, object));
        }
        bounds
    }
}
