//! Grows a BSP tree or an octree: first the nodes that are listed, and then the rest.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::worker::{Job, Shared};
use crate::diagram::SmallTree;
use crate::parallel::CancelToken;
use crate::partition::{Branch, Node, Tree, TreeKind, World};
use crate::pick::SurfacePoint;
use crate::scene::Primitive;

/// The tree of a larger model is grown only where it is looked at.
pub(crate) const MOST_TRIANGLES_GROWN_WHOLE: usize = 200_000;
const PROGRESS_EVERY: Duration = Duration::from_millis(150);

#[derive(Clone, PartialEq)]
pub(crate) struct TreeJob {
    pub world: Shared<World>,
    pub kind: TreeKind,
    /// Tells a browser that has just been opened, and has yet to be given the tree, from the one before it.
    pub browser: Shared<()>,
    pub folds: Folds,
    /// A picked point whose node is to be found.
    pub point_to_locate: Option<SurfacePoint>,
}

pub(crate) struct GrownTree {
    pub job: TreeJob,
    pub tree: Arc<Tree>,
    pub small: Option<Shared<SmallTree>>,
    /// The path to the node that holds the point.
    pub found: Option<Vec<Branch>>,
}

impl Job for TreeJob {
    type Output = GrownTree;

    fn run(&self, cancel: &CancelToken, report: &dyn Fn(GrownTree)) {
        let scene = &self.world.scene;
        let tree = self.world.tree(self.kind);
        let small = SmallTree::of(&tree, scene).map(Shared::new);
        let report_tree =
            |found| report(GrownTree { job: self.clone(), tree: tree.clone(), small: small.clone(), found });
        let mut reported_at = Instant::now();
        let mut report_and_continue = || {
            if reported_at.elapsed() > PROGRESS_EVERY {
                reported_at = Instant::now();
                report_tree(None);
            }
            !cancel.is_cancelled()
        };

        tree.outline(|path, node| {
            if report_and_continue() {
                tree.divide(node, scene);
            }
            self.folds.is_open(&tree, path)
        });
        report_tree(self.locate_point(&tree));

        if scene.triangles.len() <= MOST_TRIANGLES_GROWN_WHOLE && !tree.stats().is_complete() {
            tree.grow(scene, report_and_continue);
            report_tree(None);
        }
    }
}

impl TreeJob {
    fn locate_point(&self, tree: &Tree) -> Option<Vec<Branch>> {
        let scene = &self.world.scene;
        let surface = self.point_to_locate?;
        let Primitive::Triangle(index) = scene.primitive(surface.primitive) else { return None };
        tree.locate(index as u32, surface.point, scene)
    }
}

/// Which nodes are unfolded, and so which are listed.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Folds {
    /// Whether each node is open, where that is not as it began.
    changed: BTreeMap<Vec<Branch>, bool>,
}

pub(crate) struct TreeRow<'a> {
    pub path: Vec<Branch>,
    pub node: &'a Node,
    pub is_open: bool,
    /// False for one whose turn has not come, while the building is stepped through.
    pub is_built: bool,
}

impl Folds {
    /// Opens the way to a node, and leaves all else as it began.
    pub fn revealing(path: &[Branch]) -> Self {
        let ancestors = (0..path.len()).map(|length| path[..length].to_vec());
        Self { changed: ancestors.map(|ancestor| (ancestor, true)).collect() }
    }

    pub fn set_open(&mut self, path: Vec<Branch>, is_open: bool) {
        self.changed.insert(path, is_open);
    }

    pub fn rows<'a>(&self, tree: &'a Tree) -> Vec<TreeRow<'a>> {
        let listed = tree.outline(|path, _| self.is_open(tree, path));
        let row =
            |(path, node): (Vec<_>, _)| TreeRow { is_open: self.is_open(tree, &path), is_built: true, path, node };
        listed.into_iter().map(row).collect()
    }

    fn is_open(&self, tree: &Tree, path: &[Branch]) -> bool {
        if let Some(&is_open) = self.changed.get(path) {
            return is_open;
        }
        let levels_open = match tree.kind {
            TreeKind::Bsp => 3,
            TreeKind::Octree => 1,
        };
        tree.root.polygons <= SmallTree::MOST_POLYGONS || path.len() < levels_open
    }
}
