//! Finds the solid objects, for which back-face culling cannot change the picture.

use std::ops::ControlFlow;

use glam::DVec3;

use super::submesh::Submesh;
use super::topology::{Facing, Topology};
use crate::data::{Opacity, Run};
use crate::geometry::{BoxTree, triangle_normal};
use crate::parallel::NEVER_CANCELLED;
use crate::scene::Scene;

/// The budget of triangles for all objects together. On more, the proof takes longer than culling would save, since
/// occlusion culling skips most back faces anyway.
const MOST_TRIANGLES_PROVED: usize = 20_000;

/// Returns, for each object, whether it is known to be opaque and made of closed, outward-facing shells that do not
/// intersect themselves.
pub(crate) fn find_solids(scene: &Scene) -> Vec<bool> {
    let mut all_runs = scene.triangles.runs.clone();
    all_runs.sort_by_key(|run| run.object);
    let mut is_solid = vec![false; scene.objects.len()];
    let mut budget = MOST_TRIANGLES_PROVED;
    for runs in all_runs.chunk_by(|a, b| a.object == b.object) {
        let object = runs[0].object;
        let count = scene.object(object).triangles;
        let is_opaque = runs.iter().all(|run| scene.material(run.material).opacity() == Opacity::Opaque);
        if count <= budget && is_opaque {
            budget -= count;
            is_solid[object.index()] = hides_its_back_faces(scene, runs);
        }
    }
    is_solid
}

fn hides_its_back_faces(scene: &Scene, runs: &[Run]) -> bool {
    let topology = Topology::of(Submesh::of(scene, runs));
    let all_face_outwards = topology.shells.iter().all(|shell| shell.facing() == Some(Facing::Outwards));
    topology.faults.is_empty() && all_face_outwards && !may_cross_itself(&topology)
}

/// Without this limit, many long triangles side by side would take quadratic time.
const MOST_NEIGHBOURS_EACH: usize = 300;
/// Two adjacent triangles are folded flat onto each other if the cosine between their normals is below this.
const FOLDED: f64 = -0.9999;

struct PreparedTriangle {
    vertices: [u32; 3],
    corners: [DVec3; 3],
    normal: DVec3,
}

/// Tests conservatively whether any shell intersects itself. It uses no tolerance, and answers yes when in doubt.
fn may_cross_itself(Topology { mesh, shell_of, .. }: &Topology) -> bool {
    let prepare = |triangle| {
        let corners = mesh.corners(triangle);
        PreparedTriangle { vertices: mesh.vertices[triangle], corners, normal: triangle_normal(corners) }
    };
    let prepared: Vec<_> = (0..mesh.len()).map(prepare).collect();
    let bounds_of = |triangle| mesh.bounds(triangle as usize).grown_by_rounding();
    let tree = BoxTree::new(&Vec::from_iter(0..mesh.len() as u32), bounds_of, &NEVER_CANCELLED);

    let mut work_left = MOST_NEIGHBOURS_EACH * mesh.len();
    let mut compare = |one: usize, other: usize| {
        if work_left == 0 || (shell_of[one] == shell_of[other] && prepared[one].crosses(&prepared[other])) {
            return ControlFlow::Break(());
        }
        work_left -= 1;
        ControlFlow::Continue(())
    };
    tree.leaves().any(|leaf| tree.visit_pairs(leaf, |_| true, &mut compare).is_break())
}

impl PreparedTriangle {
    /// Two triangles intersect if an edge of one passes through the other.
    fn crosses(&self, other: &Self) -> bool {
        let shared = self.vertices.iter().filter(|vertex| other.vertices.contains(vertex)).count();
        if shared >= 2 {
            return self.normal.dot(other.normal) < FOLDED * self.normal.length() * other.normal.length();
        }
        self.has_an_edge_through(other) || other.has_an_edge_through(self)
    }

    fn has_an_edge_through(&self, other: &Self) -> bool {
        let heights = self.corners.map(|corner| other.normal.dot(corner - other.corners[0]));
        let is_shared = self.vertices.map(|vertex| other.vertices.contains(&vertex));
        [[0, 1], [1, 2], [2, 0]].into_iter().any(|[from, to]| {
            let meets_plane = heights[from] * heights[to] <= 0.0 && heights[from] != heights[to];
            meets_plane && !is_shared[from] && !is_shared[to] && other.is_met_by(self.corners[from], self.corners[to])
        })
    }

    /// The line through two points hits the triangle if it passes all three edges on the same side.
    fn is_met_by(&self, from: DVec3, to: DVec3) -> bool {
        let [a, b, c] = self.corners.map(|corner| corner - from);
        let sides = DVec3::from_array([a.cross(b), b.cross(c), c.cross(a)].map(|normal| normal.dot(to - from)));
        sides.min_element() >= 0.0 || sides.max_element() <= 0.0
    }
}
