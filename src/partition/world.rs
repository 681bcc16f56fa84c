//! A scene with its partitions.

use std::sync::{Arc, Mutex, PoisonError};

use super::hierarchy::{Hierarchy, Packing};
use super::tree::{Tree, TreeKind};
use crate::scene::{Draft, Scene};
#[cfg(feature = "cli")]
use crate::{
    geometry::Aabb,
    scene::{Pose, PrimitiveId},
};

pub(crate) struct World {
    pub scene: Scene,
    pub triangles: Hierarchy<3>,
    pub lines: Hierarchy<2>,
    pub points: Hierarchy<1>,
    /// One of each kind. None is made until something asks for it.
    trees: [Mutex<Option<Arc<Tree>>>; 2],
}

impl World {
    pub fn new(draft: Draft, packing: Packing) -> Self {
        let (scene, (triangles, lines, points)) = draft.complete(|scene| {
            let first_line = scene.triangles.len();
            let first_point = first_line + scene.lines.len();
            (
                Hierarchy::new(scene, &scene.triangles, 0, packing),
                Hierarchy::new(scene, &scene.lines, first_line, packing),
                Hierarchy::new(scene, &scene.points, first_point, packing),
            )
        });
        Self { scene, triangles, lines, points, trees: Default::default() }
    }

    /// One that has outgrown its budget starts again from the root, to be regrown only where it is still needed.
    pub fn tree(&self, kind: TreeKind) -> Arc<Tree> {
        let mut slot = self.trees[kind as usize].lock().unwrap_or_else(PoisonError::into_inner);
        if slot.as_ref().is_some_and(|tree| tree.is_overgrown()) {
            *slot = None;
        }
        slot.get_or_insert_with(|| Arc::new(Tree::new(kind, &self.scene))).clone()
    }

    /// Visits every triangle, line and point whose boxes pass a test.
    #[cfg(feature = "cli")]
    pub fn primitives_within(&self, pose: &Pose, passes: impl Fn(Aabb) -> bool, mut visit: impl FnMut(PrimitiveId)) {
        self.triangles.visit_within(pose, &passes, &mut visit);
        self.lines.visit_within(pose, &passes, &mut visit);
        self.points.visit_within(pose, &passes, &mut visit);
    }
}

impl std::fmt::Debug for World {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("World").field("triangles", &self.scene.triangles.len()).finish_non_exhaustive()
    }
}
