//! Ways of dividing a scene, so that a question about it need not visit every polygon.
//!
//! The bounding [`Hierarchy`] groups whole primitives, and its boxes may overlap. A [`Tree`] divides space itself,
//! and cuts the polygons that lie across a boundary: on planes for a BSP tree, into eighths for an octree.

mod bsp;
mod grouping;
mod hierarchy;
mod octree;
mod piece;
#[cfg(all(test, feature = "cli"))]
mod tests;
mod tree;

use std::sync::{Arc, Mutex, PoisonError};

pub(crate) use grouping::Packing;
pub(crate) use hierarchy::{Cluster, Contents, Hierarchy, Link, Packet, Subtree};
pub(crate) use piece::{Cut, Piece};
pub(crate) use tree::{Branch, Divider, Division, Node, Tree, TreeKind, TreeStats};

use crate::geometry::Aabb;
use crate::scene::{Draft, Pose, PrimitiveId, Scene};

/// A scene with its partitions.
pub(crate) struct World {
    pub scene: Scene,
    pub triangles: Hierarchy<3>,
    pub lines: Hierarchy<2>,
    pub points: Hierarchy<1>,
    /// None is planted until something asks for it.
    trees: [Mutex<Option<Arc<Tree>>>; 2],
}

impl World {
    pub fn new(draft: Draft, order: Packing) -> Self {
        let (scene, (triangles, lines, points)) = draft.complete(|scene| {
            let (first_line, first_point) = (scene.triangles.len(), scene.triangles.len() + scene.lines.len());
            (
                Hierarchy::new(scene, &scene.triangles, 0, order),
                Hierarchy::new(scene, &scene.lines, first_line, order),
                Hierarchy::new(scene, &scene.points, first_point, order),
            )
        });
        Self { scene, triangles, lines, points, trees: Default::default() }
    }

    /// One that has outgrown its budget starts again from the root, to be regrown only where it is still needed.
    pub fn tree(&self, kind: TreeKind) -> Arc<Tree> {
        let mut tree = self.trees[kind as usize].lock().unwrap_or_else(PoisonError::into_inner);
        tree.take_if(|tree| tree.is_overgrown());
        tree.get_or_insert_with(|| Arc::new(Tree::new(kind, &self.scene))).clone()
    }

    /// Visits every triangle, line and point whose boxes pass a test.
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
