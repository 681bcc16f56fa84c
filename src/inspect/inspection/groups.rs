//! Gathers faults that hang together, so that the eighty edges around a hole are one defect.

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use crate::geometry::DisjointSets;
use crate::inspect::half_edges::HalfEdge;
use crate::inspect::shells::Topology;

/// Edges of one body hang together by their ends.
pub(super) fn connected_edges<'a, E: AsRef<[HalfEdge]>>(edges: &'a [E], topology: &Topology) -> Vec<Vec<&'a E>> {
    connected(edges, |uses| {
        let HalfEdge { from, to, triangle } = uses.as_ref()[0];
        let body = topology.shell_at(triangle).body;
        [from, to].map(|vertex| (body as u64) << u32::BITS | u64::from(vertex))
    })
}

/// The normal of the face that would close a rim, as long as that face's area. It would run the edges the other way.
pub(super) fn lid_of(rim: &[[Vec3; 2]]) -> DVec3 {
    let spoke = |end: Vec3| end.as_dvec3() - rim[0][0].as_dvec3();
    rim.iter().map(|&[from, to]| spoke(to).cross(spoke(from)) / 2.0).sum()
}

/// Things hang together when they share a key.
pub(super) fn connected<T>(things: &[T], keys_of: impl Fn(&T) -> [u64; 2]) -> Vec<Vec<&T>> {
    let mut keyed = Vec::with_capacity(2 * things.len());
    for (index, thing) in things.iter().enumerate() {
        keyed.extend(keys_of(thing).map(|key| (key, index)));
    }
    keyed.par_sort_unstable();
    let mut sets = DisjointSets::new(things.len());
    for pair in keyed.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
        sets.unite(pair[0].1, pair[1].1);
    }

    let mut groups = vec![Vec::new(); things.len()];
    for (index, thing) in things.iter().enumerate() {
        groups[sets.root(index)].push(thing);
    }
    groups.retain(|group| !group.is_empty());
    groups
}
