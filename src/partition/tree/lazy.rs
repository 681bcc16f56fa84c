//! A tree that grows only where someone looks.
//!
//! A node holds its polygons undivided until it is asked for its children. So the top of a huge model's tree is there
//! at once, and the deep levels cost nothing until they are drawn or browsed.

use std::sync::{Mutex, PoisonError};

use super::node::{Division, Node};
use super::piece::PieceList;
use super::{bsp, octree};
use crate::scene::Scene;

/// About half a gigabyte of nodes and split polygons.
pub(super) const MOST_GROWTH: usize = 2_000_000;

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
    pub(in crate::partition) fn new(kind: TreeKind, scene: &Scene) -> Self {
        let bounds = match kind {
            TreeKind::Bsp => scene.bounds,
            TreeKind::Octree => octree::cube_around(scene.bounds),
        };
        let root = Node::new(PieceList::whole(scene.triangles.len()), bounds, 1, scene);
        let polygons_in = root.polygons;
        // A root with nothing in it does not count.
        let nodes = polygons_in.min(1);
        let stats = TreeStats { polygons_in, nodes, depth: nodes, ..TreeStats::default() };
        Self { kind, root, stats: Mutex::new(stats) }
    }

    /// A node's division, made now if need be.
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

    pub(in crate::partition) fn is_overgrown(&self) -> bool {
        self.growth() > MOST_GROWTH
    }

    /// Its nodes and splits, which are what takes time and room.
    pub fn growth(&self) -> usize {
        let stats = self.stats();
        stats.nodes + stats.triangle_splits
    }
}

/// Of the tree as far as it has grown. Its polygons are the file's faces, however many triangles each has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct TreeStats {
    pub polygons_in: usize,
    pub splits: usize,
    /// These are what takes up room.
    pub(super) triangle_splits: usize,
    pub nodes: usize,
    pub depth: usize,
    /// The polygons that have reached the node where they stay.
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
