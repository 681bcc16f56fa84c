//! Whether a mesh encloses a volume, and how large it is.
//!
//! A surface is *closed and consistently oriented* when each edge is run as often in one direction as in the other.
//! Its faces then all point outwards or all inwards, and the sign of its volume says which.

use glam::DVec3;
use rayon::prelude::*;

use super::{Opacity, Run, Scene};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Measures {
    pub area: f64,
    /// What the faces enclose, if they are watertight.
    pub volume: Option<f64>,
}

impl Scene {
    pub fn measures(&self) -> Measures {
        let area = |[a, b, c]: [DVec3; 3]| (b - a).cross(c - a).length() / 2.0;
        let area = (0..self.triangles.len()).fold(0.0, |sum, index| sum + area(self.about_centre(index)));
        let volume = (0..self.triangles.len()).map(|index| self.cone_volume(index)).sum::<f64>().abs();
        Measures { area, volume: (volume > 0.0 && self.has_no_rim()).then_some(volume) }
    }

    /// Whether each edge is run as often in one direction as in the other.
    fn has_no_rim(&self) -> bool {
        let sorted_edges = |keep: fn(&[u32; 2]) -> bool| {
            let all = self.triangles.corners.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
            let mut kept: Vec<_> =
                all.filter(keep).map(|[a, b]| u64::from(a.min(b)) << 32 | u64::from(a.max(b))).collect();
            kept.par_sort_unstable();
            kept
        };
        sorted_edges(|[a, b]| a < b) == sorted_edges(|[a, b]| a > b)
    }

    fn about_centre(&self, index: usize) -> [DVec3; 3] {
        self.triangle(index).map(|corner| corner.as_dvec3() - self.bounds.centre().as_dvec3())
    }

    /// The signed volume between a triangle and the scene's centre.
    fn cone_volume(&self, index: usize) -> f64 {
        let [a, b, c] = self.about_centre(index);
        a.dot(b.cross(c)) / 6.0
    }
}

/// For each object, whether it is opaque and each of its shells is closed and turned outwards.
pub(super) fn find_solids(scene: &Scene) -> Vec<bool> {
    let mut runs = scene.triangles.runs.clone();
    runs.sort_by_key(|run| run.object);
    let (mut solids, mut shells) = (vec![false; scene.objects.len()], Shells::default());
    for runs in runs.chunk_by(|a, b| a.object == b.object) {
        solids[runs[0].object.index()] =
            runs.iter().all(|run| scene.material(run.material).opacity() == Opacity::Opaque)
                && is_closed(scene, runs)
                && shells.all_face_outwards(scene, runs);
    }
    solids
}

/// Adds a hash of each edge and takes away that of its reverse: only a closed surface leaves nothing.
fn is_closed(scene: &Scene, runs: &[Run]) -> bool {
    let hash = |from: u32, to: u32| scramble(scramble(u64::from(from) << 32 | u64::from(to)));
    let triangles = runs.iter().flat_map(|run| &scene.triangles.corners[run.range()]);
    let edges = triangles.flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
    edges.fold(0_u64, |sum, [from, to]| sum.wrapping_add(hash(from, to)).wrapping_sub(hash(to, from))) == 0
}

pub(super) fn scramble(bits: u64) -> u64 {
    let product = u128::from(bits ^ 0x2545_f491_4f6c_dd1d) * 0x9e37_79b9_7f4a_7c15;
    product as u64 ^ (product >> 64) as u64
}

/// Union-find over the vertices: a *shell* is a set of faces that hang together.
#[derive(Default)]
struct Shells {
    leader: Vec<u32>,
}

impl Shells {
    fn all_face_outwards(&mut self, scene: &Scene, runs: &[Run]) -> bool {
        let triangles = || runs.iter().flat_map(|run| run.range()).map(|index| (index, scene.triangles.corners[index]));
        self.leader.resize(scene.positions.len(), 0);
        triangles().flat_map(|(_, corners)| corners).for_each(|vertex| self.leader[vertex as usize] = vertex);
        for (_, corners) in triangles() {
            let leaders = corners.map(|vertex| self.find(vertex));
            let least = leaders[0].min(leaders[1]).min(leaders[2]);
            leaders.iter().for_each(|&leader| self.leader[leader as usize] = least);
        }
        let mut volumes = std::collections::BTreeMap::new();
        for (index, [vertex, ..]) in triangles() {
            *volumes.entry(self.find(vertex)).or_insert(0.0) += scene.cone_volume(index);
        }
        volumes.values().all(|&volume| volume > 0.0)
    }

    fn find(&mut self, mut vertex: u32) -> u32 {
        while self.leader[vertex as usize] != vertex {
            self.leader[vertex as usize] = self.leader[self.leader[vertex as usize] as usize];
            vertex = self.leader[vertex as usize];
        }
        vertex
    }
}
