//! Finds the triangles that may hide something, without trying all pairs.
//!
//! The triangles' boxes on the grid are kept in BVHs. What is left of a shape is carried down the trees, and the search
//! ends where nothing is left. So a hidden triangle costs only the few that first cover it, however many are in front.

use std::ops::RangeInclusive;

use glam::{DVec2, Vec3, vec3};
use rayon::prelude::*;
use smallvec::SmallVec;

use super::grid::Grid;
use super::hulls::Hulls;
use super::triangle::GridTriangle;
use crate::geometry::{Aabb, BoxNode, BoxTree, ConvexPolygon, Line, widest_rounding};
use crate::parallel::CancelToken;
use crate::simd::LANES;

/// Triangles that are this many times larger than the others get a tree of their own, which is searched first. A wall
/// is then hidden by the wall in front of it in one cut, and not by the thousands of small faces in front of both.
const SIZE_RATIO: f64 = 256.0;
/// A box is grown by this many steps of the grid, which is more than narrowing it to `f32` can take off.
const MARGIN: f32 = 8.0;

pub(super) struct Search<'a> {
    /// There is one tree for each class of size, with the largest triangles' first.
    trees: Vec<Tree>,
    cancel: &'a CancelToken,
}

struct Tree {
    boxes: BoxTree,
    hulls: Hulls,
}

/// Makes the boxes of shapes on the grid. Depths are scaled to the grid's size, so that a tree divides by them too.
#[derive(Clone, Copy)]
pub(super) struct BoxMaker {
    depth_scale: f64,
    is_perspective: bool,
    file_precision: f64,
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

impl BoxMaker {
    pub fn for_triangles(triangles: &[GridTriangle], grid: &Grid, file_precision: f64) -> Self {
        let depths = triangles.iter().step_by((triangles.len() / 1000) | 1).map(|triangle| triangle.corners[0].z);
        let spread = depths.clone().fold(f64::MIN, f64::max) - depths.clone().fold(f64::MAX, f64::min);
        let magnitude = depths.map(f64::abs).fold(f64::MIN_POSITIVE.sqrt(), f64::max);
        let depth_scale = Grid::SIDE / 2.0 / spread.max(magnitude * 1e-6);
        Self { depth_scale, is_perspective: grid.view.is_perspective(), file_precision }
    }

    /// Returns a triangle's box. It is deep enough to overlap the box of a coplanar triangle on the same spot.
    #[inline]
    pub fn around(&self, triangle: &GridTriangle) -> Aabb {
        let [a, b, c] = triangle.places();
        let [nearest, farthest] = triangle.depth_range();
        let rounding = widest_rounding(Aabb::around(triangle.in_scene).magnitude().into(), self.file_precision);
        let margin = if self.is_perspective { rounding * nearest * nearest } else { rounding };
        self.spanning([a.min(b).min(c), a.max(b).max(c)], nearest - margin..=farthest + margin)
    }

    #[inline]
    pub fn spanning(&self, [low, high]: [DVec2; 2], depths: RangeInclusive<f64>) -> Aabb {
        let min = low.extend(depths.start() * self.depth_scale).as_vec3();
        let max = high.extend(depths.end() * self.depth_scale).as_vec3();
        let margin = vec3(MARGIN, MARGIN, MARGIN + min.z.abs().max(max.z.abs()) * f32::EPSILON);
        Aabb { min: min - margin, max: max + margin }
    }
}

/// Stretches a box to the eye, so that it overlaps all that may hide its contents.
pub(super) fn towards_the_eye(bounds: Aabb) -> Aabb {
    Aabb { min: bounds.min.with_z(f32::NEG_INFINITY), ..bounds }
}

impl<'a> Search<'a> {
    /// Prepares a search among the triangles that have these indices.
    pub fn among(mut indices: Vec<u32>, triangles: &[GridTriangle], boxes: BoxMaker, cancel: &'a CancelToken) -> Self {
        let area_of = |index: u32| triangles[index as usize].area();
        let mut sample: Vec<_> = indices.iter().step_by((indices.len() / 1000) | 1).map(|&it| area_of(it)).collect();
        sample.sort_by(f64::total_cmp);
        let mut most_area = sample.get(sample.len() / 2).copied().unwrap_or_default();
        let mut trees = Vec::new();
        while !indices.is_empty() {
            most_area *= SIZE_RATIO;
            let (class, larger): (Vec<_>, _) = indices.par_iter().partition(|&&index| area_of(index) <= most_area);
            let boxes = BoxTree::new(&class, |index| boxes.around(&triangles[index as usize]), cancel);
            trees.insert(0, Tree { hulls: Hulls::of(&boxes, triangles), boxes });
            indices = larger;
        }
        Self { trees, cancel }
    }

    /// Calls `visit` for each triangle whose box overlaps `reach` and may meet one of the `parts`. Nearer triangles
    /// mostly come first.
    #[inline]
    pub fn run<T: Part>(&self, reach: Aabb, parts: &mut Vec<T>, visit: &mut impl FnMut(usize, Parts<T>)) {
        for tree in &self.trees {
            self.descend(tree, tree.boxes.root(), reach, Parts { all: parts, first: 0 }, visit);
        }
    }

    /// The recursion is only as deep as the tree, which is balanced.
    fn descend<T: Part>(
        &self,
        tree: &Tree,
        node: BoxNode,
        reach: Aabb,
        mut parts: Parts<T>,
        visit: &mut impl FnMut(usize, Parts<T>),
    ) {
        let mut children = [(0.0, node); LANES];
        let mut count = 0;
        for child in tree.boxes.overlapping_children(node, reach) {
            children[count] = (tree.boxes.bounds(child).min.z, child);
            count += 1;
        }
        children[..count].sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        for &(_, child) in &children[..count] {
            if parts.is_empty() || self.cancel.is_cancelled() {
                return;
            }
            let within = parts.meeting(tree.boxes.bounds(child), tree.hulls.edges_of(child), reach);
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
