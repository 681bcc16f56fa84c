//! Whether a surface passes through itself. Every doubt counts as a crossing, and so does touching.

use glam::{DVec3, Vec3};

use crate::geometry::Aabb;

/// Many long triangles side by side would take a time that grows as the square of their number.
const MOST_NEIGHBOURS_EACH: usize = 1000;
/// Neighbours whose normals have a cosine below this are folded flat on each other.
const FOLDED: f64 = -0.9999;

struct Triangle {
    vertices: [u32; 3],
    corners: [DVec3; 3],
    normal: DVec3,
}

/// Only triangles of the same shell are compared.
pub(super) fn may_cross_itself(triangles: &[[u32; 3]], shell_of: &[u32], positions: &[Vec3]) -> bool {
    let corners_of = |index: usize| triangles[index].map(|vertex| positions[vertex as usize]);
    let prepared: Vec<_> =
        (0..triangles.len()).map(|index| Triangle::new(triangles[index], corners_of(index))).collect();
    let mut boxes: Vec<_> = (0..triangles.len()).map(|index| (Aabb::around(corners_of(index)), index)).collect();

    // Sweep and prune: in this order, a box can meet only those that begin before it ends.
    let whole = boxes.iter().fold(Aabb::EMPTY, |whole, &(bounds, _)| whole.union(bounds));
    let axis = whole.size().max_position();
    boxes.sort_unstable_by(|(a, _), (b, _)| a.min[axis].total_cmp(&b.min[axis]));
    let mut work_left = MOST_NEIGHBOURS_EACH * triangles.len();
    for (place, &(bounds, one)) in boxes.iter().enumerate() {
        let later = &boxes[place + 1..];
        let neighbours = &later[..later.partition_point(|(other, _)| other.min[axis] <= bounds.max[axis])];
        let Some(left) = work_left.checked_sub(neighbours.len()) else { return true };
        work_left = left;
        for &(other_bounds, other) in neighbours {
            let are_close = bounds.meets(other_bounds) && shell_of[one] == shell_of[other];
            if are_close && prepared[one].crosses(&prepared[other]) {
                return true;
            }
        }
    }
    false
}

impl Triangle {
    fn new(vertices: [u32; 3], corners: [Vec3; 3]) -> Self {
        let [a, b, c] = corners.map(DVec3::from);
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
