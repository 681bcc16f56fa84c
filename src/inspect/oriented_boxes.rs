//! Oriented bounding boxes (OBBs) for a BVH of slivers, as in OBBTree (Gottschalk, Lin and Manocha, 1996).
//!
//! CAD programs tessellate cylinders, cones and discs into long, thin triangles, whose axis-aligned boxes overlap
//! thousands of others. So each node gets an OBB as well. Even the OBBs all meet at the hub of a triangle fan. But two
//! triangles that share a corner can only cross if the far edge of one meets the other, so a fan also gets an OBB
//! around its rim.

use glam::{DMat3, DVec3};
use rayon::prelude::*;

use super::submesh::Submesh;
use crate::geometry::{BoxNode, BoxTree};

/// OBBs are worth building if the area of the triangles' boxes exceeds their own area by this factor. For a scan, the
/// factor is below 10.
const LOOSEST_ALIGNED_BOXES: f64 = 100.0;
/// An OBB is grown by this fraction of its coordinates, which exceeds any gap between triangles that count as touching.
const MARGIN: f64 = 1e-6;

pub(super) struct OrientedBounds {
    /// The levels match the BVH's, without the level of single triangles.
    levels: Vec<Vec<NodeBounds>>,
}

struct NodeBounds {
    whole: OrientedBox,
    fan: Option<Fan>,
}

struct Fan {
    /// The vertex that all triangles of the fan share.
    hub: u32,
    rim: OrientedBox,
}

struct OrientedBox {
    axes: [DVec3; 3],
    centre: DVec3,
    half_size: DVec3,
}

impl OrientedBounds {
    /// Returns `None` if the BVH's axis-aligned boxes are tight enough.
    pub fn of(tree: &BoxTree, mesh: &Submesh) -> Option<Self> {
        let [mut of_boxes, mut of_triangles] = [0.0; 2];
        // A sample is enough. The stride is odd, so that it samples both triangles of a mesh's quadrilaterals.
        for &triangle in tree.items().iter().step_by((tree.items().len() / 1000) | 1) {
            let [a, b, c] = mesh.corners(triangle as usize);
            let size = a.max(b).max(c) - a.min(b).min(c);
            of_boxes += size.x * size.y + size.y * size.z + size.z * size.x;
            of_triangles += (b - a).cross(c - a).length() / 2.0;
        }
        if of_boxes <= of_triangles * LOOSEST_ALIGNED_BOXES {
            return None;
        }
        let bounds_of = |triangles| NodeBounds::around(triangles, mesh);
        let levels = tree.node_sizes().map(|size| tree.items().par_chunks(size).map(bounds_of).collect());
        Some(Self { levels: levels.collect() })
    }

    pub fn may_meet(&self, leaf: usize, node: BoxNode) -> bool {
        let (one, other) = (&self.levels[0][leaf], &self.levels[node.level - 1][node.index]);
        match (&one.fan, &other.fan) {
            (Some(fan), Some(other_fan)) if fan.hub == other_fan.hub => {
                fan.rim.meets(&other.whole) || other_fan.rim.meets(&one.whole)
            }
            _ => one.whole.meets(&other.whole),
        }
    }
}

impl NodeBounds {
    fn around(triangles: &[u32], mesh: &Submesh) -> Self {
        let vertices_of = |&triangle: &u32| mesh.vertices[triangle as usize];
        let axes = axes_of(mesh.corners(triangles[triangles.len() / 2] as usize));
        let around_all_but = |left_out: Option<u32>| {
            let vertices = triangles.iter().flat_map(vertices_of).filter(|&vertex| Some(vertex) != left_out);
            OrientedBox::around(vertices.map(|vertex| mesh.scene.position(vertex).into()), axes)
        };
        let is_in_all = |vertex: &u32| triangles.iter().all(|triangle| vertices_of(triangle).contains(vertex));
        let hub = vertices_of(&triangles[0]).into_iter().find(is_in_all);
        Self { whole: around_all_but(None), fan: hub.map(|hub| Fan { hub, rim: around_all_but(Some(hub)) }) }
    }
}

/// Returns three axes: along the triangle's longest edge, across that edge, and normal to the triangle.
fn axes_of([a, b, c]: [DVec3; 3]) -> [DVec3; 3] {
    let edges = [b - a, c - b, a - c];
    let longest = edges[DVec3::from_array(edges.map(DVec3::length_squared)).max_position()];
    let along = longest.normalize_or(DVec3::X);
    let across = edges[0].cross(edges[1]).cross(along).try_normalize().unwrap_or(along.any_orthonormal_vector());
    [along, across, along.cross(across)]
}

impl OrientedBox {
    fn around(points: impl Iterator<Item = DVec3>, axes: [DVec3; 3]) -> Self {
        let to_scene = DMat3::from_cols(axes[0], axes[1], axes[2]);
        let mut low = DVec3::INFINITY;
        let mut high = DVec3::NEG_INFINITY;
        for point in points.map(|point| to_scene.transpose() * point) {
            low = low.min(point);
            high = high.max(point);
        }
        let margin = low.abs().max(high.abs()).max_element() * MARGIN;
        Self { axes, centre: to_scene * low.midpoint(high), half_size: (high - low) / 2.0 + margin }
    }

    /// Applies the separating axis test: disjoint boxes are separated along an axis of one, or along the cross product
    /// of an axis of each.
    fn meets(&self, other: &Self) -> bool {
        let between = other.centre - self.centre;
        let separates = |axis: DVec3| between.dot(axis).abs() > self.reach_along(axis) + other.reach_along(axis);
        let crosses = self.axes.iter().flat_map(|&axis| other.axes.map(|other_axis| axis.cross(other_axis)));
        !self.axes.into_iter().chain(other.axes).chain(crosses).any(separates)
    }

    fn reach_along(&self, direction: DVec3) -> f64 {
        DVec3::from_array(self.axes.map(|axis| axis.dot(direction))).abs().dot(self.half_size)
    }
}
