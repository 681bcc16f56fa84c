//! Listing, searching and measuring a tree, for those who want to see it and not to draw by it.

use std::collections::VecDeque;

use glam::DVec3;

use super::lazy::{MOST_GROWTH, Tree, TreeKind, TreeStats};
use super::node::{Branch, Node};
use super::piece::PieceList;
use crate::geometry::Aabb;
use crate::scene::Scene;

/// As a fraction of the scene's radius: how far outside its node's box rounding may leave a point.
const ROUNDING: f32 = 1e-5;

impl Tree {
    /// The node at the end of a path, if the tree has grown that far.
    pub fn node(&self, path: &[Branch]) -> Option<&Node> {
        let mut node = &self.root;
        for &branch in path {
            node = node.division()?.child(branch)?;
        }
        Some(node)
    }

    /// Nodes and their paths, each parent just before its children. `is_open` says whether to list a node's children.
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

    /// Grows the whole tree, upper levels first, while `go_on` says to and half of the budget is left.
    pub fn grow(&self, scene: &Scene, mut go_on: impl FnMut() -> bool) {
        let mut queue = VecDeque::from([&self.root]);
        while let Some(node) = queue.pop_front() {
            if self.growth() >= MOST_GROWTH / 2 || !go_on() {
                return;
            }
            for (_, child) in &self.divide(node, scene).children {
                queue.push_back(child);
            }
        }
    }

    /// The path to the node that keeps the piece of `triangle` in which `point` lies.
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

    /// The figures of a whole tree, which is dropped branch by branch as it is counted.
    /// There are none if it splits its triangles more than `most_splits` times.
    pub fn survey(kind: TreeKind, scene: &Scene, most_splits: usize) -> Option<TreeStats> {
        let mut tree = Self::new(kind, scene);
        let root = std::mem::replace(&mut tree.root, Node::new(PieceList::default(), Aabb::EMPTY, 1, scene));
        let mut stack = vec![root];
        while let Some(mut node) = stack.pop() {
            tree.divide(&node, scene);
            if tree.stats().triangle_splits > most_splits {
                return None;
            }
            for (_, child) in node.division.get_mut()?.children.drain(..) {
                stack.push(child);
            }
        }
        Some(tree.stats())
    }
}

fn extended(path: &[Branch], branch: Branch) -> Vec<Branch> {
    [path, &[branch]].concat()
}
