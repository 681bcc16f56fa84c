//! Which faces meet at each edge, and which edges have not just two that run it opposite ways.
//!
//! Each object is taken by itself, so that parts may touch. But exporters also split one surface among several objects.
//! So where the open sides of objects close each other they make one edge, and the objects are one *body*.

use super::half_edges::{HalfEdge, is_balanced, sorted_half_edges};
use super::surface::Surface;
use crate::geometry::DisjointSets;

pub(super) struct Connectivity {
    pub faults: EdgeFaults,
    /// The triangles that hang together by edges of two faces.
    pub patches: DisjointSets,
    /// Of the scene's objects.
    pub bodies: DisjointSets,
}

/// Each edge is given as its faces' uses of it.
#[derive(Default)]
pub(super) struct EdgeFaults {
    pub open: Vec<[HalfEdge; 1]>,
    pub misoriented: Vec<[HalfEdge; 2]>,
    pub non_manifold: Vec<Vec<HalfEdge>>,
}

impl EdgeFaults {
    pub fn is_empty(&self) -> bool {
        self.open.is_empty() && self.misoriented.is_empty() && self.non_manifold.is_empty()
    }
}

impl Connectivity {
    pub fn of(surface: &Surface) -> Self {
        let mut found = Self {
            faults: EdgeFaults::default(),
            patches: DisjointSets::new(surface.len()),
            bodies: DisjointSets::new(surface.objects.iter().max().map_or(0, |last| last.index() + 1)),
        };
        for triangle in 1..surface.len() {
            if surface.face(triangle) == surface.face(triangle - 1) {
                found.patches.unite(triangle - 1, triangle);
            }
        }
        let mut half_edges = sorted_half_edges(&surface.vertices, |triangle| surface.false_edges(triangle));
        let is_one_object = surface.objects.windows(2).all(|pair| pair[0] == pair[1]);
        for uses in half_edges.chunk_by_mut(HalfEdge::is_beside) {
            if is_one_object {
                found.add_edge(uses);
            } else {
                uses.sort_unstable_by_key(|half| (surface.objects[half.triangle as usize], half.triangle));
                found.add_edges_of_each_object(uses, surface);
            }
        }
        found
    }

    /// `uses` have the same two ends, and are sorted by object.
    fn add_edges_of_each_object(&mut self, uses: &[HalfEdge], surface: &Surface) {
        let object_of = |half: &HalfEdge| surface.objects[half.triangle as usize].index();
        if object_of(&uses[0]) == object_of(&uses[uses.len() - 1]) {
            self.add_edge(uses);
            return;
        }
        let by_object = || uses.chunk_by(|a, b| object_of(a) == object_of(b));
        let left_open: Vec<_> = by_object().filter(|own| !is_balanced(own)).flatten().copied().collect();
        let is_seam = !left_open.is_empty() && is_balanced(&left_open);
        for own in by_object().filter(|own| !is_seam || is_balanced(own)) {
            self.add_edge(own);
        }
        if is_seam {
            self.add_edge(&left_open);
            for half in &left_open {
                self.bodies.unite(object_of(&left_open[0]), object_of(half));
            }
        }
    }

    fn add_edge(&mut self, uses: &[HalfEdge]) {
        match *uses {
            [only] => self.faults.open.push([only]),
            [one, other] => {
                self.patches.unite(one.triangle as usize, other.triangle as usize);
                if one.from == other.from {
                    self.faults.misoriented.push([one, other]);
                }
            }
            _ => self.faults.non_manifold.push(uses.to_vec()),
        }
    }
}
