//! The region of space that one node of a BSP tree or an octree divides, and the colours of its halves or octants.

use glam::DVec3;

use super::palette;
use crate::colour::Rgb;
use crate::geometry::{Aabb, Plane, Polygon, clip};
use crate::partition::{Branch, Divider, Tree};
use crate::scene::Scene;

#[derive(Clone, PartialEq)]
pub(crate) struct NodeRegion {
    /// The bounding box of the node's polygons.
    pub bounds: Aabb,
    /// Each divider above the node, with the branch taken at it.
    way_down: Vec<(Divider, Branch)>,
    divider: Divider,
    /// The tolerance for lying on a plane. A point that is unprojected from the depth buffer is only this accurate.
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

    /// Returns the colour of the half or octant that holds a point, or `None` outside the region.
    pub fn colour_at(&self, point: DVec3) -> Option<Rgb> {
        let is_inside = self.way_down.iter().all(|&(divider, branch)| self.branch_of(point, divider) == Some(branch));
        let is_in_its_cube = matches!(self.divider, Divider::Plane { .. })
            || self.bounds.grown(self.thickness as f32).contains(point.as_vec3());
        if !is_inside || !is_in_its_cube {
            return None;
        }
        Some(self.branch_of(point, self.divider).map_or(palette::ON_PLANE, colour_of))
    }

    /// Cuts a flat, convex polygon into its parts in each half or octant, and returns each part with its colour.
    pub fn divide(&self, outline: &[DVec3]) -> Vec<(Polygon, Rgb)> {
        let inside = self.part_of(outline);
        let branches = match self.divider {
            Divider::Plane { .. } => vec![Branch::Front, Branch::Back],
            Divider::Octants { .. } => (0..8).map(Branch::Octant).collect(),
            Divider::Leaf => return vec![(inside, palette::ON_PLANE)],
        };
        branches.into_iter().map(|branch| (part_towards(&inside, self.divider, branch), colour_of(branch))).collect()
    }

    /// Returns the segment in which the node's plane crosses a flat, convex polygon, if it does.
    pub fn cut_across(&self, outline: &[DVec3]) -> Option<[DVec3; 2]> {
        let Divider::Plane { plane, .. } = self.divider else { return None };
        let front = part_towards(&self.part_of(outline), self.divider, Branch::Front);
        let mut on_plane = front.into_iter().filter(|&corner| plane.height(corner).abs() < self.thickness);
        Some([on_plane.next()?, on_plane.next()?])
    }

    fn part_of(&self, outline: &[DVec3]) -> Polygon {
        let mut inside = Polygon::from_slice(outline);
        for &(divider, branch) in &self.way_down {
            inside = part_towards(&inside, divider, branch);
        }
        if !matches!(self.divider, Divider::Plane { .. }) {
            inside = part_towards(&inside, Divider::Octants { centre: self.bounds.min }, Branch::Octant(0b111));
            inside = part_towards(&inside, Divider::Octants { centre: self.bounds.max }, Branch::Octant(0));
        }
        inside
    }

    /// Returns `None` for a point on the divider itself.
    fn branch_of(&self, point: DVec3, divider: Divider) -> Option<Branch> {
        match divider {
            Divider::Plane { plane, .. } if plane.height(point).abs() < self.thickness => None,
            _ => divider.branch_of(point),
        }
    }
}

fn colour_of(branch: Branch) -> Rgb {
    match branch {
        Branch::Front => palette::FRONT,
        Branch::Back => palette::BACK,
        Branch::Octant(octant) => colorous::SET1[usize::from(octant)].into_array(),
    }
}

/// Clips a convex polygon to one of a divider's branches.
fn part_towards(outline: &[DVec3], divider: Divider, branch: Branch) -> Polygon {
    let keep = |outline: &[DVec3], plane: Plane, is_front: bool| {
        clip(outline, |corner| if is_front { plane.height(corner) } else { -plane.height(corner) })
    };
    match (divider, branch) {
        (Divider::Plane { plane, .. }, _) => keep(outline, plane, branch == Branch::Front),
        (Divider::Octants { centre }, Branch::Octant(bits)) => (0..3).fold(outline.into(), |inside, axis| {
            keep(&inside, Plane::across(axis, centre[axis].into()), bits >> axis & 1 == 1)
        }),
        _ => outline.into(),
    }
}

fn divider_at(tree: &Tree, path: &[Branch]) -> Divider {
    let division = tree.node(path).and_then(|node| node.division());
    division.map_or(Divider::Leaf, |division| division.divider)
}
