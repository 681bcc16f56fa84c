//! What the user has done to a scene: hidden objects, moved them, or cut it open. The scene itself never changes.

#[cfg(feature = "cli")]
mod named;

use std::collections::{BTreeMap, BTreeSet};

use glam::Vec3;

#[cfg(feature = "cli")]
pub(crate) use named::{FileSection, Move, NamedPose};

use super::{ObjectId, Scene};
#[cfg(feature = "cli")]
use crate::geometry::Plane;
use crate::geometry::{Aabb, Side};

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
    #[cfg(feature = "cli")]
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
