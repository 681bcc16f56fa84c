//! The BSP tree and the octree. Both divide space into ever smaller regions, and split the polygons that cross a
//! boundary. They differ only in how a node is divided, which is in `bsp` and `octree`.
//!
//! A tree is built lazily: a node holds its polygons undivided until it is asked for its children. So the top of a huge
//! model's tree is ready at once, and the deep levels cost nothing until they are drawn or browsed.

mod bsp;
mod node;
mod octree;
mod piece;

use std::collections::VecDeque;
use std::sync::{Mutex, PoisonError};

use glam::DVec3;

use crate::geometry::Aabb;
use crate::scene::Scene;
use piece::PieceList;

pub(crate) use node::{Branch, Divider, Division, Node};
pub(crate) use piece::{Cut, Piece};

/// A tree's memory budget, in nodes and splits. It comes to about half a gigabyte.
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
    stats: Mutex<TreeStats>,
}

impl Tree {
    pub(super) fn new(kind: TreeKind, scene: &Scene) -> Self {
        let bounds = match kind {
            TreeKind::Bsp => scene.bounds,
            TreeKind::Octree => octree::cube_around(scene.bounds),
        };
        let root = Node::new(PieceList::whole(scene.triangles.len()), bounds, 1, scene);
        let polygons_in = root.polygons;
        // An empty root does not count as a node.
        let nodes = polygons_in.min(1);
        let stats = TreeStats { polygons_in, nodes, depth: nodes, ..TreeStats::default() };
        Self { kind, root, stats: Mutex::new(stats) }
    }

    /// Returns a node's division, which is computed on first use.
    pub fn divide<'a>(&self, node: &'a Node, scene: &Scene) -> &'a Division {
        node.divide_once(|pieces| {
            let triangles_in = pieces.len();
            let division = match self.kind {
                TreeKind::Bsp => bsp::divide(&pieces, node, scene),
                TreeKind::Octree => octree::divide(pieces, node, scene),
            };
            self.stats.lock().unwrap_or_else(PoisonError::into_inner).record(node.depth, triangles_in, &division);
            division
        })
    }

    pub fn stats(&self) -> TreeStats {
        *self.stats.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn is_overgrown(&self) -> bool {
        self.growth() > MOST_GROWTH
    }

    /// Returns the number of nodes and triangle splits, which measures the tree's cost in time and memory.
    pub fn growth(&self) -> usize {
        let stats = self.stats();
        stats.nodes + stats.triangle_splits
    }
}

/// The statistics of a tree as far as it has grown. A polygon is a face of the file, however many triangles it has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct TreeStats {
    pub polygons_in: usize,
    pub splits: usize,
    /// The number of splits counted by triangle, which is what takes memory.
    triangle_splits: usize,
    pub nodes: usize,
    pub depth: usize,
    /// The number of polygons that have reached their final node.
    pub settled: usize,
}

impl TreeStats {
    pub fn polygons_out(self) -> usize {
        self.polygons_in + self.splits
    }

    pub fn is_complete(self) -> bool {
        self.settled == self.polygons_out()
    }

    fn record(&mut self, depth: usize, triangles_in: usize, division: &Division) {
        self.splits += division.splits as usize;
        self.triangle_splits += division.triangles() - triangles_in;
        self.nodes += division.children.len();
        self.settled += division.polygons_kept as usize;
        let deepest = if division.children.is_empty() { depth } else { depth + 1 };
        self.depth = self.depth.max(deepest);
    }
}

/// Rounding may leave a point outside its node's box by this fraction of the scene's radius.
const ROUNDING: f32 = 1e-5;

impl Tree {
    /// Returns the node at the end of a path, if the tree has grown that far.
    pub fn node(&self, path: &[Branch]) -> Option<&Node> {
        path.iter().try_fold(&self.root, |node, &branch| node.division()?.child(branch))
    }

    /// Lists the nodes with their paths, in pre-order. `is_open` says whether to list a node's children.
    pub fn outline<'a>(&'a self, mut is_open: impl FnMut(&[Branch], &'a Node) -> bool) -> Vec<(Vec<Branch>, &'a Node)> {
        let mut listed = Vec::new();
        if self.root.polygons == 0 {
            return listed;
        }
        let mut stack = vec![(Vec::new(), &self.root)];
        while let Some((path, node)) = stack.pop() {
            if is_open(&path, node)
                && let Some(division) = node.division()
            {
                for (branch, child) in division.children.iter().rev() {
                    stack.push((extended(&path, *branch), child));
                }
            }
            listed.push((path, node));
        }
        listed
    }

    /// Grows the whole tree breadth first, until `go_on` returns false or half of the memory budget is used.
    pub fn grow(&self, scene: &Scene, mut go_on: impl FnMut() -> bool) {
        let mut queue = VecDeque::from([&self.root]);
        while let Some(node) = queue.pop_front() {
            if self.growth() >= MOST_GROWTH / 2 || !go_on() {
                return;
            }
            queue.extend(self.divide(node, scene).children.iter().map(|(_, child)| child));
        }
    }

    /// Returns the path to the node that keeps the piece of `triangle` in which `point` lies.
    pub fn locate(&self, triangle: u32, point: DVec3, scene: &Scene) -> Option<Vec<Branch>> {
        let point = point.as_vec3();
        let margin = scene.radius() as f32 * ROUNDING;
        let mut stack = vec![(Vec::new(), &self.root)];
        while let Some((path, node)) = stack.pop() {
            let division = self.divide(node, scene);
            if division.kept.iter().any(|piece| piece.triangle == triangle) {
                return Some(path);
            }
            // The point's own side goes on the stack last, to be searched first.
            let own_side = division.divider.branch_of(point.as_dvec3());
            let mut children: Vec<_> = division.children.iter().collect();
            children.sort_by_key(|(branch, _)| Some(*branch) == own_side);
            for (branch, child) in children {
                if child.bounds.grown(margin).contains(point) {
                    stack.push((extended(&path, *branch), child));
                }
            }
        }
        None
    }

    /// Builds a whole tree to find its statistics, and frees each node once it is counted. Returns `None` if the tree
    /// splits triangles more than `most_splits` times.
    pub fn survey(kind: TreeKind, scene: &Scene, most_splits: usize) -> Option<TreeStats> {
        let mut tree = Self::new(kind, scene);
        let root = std::mem::replace(&mut tree.root, Node::new(PieceList::default(), Aabb::EMPTY, 1, scene));
        let mut stack = vec![root];
        while let Some(mut node) = stack.pop() {
            tree.divide(&node, scene);
            if tree.stats().triangle_splits > most_splits {
                return None;
            }
            stack.extend(node.division.get_mut()?.children.drain(..).map(|(_, child)| child));
        }
        Some(tree.stats())
    }
}

fn extended(path: &[Branch], branch: Branch) -> Vec<Branch> {
    [path, &[branch]].concat()
}
