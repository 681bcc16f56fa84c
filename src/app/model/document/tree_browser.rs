//! Browsing a BSP tree or an octree. Only unfolded nodes are ever listed, so the tree's size does not matter.

use std::sync::Arc;

use super::list::{ListAction, ListPosition};
use crate::app::jobs::{Attention, Folds, GrownTree, TreeJob, TreeRow};
use crate::compose::{NodeRegion, PolygonNames, Shared, SmallTree, narrate_division};
use crate::geometry::Aabb;
use crate::partition::{Branch, Tree, TreeKind, World};
use crate::pick::SurfacePoint;
use crate::scene::Scene;

#[derive(Default)]
pub(crate) struct TreeBrowser {
    pub kind: TreeKind,
    /// There is no tree until a worker has handed it over.
    pub tree: Option<Arc<Tree>>,
    small: Option<Shared<SmallTree>>,
    pub is_growing: bool,
    folds: Folds,
    /// How many of the unfolded nodes have been divided, while the user steps through the building of the tree.
    built: Option<usize>,
    /// The path to the selected node.
    pub cursor: Vec<Branch>,
    pub top: usize,
    /// A picked point whose node is still being looked for, and is revealed once it is found.
    pub point_to_locate: Option<SurfacePoint>,
    identity: Shared<()>,
}

impl TreeBrowser {
    pub(super) fn new(kind: TreeKind) -> Self {
        Self { kind, ..Self::default() }
    }

    /// Returns the tree if it is an octree.
    pub fn octree(&self) -> Option<&Tree> {
        self.tree.as_deref().filter(|tree| tree.kind == TreeKind::Octree)
    }

    pub fn small_tree(&self) -> Option<&SmallTree> {
        self.small.as_deref()
    }

    /// Returns the polygons' names as they are at the current step of the building.
    pub fn polygon_names(&self) -> Option<PolygonNames> {
        let tree = self.small.clone()?;
        let last_built = |built| tree.index_of(&self.unfolded().get(usize::checked_sub(built, 1)?)?.path);
        let built = self.built.map_or(usize::MAX, |built| last_built(built).map_or(0, |index| index + 1));
        Some(PolygonNames { tree, built })
    }

    pub fn is_being_built(&self) -> bool {
        self.built.is_some()
    }

    /// Returns the region of the node under the cursor, once there is a tree and its root has been divided.
    pub fn region(&self, scene: &Scene) -> Option<NodeRegion> {
        Some(NodeRegion::of(self.tree.as_ref().filter(|_| self.built != Some(0))?, &self.cursor, scene))
    }

    /// Returns the child cubes of the octree's node under the cursor, or its own cube if it has no children.
    pub fn cells(&self) -> Vec<Aabb> {
        let Some(node) = self.octree().and_then(|tree| tree.node(&self.cursor)) else { return Vec::new() };
        match node.division().filter(|division| !division.children.is_empty() && self.built != Some(0)) {
            Some(division) => division.children.iter().map(|(_, child)| child.bounds).collect(),
            None => vec![node.bounds],
        }
    }

    /// Returns the unfolded nodes. While the user steps through the building, only those made so far are listed.
    pub fn rows(&self) -> Vec<TreeRow<'_>> {
        let mut rows = self.unfolded();
        let Some(built) = self.built else { return rows };
        let waiting = rows.split_off(built.min(rows.len()));
        for row in waiting {
            let has_been_made = |(_, parent): (_, &[Branch])| rows.iter().any(|it| it.is_built && it.path == parent);
            if row.path.split_last().is_none_or(has_been_made) {
                rows.push(TreeRow { is_open: false, is_built: false, ..row });
            }
        }
        rows
    }

    /// Returns the number of unfolded nodes, each of which is one step, or `None` until a worker has divided them all.
    pub fn steps_of_building(&self) -> Option<usize> {
        self.built?;
        let rows = self.folds.rows(self.tree.as_ref()?);
        rows.iter().all(|row| row.node.division().is_some()).then_some(rows.len())
    }

    /// Shows the tree after `built` steps, and moves the cursor to the node that was divided last.
    pub fn show_built(&mut self, built: Option<usize>) {
        if built == self.built {
            return;
        }
        if self.built.is_none() {
            self.folds = Folds::default();
        }
        self.built = built;
        let last = built.and_then(|built| self.unfolded().into_iter().take(built).next_back());
        self.cursor = last.map(|row| row.path).unwrap_or_default();
    }

    /// Describes the last step of the building.
    pub fn narrate_building(&self, scene: &Scene) -> Option<String> {
        Some(match self.unfolded().into_iter().take(self.built?).next_back() {
            Some(row) => narrate_division(row.node, &row.path, self.small_tree(), scene),
            None => "All the polygons are in one list, and nothing is divided yet.".to_owned(),
        })
    }

    fn unfolded(&self) -> Vec<TreeRow<'_>> {
        self.tree.as_ref().map_or_else(Vec::new, |tree| self.folds.rows(tree))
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
            // The unfolded nodes are the steps of the building, so they must not change during it.
            _ if self.built.is_some() => {}
            ListAction::Open if is_open => self.update(ListAction::Move(1)),
            ListAction::Close if !is_open => {
                self.cursor.pop();
            }
            ListAction::Open | ListAction::Close | ListAction::Toggle => {
                self.folds.set_open(self.cursor.clone(), !is_open)
            }
        }
    }

    /// Selects a node, and unfolds the way to it and nothing else.
    pub fn reveal(&mut self, path: &[Branch]) {
        if self.built.is_some() {
            return;
        }
        self.folds = Folds::revealing(path);
        self.cursor = path.to_vec();
    }

    pub fn job(&self, world: Shared<World>, attention: Attention) -> TreeJob {
        let &Self { kind, point_to_locate, .. } = self;
        TreeJob { world, kind, browser: self.identity.clone(), folds: self.folds.clone(), attention, point_to_locate }
    }

    pub(super) fn receive(&mut self, grown: GrownTree) {
        if grown.job.kind != self.kind {
            return;
        }
        self.tree = Some(grown.tree);
        self.is_growing = grown.is_growing;
        // Each job names the same polygons again, and the picture need not be redrawn for that.
        self.small = self.small.take().or(grown.small);
        if let Some(path) = grown.found
            && grown.job.point_to_locate == self.point_to_locate
        {
            self.point_to_locate = None;
            self.reveal(&path);
        }
    }
}
