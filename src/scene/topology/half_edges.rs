//! The edges of some triangles, sorted so that the triangles around each come together.

use rayon::prelude::*;

/// One triangle's use of an edge.
#[derive(Clone, Copy)]
pub(super) struct HalfEdge {
    pub from: u32,
    pub to: u32,
    pub triangle: u32,
}

impl HalfEdge {
    /// Whether they are of one edge, in either direction.
    pub fn is_beside(&self, other: &Self) -> bool {
        self.edge() == other.edge()
    }

    fn edge(&self) -> u64 {
        u64::from(self.from.min(self.to)) << 32 | u64::from(self.from.max(self.to))
    }
}

pub(super) fn sorted_half_edges(triangles: &[[u32; 3]]) -> Vec<HalfEdge> {
    let mut half_edges = Vec::with_capacity(3 * triangles.len());
    for (&[a, b, c], triangle) in triangles.iter().zip(0..) {
        for [from, to] in [[a, b], [b, c], [c, a]] {
            if from != to {
                half_edges.push(HalfEdge { from, to, triangle });
            }
        }
    }
    half_edges.par_sort_unstable_by_key(HalfEdge::edge);
    half_edges
}
