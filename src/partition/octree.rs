//! The octree: a cube is cut into eight equal ones, whatever is in it, until each holds few polygons.

use glam::{BVec3, Vec3};

use super::piece::{self, Piece, Sorted};
use super::tree::{Branch, Divider, Division, Node};
use crate::geometry::{Aabb, Plane};
use crate::scene::Scene;

const MOST_IN_A_LEAF: usize = 32;
/// Where many polygons meet at a point, no cube is small enough to part them.
const DEEPEST: usize = 11;

pub(super) fn cube_around(bounds: Aabb) -> Aabb {
    Aabb::around([bounds.centre()]).grown(bounds.size().max_element() / 2.0)
}

pub(super) fn divide(pieces: Vec<Piece>, node: &Node, scene: &Scene) -> Division {
    if pieces.len() <= MOST_IN_A_LEAF || node.depth == DEEPEST {
        return Division::leaf(pieces);
    }
    let (Aabb { min, max }, centre) = (node.bounds, node.bounds.centre());
    let (mut parts, mut all_splits) = (vec![(0_u8, pieces)], 0);
    for axis in 0..3 {
        let plane = Plane::across(axis, centre[axis].into());
        for (octant, pieces) in std::mem::take(&mut parts) {
            let Sorted { mut front, back, on, splits } =
                piece::sort(pieces, plane, piece::thickness_within(node.bounds), scene);
            front.extend(on);
            all_splits += splits;
            parts
                .extend([(octant, back), (octant | 1 << axis, front)].into_iter().filter(|(_, part)| !part.is_empty()));
        }
    }
    let child = |(octant, pieces): (u8, _)| {
        let is_upper = BVec3::from_array([0, 1, 2].map(|axis| octant >> axis & 1 == 1));
        let cube = Aabb { min: Vec3::select(is_upper, centre, min), max: Vec3::select(is_upper, max, centre) };
        (Branch::Octant(octant), Node::new(pieces, cube, node.depth + 1))
    };
    let children = parts.into_iter().map(child).collect();
    Division { divider: Divider::Octants { centre }, kept: Vec::new(), children, splits: all_splits }
}
