//! Which objects are solid, so that their back faces can be culled without changing the picture.

use std::collections::BTreeMap;

use glam::DVec3;

use super::hash::scramble;
use crate::scene::{Opacity, Run, Scene};

/// For each object, whether it is opaque and each of its shells is closed and turned outwards.
pub(crate) fn find_solids(scene: &Scene) -> Vec<bool> {
    let mut all_runs = scene.triangles.runs.clone();
    all_runs.sort_by_key(|run| run.object);
    let mut is_solid = vec![false; scene.objects.len()];
    let mut shells = Shells::default();
    for runs in all_runs.chunk_by(|a, b| a.object == b.object) {
        let object = runs[0].object;
        if is_opaque(scene, runs) && edges_cancel(scene, runs) {
            shells.connect(scene, runs);
            is_solid[object.index()] = shells.all_face_outwards(scene, runs);
        }
    }
    is_solid
}

fn is_opaque(scene: &Scene, runs: &[Run]) -> bool {
    runs.iter().all(|run| scene.material(run.material).opacity() == Opacity::Opaque)
}

/// Adds a hash of each edge and takes away that of its reverse: only a closed surface leaves nothing.
fn edges_cancel(scene: &Scene, runs: &[Run]) -> bool {
    let mut sum = 0_u64;
    for run in runs {
        for &[a, b, c] in &scene.triangles.corners[run.range()] {
            for [from, to] in [[a, b], [b, c], [c, a]] {
                sum = sum.wrapping_add(edge_hash(from, to));
                sum = sum.wrapping_sub(edge_hash(to, from));
            }
        }
    }
    sum == 0
}

fn edge_hash(from: u32, to: u32) -> u64 {
    scramble(scramble(u64::from(from) << 32 | u64::from(to)))
}

/// Union-find over the vertices: a *shell* is a set of faces that hang together.
#[derive(Default)]
struct Shells {
    /// The vertices of a shell form a tree, whose root is its own parent.
    parents: Vec<u32>,
}

impl Shells {
    /// Finds the shells of one object, and forgets those of the last.
    fn connect(&mut self, scene: &Scene, runs: &[Run]) {
        self.parents.resize(scene.positions.len(), 0);
        for run in runs {
            for &vertex in scene.triangles.corners[run.range()].as_flattened() {
                self.parents[vertex as usize] = vertex;
            }
        }
        for run in runs {
            for &triangle in &scene.triangles.corners[run.range()] {
                self.unite(triangle);
            }
        }
    }

    fn all_face_outwards(&mut self, scene: &Scene, runs: &[Run]) -> bool {
        let mut volumes = BTreeMap::new();
        for run in runs {
            for index in run.range() {
                let shell = self.root(scene.triangles.corners[index][0]);
                *volumes.entry(shell).or_insert(0.0) += signed_volume(scene, index);
            }
        }
        volumes.values().all(|&volume| volume > 0.0)
    }

    #[inline]
    fn unite(&mut self, [a, b, c]: [u32; 3]) {
        let roots = [self.root(a), self.root(b), self.root(c)];
        let least = roots[0].min(roots[1]).min(roots[2]);
        for root in roots {
            self.parents[root as usize] = least;
        }
    }

    /// Halves the path on its way, so that the next search is shorter.
    fn root(&mut self, mut vertex: u32) -> u32 {
        while self.parent(vertex) != vertex {
            let grandparent = self.parent(self.parent(vertex));
            self.parents[vertex as usize] = grandparent;
            vertex = grandparent;
        }
        vertex
    }

    fn parent(&self, vertex: u32) -> u32 {
        self.parents[vertex as usize]
    }
}

/// That of the tetrahedron between a triangle and the scene's centre.
pub(super) fn signed_volume(scene: &Scene, index: usize) -> f64 {
    let [a, b, c] = about_centre(scene, index);
    a.dot(b.cross(c)) / 6.0
}

pub(super) fn about_centre(scene: &Scene, index: usize) -> [DVec3; 3] {
    let centre = scene.bounds.centre().as_dvec3();
    scene.triangle(index).map(|corner| corner.as_dvec3() - centre)
}
