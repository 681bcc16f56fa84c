//! Builds an octree (Meagher, 1982). Each node cuts its cube into eight equal octants, wherever the polygons lie, until
//! every leaf holds only a few.

use glam::{BVec3, Vec3};

use super::node::{Branch, Divider, Division, Node};
use super::piece::{self, PieceList};
use crate::geometry::{Aabb, Plane};
use crate::scene::Scene;

const MOST_IN_A_LEAF: usize = 32;
/// The depth is limited because, where many polygons meet at a point, no cube is small enough to separate them.
const DEEPEST: usize = 11;

pub(super) fn cube_around(bounds: Aabb) -> Aabb {
    Aabb::around([bounds.centre()]).grown(bounds.size().max_element() / 2.0)
}

pub(super) fn divide(pieces: PieceList, node: &Node, scene: &Scene) -> Division {
    if pieces.len() <= MOST_IN_A_LEAF || node.depth == DEEPEST {
        return Division::leaf(node, &pieces, scene);
    }
    let centre = node.bounds.centre();
    let thickness = piece::thickness_within(node.bounds);
    // Splitting along each axis in turn gives halves, then quarters, then octants.
    let mut regions = vec![(0_u8, pieces)];
    for axis in 0..3 {
        let plane = Plane::across(axis, centre[axis].into());
        for (octant, pieces) in std::mem::take(&mut regions) {
            let mut classified = piece::classify(pieces.iter(), plane, thickness, scene);
            for piece in classified.on {
                classified.front.push(piece);
            }
            regions.push((octant, classified.back));
            regions.push((octant | 1 << axis, classified.front));
        }
        regions.retain(|(_, pieces)| !pieces.is_empty());
    }

    let mut children = Vec::with_capacity(regions.len());
    for (octant, pieces) in regions {
        let cube = octant_of(node.bounds, octant);
        children.push((Branch::Octant(octant), Node::new(pieces, cube, node.depth + 1, scene)));
    }
    Division::new(node, Divider::Octants { centre }, Vec::new(), children, scene)
}

fn octant_of(cube: Aabb, octant: u8) -> Aabb {
    let is_upper = BVec3::from_array([0, 1, 2].map(|axis| octant >> axis & 1 == 1));
    let centre = cube.centre();
    Aabb { min: Vec3::select(is_upper, centre, cube.min), max: Vec3::select(is_upper, cube.max, centre) }
}
