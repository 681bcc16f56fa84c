//! Whether a surface may pass through itself, for culling. Every doubt counts as a crossing, and so does touching.

use std::ops::ControlFlow;

use glam::DVec3;

use crate::geometry::BoxTree;
use crate::inspect::shells::Topology;
use crate::parallel::NEVER_CANCELLED;

/// Many long triangles side by side would take a time that grows as the square of their number.
const MOST_NEIGHBOURS_EACH: usize = 300;
/// Neighbours whose normals have a cosine below this are folded flat on each other.
const FOLDED: f64 = -0.9999;

struct Triangle {
    vertices: [u32; 3],
    corners: [DVec3; 3],
    normal: DVec3,
}

/// Only triangles of the same shell are compared.
pub(in crate::inspect) fn may_cross_itself(Topology { surface, shell_of, .. }: &Topology) -> bool {
    let prepared: Vec<_> = (0..surface.len())
        .map(|triangle| Triangle::new(surface.vertices[triangle], surface.corners(triangle)))
        .collect();
    let bounds_of = |triangle| surface.bounds(triangle as usize).grown_by_rounding();
    let tree = BoxTree::new(&Vec::from_iter(0..surface.len() as u32), bounds_of, &NEVER_CANCELLED);

    let mut work_left = MOST_NEIGHBOURS_EACH * surface.len();
    let mut compare = |one: usize, other: usize| {
        if work_left == 0 || (shell_of[one] == shell_of[other] && prepared[one].crosses(&prepared[other])) {
            return ControlFlow::Break(());
        }
        work_left -= 1;
        ControlFlow::Continue(())
    };
    tree.leaves().any(|leaf| tree.visit_pairs(leaf, |_| true, &mut compare).is_break())
}

impl Triangle {
    fn new(vertices: [u32; 3], [a, b, c]: [DVec3; 3]) -> Self {
        Self { vertices, corners: [a, b, c], normal: (b - a).cross(c - a) }
    }

    /// Where two triangles cross, an edge of one passes through the other.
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

    /// The line through two points meets it if it passes all three edges on the same side.
    fn is_met_by(&self, from: DVec3, to: DVec3) -> bool {
        let [a, b, c] = self.corners.map(|corner| corner - from);
        let sides = DVec3::from_array([a.cross(b), b.cross(c), c.cross(a)].map(|normal| normal.dot(to - from)));
        sides.min_element() >= 0.0 || sides.max_element() <= 0.0
    }
}
