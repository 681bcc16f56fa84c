//! *Flat regions*: triangles of one object that hang together by their edges, lie in one plane and face one way. Each
//! is a polygon, as it may have been before it was triangulated.

use glam::Vec3A;

use crate::geometry::DisjointSets;
use crate::inspect::half_edges::{HalfEdge, sorted_half_edges};
use crate::scene::{Run, Scene};

/// Normals whose cosine is above this are of one plane: a quarter of a degree.
const COPLANAR: f32 = 0.999_99;
/// Around a busier edge, comparing each face with all the others would take too long.
const MOST_FACES_COMPARED: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct RegionMember {
    pub region: usize,
    pub triangle: usize,
}

/// The triangles of some runs, sorted by region. A region of one triangle is left out.
pub(super) fn flat_regions<'a>(scene: &Scene, runs: impl Iterator<Item = &'a Run>) -> Vec<RegionMember> {
    let (indices, objects): (Vec<_>, Vec<_>) =
        runs.flat_map(|run| run.range().map(|index| (index, run.object))).unzip();
    let corners: Vec<_> = indices.iter().map(|&index| scene.triangles.corners[index]).collect();
    let normals: Vec<_> =
        corners.iter().map(|&corners| normal_of(scene.positions_of(corners).map(Into::into))).collect();
    let are_parallel = |one: usize, other: usize| normals[one].dot(normals[other]) > COPLANAR;

    let mut sets = DisjointSets::new(indices.len());
    let half_edges = sorted_half_edges(&corners, |_| 0);
    for uses in half_edges.chunk_by(HalfEdge::is_beside).filter(|uses| uses.len() <= MOST_FACES_COMPARED) {
        for (place, half) in uses.iter().enumerate() {
            for opposite in uses[place + 1..].iter().filter(|opposite| opposite.from == half.to) {
                let [one, other] = [half.triangle as usize, opposite.triangle as usize];
                // Comparing the regions' first triangles too keeps a fine mesh from bending far in many small steps.
                if objects[one] == objects[other]
                    && are_parallel(one, other)
                    && are_parallel(sets.root(one), sets.root(other))
                {
                    sets.unite(one, other);
                }
            }
        }
    }

    let member = |(place, triangle)| RegionMember { region: sets.root(place), triangle };
    let mut members: Vec<_> = indices.into_iter().enumerate().map(member).collect();
    members.sort_unstable();
    members.chunk_by(|a, b| a.region == b.region).filter(|region| region.len() > 1).flatten().copied().collect()
}

fn normal_of([a, b, c]: [Vec3A; 3]) -> Vec3A {
    (b - a).cross(c - a).normalize_or_zero()
}
