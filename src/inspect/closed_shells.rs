//! Finds the triangles that have material behind them, so that a section through them gets a cap.
//!
//! CAD programs tessellate each face of a solid separately, which leaves *cracks*: holes with almost no area. A body
//! whose only holes are cracks counts as closed here.

use glam::DVec3;

use super::nesting::cavity_hosts;
use super::submesh::{HalfEdge, Submesh};
use super::topology::{Shell, Topology, connected_edges, rim_area_vector};
use crate::geometry::Aabb;
use crate::scene::Scene;

/// A body's holes are cracks if their area is below this fraction of the area of its open shells.
const WIDEST_CRACKS: f64 = 0.002;
/// The two rims of a crack are at most this fraction of their size apart.
const FARTHEST_RIMS: f32 = 0.01;
const MOST_RIMS_COMPARED: usize = 1000;

#[derive(Debug)]
pub(crate) struct ClosedShells {
    shell_of: Vec<u32>,
    /// The body of each shell, or `None` if the shell is open.
    bodies: Vec<Option<u32>>,
}

impl ClosedShells {
    pub fn of(scene: &Scene) -> Self {
        let topology = Topology::with_seams_closed(Submesh::welded(scene, &scene.triangles.runs));
        let mut area_allowed = vec![0.0; scene.objects.len()];
        for shell in topology.shells.iter().filter(|shell| !shell.is_closed()) {
            area_allowed[shell.body] += shell.area * WIDEST_CRACKS;
        }
        let mut holes: Vec<_> =
            connected_edges(&topology.faults.open, &topology).iter().map(|rim| Hole::of(rim, &topology)).collect();
        holes.sort_by(|a, b| a.body.cmp(&b.body).then(b.area.length().total_cmp(&a.area.length())));
        for holes in holes.chunk_by_mut(|a, b| a.body == b.body) {
            cancel_facing_rims(holes);
            area_allowed[holes[0].body] -= holes.iter().map(|hole| hole.area.length()).sum::<f64>();
        }
        let has_material =
            |shell: &Shell| if shell.is_closed() { !shell.is_flat() } else { area_allowed[shell.body] > 0.0 };
        // A cavity belongs to the shell around it, and is capped only if that shell is.
        let hosts = cavity_hosts(&topology).into_iter().enumerate();
        let owners = hosts.map(|(shell, host)| &topology.shells[host.unwrap_or(shell)]);
        let bodies = owners.map(|shell| has_material(shell).then_some(shell.body as u32)).collect();
        Self { shell_of: topology.shell_of, bodies }
    }

    /// Returns the number of a triangle's body, which is one object or several that close each other. Returns `None` if
    /// its shell is open.
    pub fn body_of(&self, triangle: usize) -> Option<u32> {
        self.bodies[self.shell_of[triangle] as usize]
    }
}

struct Hole {
    body: usize,
    bounds: Aabb,
    area: DVec3,
}

impl Hole {
    fn of(edges: &[&[HalfEdge; 1]], topology: &Topology) -> Self {
        let rim: Vec<_> = edges.iter().map(|[half]| topology.mesh.scene.positions_of([half.from, half.to])).collect();
        let bounds = Aabb::around(rim.as_flattened().iter().copied());
        Self { body: topology.shell_at(edges[0][0].triangle).body, bounds, area: rim_area_vector(&rim) }
    }

    fn faces(&self, other: &Self) -> bool {
        let margin = self.bounds.size().max_element() * FARTHEST_RIMS;
        let is_alike =
            self.bounds.grown(margin).encloses(other.bounds) && other.bounds.grown(margin).encloses(self.bounds);
        is_alike && self.area.dot(other.area) < 0.0
    }
}

/// Pairs up the two rims of each crack that runs all the way round a part, since only the difference of their areas is
/// open. `holes` must be sorted by decreasing area.
fn cancel_facing_rims(holes: &mut [Hole]) {
    let count = holes.len().min(MOST_RIMS_COMPARED);
    for one in 0..count {
        if let Some(other) = (one + 1..count).find(|&other| holes[one].faces(&holes[other])) {
            let area = std::mem::take(&mut holes[other].area);
            holes[one].area += area;
        }
    }
}
