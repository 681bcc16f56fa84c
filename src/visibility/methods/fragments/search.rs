//! Finds the triangles that may hide something, without trying all pairs.
//!
//! The triangles' boxes on the grid are kept in BVHs. What is left of a shape is carried down the trees, and the search
//! ends where nothing is left. So a hidden triangle costs only the few that first cover it, however many are in front.

use glam::{DVec2, Vec3};
use rayon::prelude::*;
use smallvec::SmallVec;

use super::bounds::{Gauge, Reach, TightBounds};
use super::triangle::GridTriangle;
use crate::geometry::{Aabb, BoxNode, BoxTree, ConvexPolygon, Line};
use crate::parallel::CancelToken;
use crate::simd::LANES;

/// Triangles that are this many times larger than the others get a tree of their own, which is searched first. A wall
/// is then hidden by the wall in front of it in one cut, and not by the thousands of small faces in front of both.
const SIZE_RATIO: f64 = 256.0;

pub(super) struct Search<'a> {
    /// There is one tree for each class of size, with the largest triangles' first.
    trees: Vec<Tree>,
    cancel: &'a CancelToken,
}

struct Tree {
    boxes: BoxTree,
    /// The nodes' tighter bounds, level by level from the leaves up.
    tight: Vec<Vec<Option<Box<TightBounds>>>>,
}

/// A shape that can be carried through a search.
pub(super) trait Part {
    /// Returns false only if the shape surely misses the rectangle from `low` to `high`.
    fn may_meet(&self, low: DVec2, high: DVec2) -> bool;

    /// Says if nothing in front of a line can hide any of the shape.
    fn is_behind(&self, line: Line) -> bool;
}

/// What is left of a shape. Only the parts from `first` on may meet the triangle that has been found.
pub(super) struct Parts<'a, T> {
    all: &'a mut Vec<T>,
    first: usize,
}

pub(super) type NewParts<T> = SmallVec<[T; 4]>;

/// What becomes of a part that has been tried against a triangle.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fate {
    Kept,
    /// The new parts take its place.
    Replaced,
}

impl<'a> Search<'a> {
    /// Prepares a search among the triangles that have these indices.
    pub fn among(mut indices: Vec<u32>, triangles: &[GridTriangle], gauge: Gauge, cancel: &'a CancelToken) -> Self {
        let area_of = |index: u32| triangles[index as usize].area();
        let mut sample: Vec<_> = indices.iter().step_by((indices.len() / 1000) | 1).map(|&it| area_of(it)).collect();
        sample.sort_by(f64::total_cmp);
        let mut most_area = sample.get(sample.len() / 2).copied().unwrap_or_default();
        let mut trees = Vec::new();
        while !indices.is_empty() {
            most_area *= SIZE_RATIO;
            let (class, larger): (Vec<_>, _) = indices.par_iter().partition(|&&index| area_of(index) <= most_area);
            let boxes = BoxTree::new(&class, |index| gauge.box_of(&triangles[index as usize]), cancel);
            trees.insert(0, Tree { tight: TightBounds::of_nodes(&boxes, triangles, gauge), boxes });
            indices = larger;
        }
        Self { trees, cancel }
    }

    /// Calls `visit` for each triangle that is within `reach` and may meet one of the `parts`. Those that are
    /// likely to hide the most come first.
    #[inline]
    pub fn run<T: Part>(&self, reach: &Reach, parts: &mut Vec<T>, visit: &mut impl FnMut(usize, Parts<T>)) {
        for tree in &self.trees {
            self.descend(tree, tree.boxes.root(), reach, Parts { all: parts, first: 0 }, visit);
        }
    }

    /// The recursion is only as deep as the tree, which is balanced.
    fn descend<T: Part>(
        &self,
        tree: &Tree,
        node: BoxNode,
        reach: &Reach,
        mut parts: Parts<T>,
        visit: &mut impl FnMut(usize, Parts<T>),
    ) {
        let mut children = [((0, 0), node); LANES];
        let mut count = 0;
        for child in tree.boxes.overlapping_children(node, reach.bounds) {
            children[count] = (rank_of(tree.boxes.bounds(child), reach.bounds), child);
            count += 1;
        }
        children[..count].sort_unstable_by_key(|&(rank, _)| rank);
        for &(_, child) in &children[..count] {
            if parts.is_empty() || self.cancel.is_cancelled() {
                return;
            }
            let tight = child.level.checked_sub(1).and_then(|level| tree.tight[level][child.index].as_deref());
            if tight.is_some_and(|tight| tight.is_beyond(reach)) {
                continue;
            }
            let within = parts.meeting(tree.boxes.bounds(child), tight.map_or(&[], |tight| &tight.hull), reach.bounds);
            if within.is_empty() {
                continue;
            }
            match tree.boxes.item(child) {
                Some(index) => visit(index, within),
                None => self.descend(tree, child, reach, within, visit),
            }
        }
    }
}

/// Gives the order in which boxes are searched: first those that cover most of the shape's own box, `reach`, and among
/// equals the nearest. In a stack of plates that finds the next plate first, which hides nearly all.
#[inline]
fn rank_of(bounds: Aabb, reach: Aabb) -> (i64, i64) {
    let covered = bounds.intersection(reach).size().truncate().element_product();
    (-covered as i64, bounds.min.z as i64)
}

impl<T: Part> Parts<'_, T> {
    pub fn all(&self) -> &[T] {
        self.all
    }

    fn is_empty(&self) -> bool {
        self.first >= self.all.len()
    }

    /// Moves the parts that may meet a node's box and its hull to the end of the list, and returns those. All the parts
    /// lie within `reach`.
    #[inline]
    fn meeting(&mut self, Aabb { min, max }: Aabb, hull: &[Line], reach: Aabb) -> Parts<'_, T> {
        let holds_all = min.truncate().cmple(reach.min.truncate()) & reach.max.truncate().cmple(max.truncate());
        if holds_all.all() && hull.is_empty() {
            return Parts { all: self.all, first: self.first };
        }
        let [low, high] = [min, max].map(|corner: Vec3| corner.truncate().as_dvec2());
        let mut first = self.all.len();
        for index in (self.first..self.all.len()).rev() {
            let part = &self.all[index];
            if part.may_meet(low, high) && !hull.iter().any(|&edge| part.is_behind(edge)) {
                first -= 1;
                if index != first {
                    self.all.swap(index, first);
                }
            }
        }
        Parts { all: self.all, first }
    }

    /// Lets `decide` keep each part, or replace it with any number of new ones. Returns whether any was replaced.
    #[inline]
    pub fn replace(&mut self, mut decide: impl FnMut(&T, &mut NewParts<T>) -> Fate) -> bool {
        let count = self.all.len();
        let mut new = NewParts::new();
        for index in (self.first..count).rev() {
            if decide(&self.all[index], &mut new) == Fate::Replaced {
                self.all.swap_remove(index);
            }
        }
        let has_changed = self.all.len() < count;
        self.all.extend(new);
        has_changed
    }

    /// Drops every part, which ends the search.
    pub fn clear(&mut self) {
        self.all.clear();
    }
}

impl Part for ConvexPolygon {
    #[inline]
    fn may_meet(&self, low: DVec2, high: DVec2) -> bool {
        let [least, greatest] = self.bounds();
        least.cmple(high).all()
            && low.cmple(greatest).all()
            && self.lines().all(|edge| edge.greatest_height(low, high) >= 0.0)
    }

    #[inline]
    fn is_behind(&self, line: Line) -> bool {
        self.corners().all(|corner| line.height(corner) <= 0.0)
    }
}
