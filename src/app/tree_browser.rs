//! Browsing a BSP tree or an octree. Only unfolded nodes are ever listed, so its size does not matter.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::action::ListAction;
use super::list::Place;
use super::work::{Shared, TreeJob};
use crate::partition::{Branch, Node, Tree, TreeKind, World};
use crate::pick::SurfacePoint;

/// A tree of so few polygons begins wholly unfolded.
const FEW_POLYGONS: usize = 40;

#[derive(Default)]
pub(super) struct TreeBrowser {
    pub kind: TreeKind,
    pub tree: Option<Arc<Tree>>,
    pub cursor: Vec<Branch>,
    pub top: usize,
    identity: Arc<()>,
    folds: Folds,
    /// A picked point whose node is still being looked for.
    sought: Option<SurfacePoint>,
}

/// Whether each node is unfolded, where that is not as it began.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Folds(BTreeMap<Vec<Branch>, bool>);

pub(super) struct Row<'a> {
    pub path: Vec<Branch>,
    pub node: &'a Node,
    pub is_open: bool,
}

impl Folds {
    /// The rows of the list. `prepare` is given each node before its children are looked at.
    pub fn rows<'a>(&self, tree: &'a Tree, mut prepare: impl FnMut(&'a Node)) -> Vec<Row<'a>> {
        let levels_open = match tree.kind {
            _ if tree.root.polygons <= FEW_POLYGONS => usize::MAX,
            TreeKind::Bsp => 3,
            TreeKind::Octree => 1,
        };
        let is_open = |path: &[Branch]| self.0.get(path).copied().unwrap_or(path.len() < levels_open);
        let listed = tree.outline(|path, node| {
            prepare(node);
            is_open(path)
        });
        listed.into_iter().map(|(path, node)| Row { is_open: is_open(&path), path, node }).collect()
    }
}

impl TreeBrowser {
    pub fn of(kind: TreeKind) -> Self {
        Self { kind, ..Self::default() }
    }

    pub fn rows(&self) -> Vec<Row<'_>> {
        self.tree.as_ref().map(|tree| self.folds.rows(tree, |_| {})).unwrap_or_default()
    }

    pub fn place(&self) -> Place {
        let rows = self.rows();
        Place { rows: rows.len(), cursor: rows.iter().position(|row| row.path == self.cursor), top: self.top }
    }

    pub fn browse(&mut self, action: ListAction) {
        let (rows, place) = (self.rows(), self.place());
        let Some(row) = place.cursor.map(|cursor| &rows[cursor]) else { return self.cursor.clear() };
        let has_children = row.node.division().is_none_or(|division| !division.children.is_empty());
        let is_open = row.is_open && has_children;
        match action {
            ListAction::Move(distance) => {
                self.cursor = place.row_after(distance).map(|index| rows[index].path.clone()).unwrap_or_default()
            }
            ListAction::Open if is_open => self.browse(ListAction::Move(1)),
            ListAction::Close if !is_open => drop(self.cursor.pop()),
            ListAction::Open | ListAction::Close | ListAction::Toggle => {
                self.folds.0.insert(self.cursor.clone(), !is_open);
            }
        }
    }

    /// Selects a node, and unfolds the way to it and nothing else.
    pub fn reveal(&mut self, path: &[Branch]) {
        self.folds = Folds((0..path.len()).map(|length| (path[..length].to_vec(), true)).collect());
        self.cursor = path.to_vec();
    }

    pub fn seek(&mut self, surface: SurfacePoint) {
        self.sought = Some(surface);
    }

    pub fn job(&self, world: Shared<World>) -> TreeJob {
        TreeJob {
            world,
            kind: self.kind,
            browser: Shared(self.identity.clone()),
            folds: self.folds.clone(),
            sought: self.sought,
        }
    }

    pub fn receive(&mut self, job: &TreeJob, tree: Arc<Tree>, located: Option<Vec<Branch>>) {
        if job.kind != self.kind {
            return;
        }
        self.tree = Some(tree);
        if let Some(path) = located.filter(|_| job.sought == self.sought) {
            self.sought = None;
            self.reveal(&path);
        }
    }
}
