//! Which objects are solid, so that their back faces can be culled without changing the picture.

use super::crossings::may_cross_itself;
use super::shells::{Facing, Topology};
use super::surface::Surface;
use crate::scene::{Opacity, Run, Scene};

/// Of all objects together. The proof takes longer than culling would ever save on more, whose back faces are mostly
/// skipped anyway for being hidden.
const MOST_TRIANGLES_PROVED: usize = 20_000;

/// For each object, whether it is known to be opaque, and made of shells that are closed, are turned outwards and do
/// not cross themselves.
pub(crate) fn find_solids(scene: &Scene) -> Vec<bool> {
    let mut all_runs = scene.triangles.runs.clone();
    all_runs.sort_by_key(|run| run.object);
    let mut is_solid = vec![false; scene.objects.len()];
    let mut budget = MOST_TRIANGLES_PROVED;
    for runs in all_runs.chunk_by(|a, b| a.object == b.object) {
        let object = runs[0].object;
        let count = scene.object(object).triangles;
        if count <= budget && is_opaque(scene, runs) {
            budget -= count;
            is_solid[object.index()] = hides_its_back_faces(scene, runs);
        }
    }
    is_solid
}

fn is_opaque(scene: &Scene, runs: &[Run]) -> bool {
    runs.iter().all(|run| scene.material(run.material).opacity() == Opacity::Opaque)
}

fn hides_its_back_faces(scene: &Scene, runs: &[Run]) -> bool {
    let topology = Topology::of(Surface::of(scene, runs));
    let all_face_outwards = topology.shells.iter().all(|shell| shell.facing() == Some(Facing::Outwards));
    topology.faults.is_empty() && all_face_outwards && !may_cross_itself(&topology)
}
