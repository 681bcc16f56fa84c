//! The order in which a BSP tree's nodes are drawn.

use std::collections::HashMap;

use crate::camera::View;
use crate::partition::{Branch, Division, Node, Tree};
use crate::scene::Scene;
use crate::visibility::{BspVisitor, traverse_far_to_near};

/// For the path to each node, when its own polygons are drawn, counting from 1.
pub(crate) type DrawingOrder = HashMap<Vec<Branch>, usize>;

pub(crate) fn drawing_order(tree: &Tree, scene: &Scene, view: &View, levels: usize) -> DrawingOrder {
    let mut numbering = Numbering { levels, order: DrawingOrder::new() };
    traverse_far_to_near(tree, scene, view, &mut numbering);
    numbering.order
}

/// Numbers the nodes of the first so many levels as it comes to them.
struct Numbering {
    levels: usize,
    order: DrawingOrder,
}

impl BspVisitor for Numbering {
    fn enters(&mut self, node: &Node, _: &[Branch]) -> bool {
        node.depth <= self.levels
    }

    fn visit(&mut self, _: &Division, path: &[Branch]) {
        self.order.insert(path.to_vec(), self.order.len() + 1);
    }
}
