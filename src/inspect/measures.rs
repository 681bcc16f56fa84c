//! The size of a mesh, its area, and the volume that it encloses.

use glam::DVec3;

use super::hash::boundary_of;
use super::nesting::{Nesting, nestings};
use super::submesh::{Submesh, is_balanced};
use super::topology::{Topology, connected_edges};
use super::union::volume_of_union;
use crate::data::{ObjectId, Run};
use crate::geometry::{Aabb, triangle_normal};
use crate::scene::Scene;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Measures {
    /// The size of the bounding box.
    pub size: DVec3,
    pub triangles: usize,
    pub area: f64,
    /// The enclosed volume, or the reason why it is unknown.
    pub volume: Result<f64, Leak>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Leak {
    NoFaces,
    /// The mesh is not watertight. Only edges that are traversed more often in one direction than in the other are
    /// counted.
    Edges {
        holes: usize,
        non_manifold: usize,
        misoriented: usize,
    },
    /// The mesh is closed but flat, like a two-sided sheet.
    NoThickness,
    /// The mesh is closed, but its shells meet in too many places for their union to be measured.
    Tangled,
    /// The mesh is closed, but a slicer will subtract a volume that the faces do not show.
    NegativeVolume,
}

impl Leak {
    /// Returns whether the faces do enclose a volume, though its size is unknown.
    pub fn is_closed(self) -> bool {
        matches!(self, Self::Tangled | Self::NegativeVolume)
    }
}

impl Scene {
    pub fn measures(&self) -> Measures {
        let [min, max] = self.file_bounds;
        self.measure(max - min, &vec![true; self.objects.len()])
    }

    /// Measures an object and its descendants as if there were no others. A volume mesh includes its boundary patches.
    pub fn measures_of(&self, root: ObjectId) -> Measures {
        let mut is_included = vec![false; self.objects.len()];
        for object in self.subtree(root).chain(self.patches_within(root)) {
            is_included[object.index()] = true;
        }
        let included = self.objects.iter().zip(&is_included).filter(|&(_, &is_included)| is_included);
        let bounds = included.map(|(object, _)| object.bounds).fold(Aabb::EMPTY, Aabb::union);
        self.measure((bounds.max.as_dvec3() - bounds.min.as_dvec3()).max(DVec3::ZERO), &is_included)
    }

    fn measure(&self, size: DVec3, is_included: &[bool]) -> Measures {
        let runs: Vec<_> = self.triangles.runs.iter().copied().filter(|run| is_included[run.object.index()]).collect();
        let indices = || runs.iter().flat_map(|run| run.range());
        let area_of = |index| triangle_normal(self.triangle(index).map(DVec3::from)).length() / 2.0;
        let area = indices().fold(0.0, |area, index| area + area_of(index));

        // Twin faces enclose nothing, so they are left out. But where three faces coincide, one is needed to close the
        // mesh.
        let has_no_twin = |run: &Run| run.twin.is_none_or(|twin| !is_included[twin.index()]);
        let single: Vec<_> = runs.iter().copied().filter(has_no_twin).collect();
        let has_twins = single.len() < runs.len();
        let needs_twins = has_twins && boundary_of(self, single.iter().flat_map(|run| run.range())) != 0;
        let needed = if needs_twins { &runs } else { &single };
        let volume = if runs.is_empty() {
            Err(Leak::NoFaces)
        } else {
            let is_cut = runs.iter().any(|run| self.object(run.object).has_negative_volume);
            let topology = Topology::with_seams_closed(Submesh::welded(self, needed));
            check_edges(&topology).and_then(|()| if is_cut { Err(Leak::NegativeVolume) } else { volume(&topology) })
        };
        Measures { size, triangles: indices().count(), area, volume }
    }
}

fn check_edges(topology: &Topology) -> Result<(), Leak> {
    let faults = &topology.faults;
    let holes = connected_edges(&faults.open, topology).len();
    let non_manifold = faults.non_manifold.iter().filter(|uses| !is_balanced(uses)).count();
    let misoriented = faults.misoriented.len();
    if holes + non_manifold + misoriented > 0 { Err(Leak::Edges { holes, non_manifold, misoriented }) } else { Ok(()) }
}

/// A free-standing shell adds its volume whichever way it faces. A shell inside it that faces the other way is a
/// cavity.
fn volume(topology: &Topology) -> Result<f64, Leak> {
    let shells = &topology.shells;
    let mut signs = Vec::new();
    for (shell, outermost) in shells.iter().zip(outermost_shells(topology)) {
        signs.push(if shell.is_flat() { 0 } else { shells[outermost].volume.signum() as i32 });
    }
    let volume = volume_of_union(topology, &signs).ok_or(Leak::Tangled)?;
    if volume > 0.0 { Ok(volume) } else { Err(Leak::NoThickness) }
}

/// Returns, for each shell, the largest shell that contains it, or else itself. Nesting is ignored if all shells face
/// the same way, since it then makes no difference.
fn outermost_shells(topology: &Topology) -> Vec<usize> {
    let shells = &topology.shells;
    let mut outermost: Vec<usize> = (0..shells.len()).collect();
    if shells.iter().all(|shell| shell.volume >= 0.0) || shells.iter().all(|shell| shell.volume <= 0.0) {
        return outermost;
    }
    for Nesting { inner, outer, .. } in nestings(topology, &outermost) {
        if shells[outer].volume.abs() > shells[outermost[inner]].volume.abs() {
            outermost[inner] = outer;
        }
    }
    outermost
}
