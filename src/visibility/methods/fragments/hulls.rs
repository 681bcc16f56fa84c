//! Convex hulls for the BVH nodes whose boxes say too little.
//!
//! A CAD program tessellates a cylinder into long slivers, whose boxes all lie on each other, and a stack of plates is no
//! better. Such a node also keeps the longest edges of its convex hull. Whatever is behind one of those misses the node.

use glam::DVec2;
use rayon::prelude::*;

use super::triangle::GridTriangle;
use crate::geometry::{Aabb, BoxNode, BoxTree, Line, convex_hull, edges_of};
use crate::simd::LANES;

/// A node gets a hull if its triangles' boxes would cover its own box this many times. In a scan they cover it twice.
const MOST_COVERINGS: f64 = 5.0;
const MOST_EDGES: usize = 4;

/// The edges of each node's hull, level by level from the leaves up. Most nodes have none.
pub(super) struct Hulls(Vec<Vec<Box<[Line]>>>);

/// What a node's parent needs to know of it.
struct Summary {
    /// The corners of the node's hull. The list is empty if its box serves.
    corners: Vec<DVec2>,
    area_of_boxes: f64,
}

impl Hulls {
    pub fn of(tree: &BoxTree, triangles: &[GridTriangle]) -> Self {
        let mut levels = Vec::new();
        let mut below: Vec<Summary> = Vec::new();
        for (size, level) in tree.node_sizes().zip(1..) {
            let summarise = |index: usize| {
                let children = tree.children(BoxNode { level, index }).map(|index| BoxNode { level: level - 1, index });
                let area_in = |child| match tree.item(child) {
                    Some(_) => area_of(tree.bounds(child)),
                    None => below[child.index].area_of_boxes,
                };
                let corners_of = |child| match tree.item(child) {
                    Some(item) => triangles[item].places().to_vec(),
                    None if below[child.index].corners.is_empty() => corners_of_box(tree.bounds(child)),
                    None => below[child.index].corners.clone(),
                };
                let area_of_boxes = children.clone().map(area_in).sum();
                let is_loose = area_of_boxes > MOST_COVERINGS * area_of(tree.bounds(BoxNode { level, index }));
                let corners = if is_loose { convex_hull(children.flat_map(corners_of).collect()) } else { Vec::new() };
                Summary { corners, area_of_boxes }
            };
            let nodes = (0..tree.items().len().div_ceil(size)).into_par_iter().with_min_len(LANES * 64);
            below = nodes.map(summarise).collect();
            levels.push(below.iter().map(|node| longest_edges(&node.corners)).collect());
        }
        Self(levels)
    }

    #[inline]
    pub fn edges_of(&self, node: BoxNode) -> &[Line] {
        node.level.checked_sub(1).map_or(&[], |level| &self.0[level][node.index])
    }
}

fn area_of(bounds: Aabb) -> f64 {
    bounds.size().truncate().as_dvec2().element_product()
}

fn corners_of_box(bounds: Aabb) -> Vec<DVec2> {
    bounds.corners()[..4].iter().map(|corner| corner.truncate().as_dvec2()).collect()
}

fn longest_edges(corners: &[DVec2]) -> Box<[Line]> {
    let mut edges: Vec<_> = edges_of(corners).collect();
    edges.sort_by(|[a, b], [c, d]| c.distance_squared(*d).total_cmp(&a.distance_squared(*b)));
    edges.iter().take(MOST_EDGES).map(|&[from, to]| Line::through(from, to)).collect()
}
