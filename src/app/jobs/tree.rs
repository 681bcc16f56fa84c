//! Grows a BSP tree or an octree: first the nodes that are listed, and then as much of the rest as is asked for.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::worker::Job;
use crate::compose::{Shared, SmallTree};
use crate::parallel::CancelToken;
use crate::partition::{Branch, Node, Tree, TreeKind, World};
use crate::pick::SurfacePoint;
use crate::scene::Primitive;

/// The tree of a larger model is grown only where the user unfolds it.
const MOST_TRIANGLES_GROWN_WHOLE: usize = 200_000;
/// This many nodes and splits take about a tenth of a second and ten megabytes.
const MOST_GROWTH_UNASKED: usize = 30_000;
/// The top levels of a large surface split fewer than one in this many of its triangles. In a triangle soup they may
/// split most.
const TRIANGLES_FOR_EACH_SPLIT: usize = 8;
const PROGRESS_EVERY: Duration = Duration::from_millis(150);

#[derive(Clone, PartialEq)]
pub(crate) struct TreeJob {
    pub world: Shared<World>,
    pub kind: TreeKind,
    /// This identity tells a newly opened browser, which has yet to be given the tree, from the browser before it.
    pub browser: Shared<()>,
    pub folds: Folds,
    pub attention: Attention,
    /// A picked point whose node is to be found.
    pub point_to_locate: Option<SurfacePoint>,
}

/// How closely the user is looking at a tree, which decides how far it is grown.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Attention {
    /// The tree's panel is merely open, as it is on the first screen.
    Glanced,
    Browsed,
}

pub(crate) struct GrownTree {
    pub job: TreeJob,
    pub tree: Arc<Tree>,
    pub small: Option<Shared<SmallTree>>,
    /// The path to the node that holds the point.
    pub found: Option<Vec<Branch>>,
    pub is_growing: bool,
}

impl Job for TreeJob {
    type Output = GrownTree;

    fn run(&self, cancel: &CancelToken, report: &dyn Fn(GrownTree)) {
        let scene = &self.world.scene;
        let tree = self.world.tree(self.kind);
        let small = SmallTree::of(&tree, scene).map(Shared::new);
        let report_tree = |found, is_growing| {
            report(GrownTree { job: self.clone(), tree: tree.clone(), small: small.clone(), found, is_growing });
        };
        let mut reported_at = Instant::now();
        let mut report_and_continue = || {
            if reported_at.elapsed() > PROGRESS_EVERY {
                reported_at = Instant::now();
                report_tree(None, true);
            }
            !cancel.is_cancelled()
        };

        tree.outline(|path, node| {
            if self.may_divide_listed_node(&tree) && report_and_continue() {
                tree.divide(node, scene);
            }
            self.folds.is_open(&tree, path)
        });
        let grows_on = !tree.stats().is_complete() && self.may_grow_whole(&tree);
        report_tree(self.locate_point(&tree), grows_on);

        if grows_on {
            tree.grow(scene, || self.may_grow_whole(&tree) && report_and_continue());
            report_tree(None, false);
        }
    }
}

impl TreeJob {
    fn may_divide_listed_node(&self, tree: &Tree) -> bool {
        let is_asked_for = self.attention == Attention::Browsed || self.folds != Folds::default();
        is_asked_for
            || tree.growth() < MOST_GROWTH_UNASKED + self.world.scene.triangles.len() / TRIANGLES_FOR_EACH_SPLIT
    }

    fn may_grow_whole(&self, tree: &Tree) -> bool {
        let triangles = self.world.scene.triangles.len();
        match self.attention {
            Attention::Glanced => triangles.max(tree.growth()) < MOST_GROWTH_UNASKED,
            Attention::Browsed => triangles <= MOST_TRIANGLES_GROWN_WHOLE,
        }
    }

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
    /// The open or closed state of each node that has been changed from its default.
    changed: BTreeMap<Vec<Branch>, bool>,
}

pub(crate) struct TreeRow<'a> {
    pub path: Vec<Branch>,
    pub node: &'a Node,
    pub is_open: bool,
    /// While the building is stepped through, this is false for a node whose turn has not come.
    pub is_built: bool,
}

impl Folds {
    /// Unfolds a node's ancestors, and leaves all other nodes at their defaults.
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
