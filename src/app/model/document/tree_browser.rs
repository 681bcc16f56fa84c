//! Browsing a BSP tree or an octree. Only unfolded nodes are ever listed, so its size does not matter.

use std::sync::Arc;

use super::list::{ListAction, ListPosition};
use crate::app::jobs::{Folds, GrownTree, Shared, TreeJob, TreeRow};
use crate::app::paint::NodeRegion;
use crate::partition::{Branch, Tree, TreeKind, World};
use crate::pick::SurfacePoint;
use crate::scene::Scene;

#[derive(Default)]
pub(crate) struct TreeBrowser {
    kind: TreeKind,
    /// None until a worker has handed it over.
    tree: Option<Arc<Tree>>,
    folds: Folds,
    /// The path to the selected node.
    cursor: Vec<Branch>,
    top: usize,
    /// A picked point whose node is still being looked for.
    point_to_locate: Option<SurfacePoint>,
    identity: Shared<()>,
}

impl TreeBrowser {
    pub(super) fn new(kind: TreeKind) -> Self {
        Self { kind, ..Self::default() }
    }

    pub(super) fn kind(&self) -> TreeKind {
        self.kind
    }

    pub fn tree(&self) -> Option<&Arc<Tree>> {
        self.tree.as_ref()
    }

    /// That of the node under the cursor, once there is a tree.
    pub fn region(&self, scene: &Scene) -> Option<NodeRegion> {
        Some(NodeRegion::of(self.tree()?, self.cursor(), scene))
    }

    pub fn cursor(&self) -> &[Branch] {
        &self.cursor
    }

    pub fn top(&self) -> usize {
        self.top
    }

    pub fn rows(&self) -> Vec<TreeRow<'_>> {
        match &self.tree {
            Some(tree) => self.folds.rows(tree),
            None => Vec::new(),
        }
    }

    pub(super) fn position(&self) -> ListPosition {
        let rows = self.rows();
        ListPosition { rows: rows.len(), cursor: rows.iter().position(|row| row.path == self.cursor), top: self.top }
    }

    pub(super) fn update(&mut self, action: ListAction) {
        let rows = self.rows();
        let position = self.position();
        let Some(cursor) = position.cursor else {
            self.cursor.clear();
            return;
        };
        let row = &rows[cursor];
        let may_have_children = row.node.division().is_none_or(|division| !division.children.is_empty());
        let is_open = row.is_open && may_have_children;
        match action {
            ListAction::Move(distance) => {
                let index = position.row_after(distance).unwrap_or(cursor);
                self.cursor = rows[index].path.clone();
            }
            ListAction::Open if is_open => self.update(ListAction::Move(1)),
            ListAction::Close if !is_open => {
                self.cursor.pop();
            }
            ListAction::Open | ListAction::Close | ListAction::Toggle => {
                self.folds.set_open(self.cursor.clone(), !is_open)
            }
        }
    }

    pub(super) fn scroll(&mut self, height: usize) {
        self.top = self.position().top_for(height);
    }

    /// Selects a node, and unfolds the way to it and nothing else.
    pub(super) fn reveal(&mut self, path: &[Branch]) {
        self.folds = Folds::revealing(path);
        self.cursor = path.to_vec();
    }

    /// Asks for the node that holds a point to be found, and then revealed.
    pub(super) fn seek(&mut self, surface: SurfacePoint) {
        self.point_to_locate = Some(surface);
    }

    pub(in crate::app::model) fn job(&self, world: Shared<World>) -> TreeJob {
        let browser = self.identity.clone();
        TreeJob { world, kind: self.kind, browser, folds: self.folds.clone(), point_to_locate: self.point_to_locate }
    }

    pub(super) fn receive(&mut self, grown: GrownTree) {
        if grown.job.kind != self.kind {
            return;
        }
        self.tree = Some(grown.tree);
        if let Some(path) = grown.found
            && grown.job.point_to_locate == self.point_to_locate
        {
            self.point_to_locate = None;
            self.reveal(&path);
        }
    }
}
