//! The part of space that one node of a tree divides, and the colour of each of its halves or eighths.

use glam::DVec3;

use super::palette;
use crate::colour::Rgb;
use crate::geometry::Aabb;
use crate::partition::{Branch, Divider, Tree};
use crate::scene::Scene;

#[derive(Clone, PartialEq)]
pub(crate) struct NodeRegion {
    /// Of the node's polygons.
    pub bounds: Aabb,
    /// Each divider above the node, and the way taken at it.
    way_down: Vec<(Divider, Branch)>,
    divider: Divider,
    /// A point from the depth buffer is only this close to its surface.
    thickness: f64,
}

impl NodeRegion {
    pub fn of(tree: &Tree, path: &[Branch], scene: &Scene) -> Self {
        let way_down = (0..path.len()).map(|length| (divider_at(tree, &path[..length]), path[length]));
        Self {
            bounds: tree.node(path).unwrap_or(&tree.root).bounds,
            way_down: way_down.collect(),
            divider: divider_at(tree, path),
            thickness: scene.radius() * 2e-5,
        }
    }

    /// None outside the region.
    pub fn colour_at(&self, point: DVec3) -> Option<Rgb> {
        let is_inside = self.way_down.iter().all(|&(divider, branch)| self.branch_of(point, divider) == Some(branch));
        let is_in_its_cube = matches!(self.divider, Divider::Plane { .. })
            || self.bounds.grown(self.thickness as f32).contains(point.as_vec3());
        if !is_inside || !is_in_its_cube {
            return None;
        }
        Some(match self.branch_of(point, self.divider) {
            Some(Branch::Front) => palette::FRONT,
            Some(Branch::Back) => palette::BACK,
            Some(Branch::Octant(octant)) => colorous::SET1[usize::from(octant)].into_array(),
            None => palette::ON_PLANE,
        })
    }

    /// None for a point on the divider itself.
    fn branch_of(&self, point: DVec3, divider: Divider) -> Option<Branch> {
        match divider {
            Divider::Plane { plane, .. } if plane.height(point).abs() < self.thickness => None,
            _ => divider.branch_of(point),
        }
    }
}

fn divider_at(tree: &Tree, path: &[Branch]) -> Divider {
    let division = tree.node(path).and_then(|node| node.division());
    division.map_or(Divider::Leaf, |division| division.divider)
}
