//! The part of space that one node of a tree divides, and the colour of each of its halves or eighths.

use glam::DVec3;

use super::theme;
use crate::colour::Rgb;
use crate::geometry::Aabb;
use crate::partition::{Branch, Divider, Tree};
use crate::scene::Scene;

pub(in crate::app) struct Region {
    /// Of the node's polygons.
    pub bounds: Aabb,
    /// Each divider above the node, and the way taken at it.
    way_down: Vec<(Divider, Branch)>,
    divider: Divider,
    /// A point from the depth buffer is only this close to its surface.
    thickness: f64,
}

impl Region {
    pub fn of(tree: &Tree, path: &[Branch], scene: &Scene) -> Self {
        let divider = |length: usize| {
            tree.node(&path[..length])
                .and_then(|node| node.division())
                .map_or(Divider::Leaf, |division| division.divider)
        };
        Self {
            bounds: tree.node(path).unwrap_or(&tree.root).bounds,
            way_down: path.iter().enumerate().map(|(length, &branch)| (divider(length), branch)).collect(),
            divider: divider(path.len()),
            thickness: scene.radius() * 2e-5,
        }
    }

    /// None outside the region.
    pub fn colour_at(&self, point: DVec3) -> Option<Rgb> {
        let is_on =
            |divider| matches!(divider, Divider::Plane { plane, .. } if plane.height(point).abs() < self.thickness);
        let is_inside =
            self.way_down.iter().all(|&(divider, branch)| divider.branch_of(point) == Some(branch) && !is_on(divider));
        is_inside.then(|| match self.divider.branch_of(point).filter(|_| !is_on(self.divider)) {
            Some(Branch::Front) => theme::FRONT,
            Some(Branch::Back) => theme::BACK,
            Some(Branch::Octant(octant)) => colorous::SET1[usize::from(octant)].into_array(),
            None => theme::ON_PLANE,
        })
    }
}
