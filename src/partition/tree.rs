//! A tree of ever smaller regions of space, which grows only where someone looks.
//!
//! A node holds its polygons undivided until it is asked for its children. So the top of a huge model's tree is there
//! at once, and the deep levels cost nothing until they are drawn or browsed.

use std::sync::{Mutex, OnceLock, PoisonError};

use glam::{DVec3, Vec3};

use super::piece::Piece;
use super::{bsp, octree};
use crate::camera::View;
use crate::geometry::{Aabb, Plane, Side};
use crate::scene::Scene;

/// About half a gigabyte of nodes and split polygons.
const MOST_GROWTH: usize = 2_000_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum TreeKind {
    #[default]
    Bsp,
    Octree,
}

pub(crate) struct Tree {
    pub kind: TreeKind,
    pub root: Node,
    figures: Mutex<TreeStats>,
}

/// Of the tree as far as it has grown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct TreeStats {
    pub polygons_in: usize,
    pub splits: usize,
    pub nodes: usize,
    pub depth: usize,
    /// The polygons that have reached the node where they stay.
    pub settled: usize,
}

pub(crate) struct Node {
    /// How many it was given, for itself and all below it.
    pub polygons: usize,
    pub bounds: Aabb,
    /// The root's is 1.
    pub depth: usize,
    undivided: Mutex<Vec<Piece>>,
    division: OnceLock<Division>,
}

pub(crate) struct Division {
    pub divider: Divider,
    /// The polygons that stay at this node.
    pub kept: Vec<Piece>,
    pub children: Vec<(Branch, Node)>,
    pub splits: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Divider {
    /// `triangle` is the one whose plane it is, if any.
    Plane {
        plane: Plane,
        triangle: Option<u32>,
    },
    Octants {
        centre: Vec3,
    },
    Leaf,
}

/// Which child of its parent a node is. A list of these is a path from the root.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Branch {
    Front,
    Back,
    /// Bit `i` is set for the greater half along axis `i`.
    Octant(u8),
}

impl From<Side> for Branch {
    fn from(side: Side) -> Self {
        match side {
            Side::Front => Self::Front,
            Side::Back => Self::Back,
        }
    }
}

impl TreeStats {
    pub fn polygons_out(self) -> usize {
        self.polygons_in + self.splits
    }

    pub fn is_complete(self) -> bool {
        self.settled == self.polygons_out()
    }

    fn record(&mut self, depth: usize, division: &Division) {
        self.splits += division.splits;
        self.nodes += division.children.len();
        self.depth = self.depth.max(depth + usize::from(!division.children.is_empty()));
        self.settled += division.kept.len();
    }
}

impl Node {
    pub(super) fn new(pieces: Vec<Piece>, bounds: Aabb, depth: usize) -> Self {
        Self { polygons: pieces.len(), bounds, depth, undivided: Mutex::new(pieces), division: OnceLock::new() }
    }

    /// Its division, if that has been made. This never waits.
    pub fn division(&self) -> Option<&Division> {
        self.division.get()
    }
}

impl Division {
    pub(super) fn leaf(kept: Vec<Piece>) -> Self {
        Self { divider: Divider::Leaf, kept, children: Vec::new(), splits: 0 }
    }

    pub fn child(&self, wanted: Branch) -> Option<&Node> {
        self.children.iter().find(|(branch, _)| *branch == wanted).map(|(_, node)| node)
    }
}

/// Without this, dropping a deep tree would recurse as deep.
impl Drop for Division {
    fn drop(&mut self) {
        while let Some((_, mut node)) = self.children.pop() {
            if let Some(mut below) = node.division.take() {
                self.children.append(&mut below.children);
            }
        }
    }
}

impl Tree {
    pub(super) fn new(kind: TreeKind, scene: &Scene) -> Self {
        let count = scene.triangles.len();
        let bounds = if kind == TreeKind::Octree { octree::cube_around(scene.bounds) } else { scene.bounds };
        let nodes = count.min(1);
        let figures = Mutex::new(TreeStats { polygons_in: count, nodes, depth: nodes, ..TreeStats::default() });
        Self { kind, root: Node::new((0..count as u32).map(Piece::whole).collect(), bounds, 1), figures }
    }

    pub fn stats(&self) -> TreeStats {
        *self.figures.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn is_overgrown(&self) -> bool {
        self.growth() > MOST_GROWTH
    }

    fn growth(&self) -> usize {
        let figures = self.stats();
        figures.nodes + figures.splits
    }

    /// A node's division, made now if need be.
    pub fn divide<'a>(&self, node: &'a Node, scene: &Scene) -> &'a Division {
        node.division.get_or_init(|| {
            let pieces = std::mem::take(&mut *node.undivided.lock().unwrap_or_else(PoisonError::into_inner));
            let division = match self.kind {
                TreeKind::Bsp => bsp::divide(pieces, node, scene),
                TreeKind::Octree => octree::divide(pieces, node, scene),
            };
            self.figures.lock().unwrap_or_else(PoisonError::into_inner).record(node.depth, &division);
            division
        })
    }

    /// The node at the end of a path, if the tree has grown that far.
    pub fn node(&self, path: &[Branch]) -> Option<&Node> {
        path.iter().try_fold(&self.root, |node, &branch| node.division()?.child(branch))
    }

    /// Nodes and their paths, each parent just before its children. `is_open` says whether to list a node's children.
    pub fn outline<'a>(&'a self, mut is_open: impl FnMut(&[Branch], &'a Node) -> bool) -> Vec<(Vec<Branch>, &'a Node)> {
        let (mut listed, mut pending) = (Vec::new(), vec![(Vec::new(), &self.root)]);
        while let Some((path, node)) = pending.pop().filter(|(_, node)| node.polygons > 0) {
            let division = is_open(&path, node).then(|| node.division()).flatten();
            let children = division.into_iter().flat_map(|division| division.children.iter().rev());
            pending.extend(children.map(|(branch, child)| ([&path[..], &[*branch]].concat(), child)));
            listed.push((path, node));
        }
        listed
    }

    /// Grows the whole tree, upper levels first, while `go_on` says to and half of the budget is left.
    pub fn grow(&self, scene: &Scene, mut go_on: impl FnMut() -> bool) {
        let mut queue = std::collections::VecDeque::from([&self.root]);
        while let Some(node) = queue.pop_front().filter(|_| self.growth() < MOST_GROWTH / 2 && go_on()) {
            queue.extend(self.divide(node, scene).children.iter().map(|(_, child)| child));
        }
    }

    /// The path to the node that keeps the piece of `triangle` in which `point` lies.
    pub fn locate(&self, triangle: u32, point: DVec3, scene: &Scene) -> Option<Vec<Branch>> {
        let (point, margin) = (point.as_vec3(), scene.radius() as f32 * 1e-5);
        let mut pending = vec![(&self.root, Vec::new())];
        while let Some((node, path)) = pending.pop() {
            let division = self.divide(node, scene);
            if division.kept.iter().any(|piece| piece.triangle == triangle) {
                return Some(path);
            }
            let mut children: Vec<_> =
                division.children.iter().filter(|(_, child)| child.bounds.grown(margin).contains(point)).collect();
            // The point's own side goes on the stack last, to be searched first.
            children.sort_by_key(|(branch, _)| division.divider.branch_of(point.as_dvec3()) == Some(*branch));
            pending.extend(children.into_iter().map(|(branch, child)| (child, [&path[..], &[*branch]].concat())));
        }
        None
    }

    /// The figures of a whole tree, which is dropped branch by branch as it is counted.
    /// There are none if it splits its polygons more than `most_splits` times.
    pub fn survey(kind: TreeKind, scene: &Scene, most_splits: usize) -> Option<TreeStats> {
        let mut tree = Self::new(kind, scene);
        let mut pending = vec![std::mem::replace(&mut tree.root, Node::new(Vec::new(), Aabb::EMPTY, 1))];
        while let Some(mut node) = pending.pop() {
            tree.divide(&node, scene);
            pending.extend(node.division.get_mut()?.children.drain(..).map(|(_, child)| child));
            if tree.stats().splits > most_splits {
                return None;
            }
        }
        Some(tree.stats())
    }
}

impl Divider {
    /// The child on whose side the eye is.
    pub fn branch_of_eye(self, view: &View) -> Option<Branch> {
        match self {
            Self::Plane { plane, .. } => Some(if view.eye_height(plane) >= 0.0 { Branch::Front } else { Branch::Back }),
            other => other.branch_of(view.eye),
        }
    }

    /// The child in whose region a point lies.
    pub fn branch_of(self, point: DVec3) -> Option<Branch> {
        match self {
            Self::Plane { plane, .. } => Some(if plane.height(point) >= 0.0 { Branch::Front } else { Branch::Back }),
            Self::Octants { centre } => Some(Branch::Octant(point.cmpge(centre.as_dvec3()).bitmask() as u8)),
            Self::Leaf => None,
        }
    }
}
