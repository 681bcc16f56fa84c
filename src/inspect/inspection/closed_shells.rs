//! Which triangles have material behind them, so that a cut through them has a cap.
//!
//! CAD programs triangulate each face of a solid by itself, which leaves *cracks*: holes of next to no area. A body that
//! has no others still counts as closed here.

use glam::DVec3;

use super::groups::{connected_edges, lid_of};
use super::nesting::cavity_hosts;
use crate::geometry::Aabb;
use crate::inspect::half_edges::HalfEdge;
use crate::inspect::shells::{Shell, Topology};
use crate::inspect::surface::Surface;
use crate::scene::Scene;

/// The most area that a body's holes can have and be cracks, as a fraction of that of its open shells.
const WIDEST_CRACKS: f64 = 0.002;
/// How far apart the two rims of a crack can be, as a fraction of their size.
const FARTHEST_RIMS: f32 = 0.01;
const MOST_RIMS_COMPARED: usize = 1000;

#[derive(Debug)]
pub(crate) struct ClosedShells {
    shell_of: Vec<u32>,
    /// For each shell that is closed, its body.
    bodies: Vec<Option<u32>>,
}

impl ClosedShells {
    pub fn of(scene: &Scene) -> Self {
        let topology = Topology::with_seams_closed(Surface::welded(scene, &scene.triangles.runs));
        let mut area_allowed = vec![0.0; scene.objects.len()];
        for shell in topology.shells.iter().filter(|shell| !shell.is_closed()) {
            area_allowed[shell.body] += shell.area * WIDEST_CRACKS;
        }
        let mut holes: Vec<_> =
            connected_edges(&topology.faults.open, &topology).iter().map(|rim| Hole::of(rim, &topology)).collect();
        holes.sort_by(|a, b| a.body.cmp(&b.body).then(b.lid.length().total_cmp(&a.lid.length())));
        for holes in holes.chunk_by_mut(|a, b| a.body == b.body) {
            cancel_facing_rims(holes);
            area_allowed[holes[0].body] -= holes.iter().map(|hole| hole.lid.length()).sum::<f64>();
        }
        let has_material =
            |shell: &Shell| if shell.is_closed() { !shell.is_flat() } else { area_allowed[shell.body] > 0.0 };
        // A cavity is a part of what it lies in, and is no more capped than that is.
        let hosts = cavity_hosts(&topology).into_iter().enumerate();
        let owners = hosts.map(|(shell, host)| &topology.shells[host.unwrap_or(shell)]);
        let bodies = owners.map(|shell| has_material(shell).then_some(shell.body as u32)).collect();
        Self { shell_of: topology.shell_of, bodies }
    }

    /// Numbers the bodies: an object, or several that close each other. None for a triangle of an open shell.
    pub fn body_of(&self, triangle: usize) -> Option<u32> {
        self.bodies[self.shell_of[triangle] as usize]
    }
}

struct Hole {
    body: usize,
    bounds: Aabb,
    lid: DVec3,
}

impl Hole {
    fn of(edges: &[&[HalfEdge; 1]], topology: &Topology) -> Self {
        let rim: Vec<_> =
            edges.iter().map(|[half]| topology.surface.scene.positions_of([half.from, half.to])).collect();
        let bounds = Aabb::around(rim.as_flattened().iter().copied());
        Self { body: topology.shell_at(edges[0][0].triangle).body, bounds, lid: lid_of(&rim) }
    }

    fn faces(&self, other: &Self) -> bool {
        let margin = self.bounds.size().max_element() * FARTHEST_RIMS;
        let is_alike =
            self.bounds.grown(margin).encloses(other.bounds) && other.bounds.grown(margin).encloses(self.bounds);
        is_alike && self.lid.dot(other.lid) < 0.0
    }
}

/// A crack that runs all the way round has two rims. Only the difference of their lids is open. `holes` are the largest
/// first.
fn cancel_facing_rims(holes: &mut [Hole]) {
    let count = holes.len().min(MOST_RIMS_COMPARED);
    for one in 0..count {
        if let Some(other) = (one + 1..count).find(|&other| holes[one].faces(&holes[other])) {
            let lid = std::mem::take(&mut holes[other].lid);
            holes[one].lid += lid;
        }
    }
}
