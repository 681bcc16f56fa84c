//! Finds self-intersections: every triangle that passes through another of the same object. A BVH gives the pairs.

use std::ops::ControlFlow;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicUsize};

use glam::Vec3;
use rayon::prelude::*;

use super::intersection::{edge_contact, line_of_crossing, passes_through};
use super::oriented_boxes::OrientedBounds;
use super::submesh::Submesh;
use crate::geometry::{Aabb, BoxTree, Side};
use crate::parallel::CancelToken;
use crate::simd::LANES;

/// Without this limit, the number of pairs in a tangled mesh would be quadratic.
const MOST_PAIRS_PER_LEAF: usize = 64;
const MOST_RESTING_EDGES_PER_LEAF: usize = 1024;
const LEAVES_BETWEEN_REPORTS: usize = 1 << 8;

#[derive(Clone, Copy)]
pub(super) struct Crossing {
    pub triangles: [u32; 2],
    pub line: [Vec3; 2],
}

/// An edge of a triangle that rests on the interior of the triangle `floor`.
struct RestingEdge {
    floor: u32,
    /// The edge's vertices, sorted.
    edge: [u32; 2],
    side: Side,
    crossing: Crossing,
}

#[derive(Default)]
struct Found {
    pairs: Vec<[u32; 2]>,
    resting_edges: Vec<RestingEdge>,
}

struct Search<'a> {
    mesh: &'a Submesh<'a>,
    /// The lowest index of a triangle that each triangle is known to cross.
    partners: Vec<AtomicU32>,
    leaves_done: AtomicUsize,
    cancel: &'a CancelToken,
    report: &'a (dyn Fn(f64) + Sync),
}

/// Finds the self-intersections. Every triangle that crosses another is listed, but not every crossing pair is.
pub(super) fn find_crossings(mesh: &Submesh, cancel: &CancelToken, report: &(dyn Fn(f64) + Sync)) -> Vec<Crossing> {
    let partners = (0..mesh.len()).map(|_| AtomicU32::new(u32::MAX)).collect();
    let search = Search { mesh, partners, leaves_done: AtomicUsize::new(0), cancel, report };

    let object_of = |&triangle: &u32| mesh.objects[triangle as usize];
    let mut triangles = Vec::from_iter(0..mesh.len() as u32);
    triangles.sort_by_key(object_of);
    let objects = triangles.par_chunk_by(|a, b| object_of(a) == object_of(b));
    let Found { mut pairs, resting_edges } =
        objects.map(|triangles| search.among(triangles)).reduce(Found::default, Found::and);

    for (partner, triangle) in search.partners.into_iter().map(AtomicU32::into_inner).zip(0..) {
        if partner != u32::MAX {
            pairs.push([triangle.min(partner), triangle.max(partner)]);
        }
    }
    pairs.par_sort_unstable();
    pairs.dedup();
    let crossing_of = |triangles: [u32; 2]| {
        let [one, other] = triangles.map(|triangle| mesh.corners(triangle as usize));
        let line = line_of_crossing(one, other).unwrap_or([one[0]; 2]);
        Crossing { triangles, line: line.map(|end| end.as_vec3()) }
    };
    pairs.into_iter().map(crossing_of).chain(crossings_along_edges(resting_edges)).collect()
}

/// Finds the edges whose faces rest on opposite sides of a triangle, and so together pass through it.
fn crossings_along_edges(mut resting_edges: Vec<RestingEdge>) -> Vec<Crossing> {
    resting_edges.sort_by_key(|resting| (resting.floor, resting.edge, resting.crossing.triangles));
    let by_edge = resting_edges.chunk_by(|a, b| (a.floor, a.edge) == (b.floor, b.edge));
    let on_both_sides = by_edge.filter(|faces| faces.iter().any(|resting| resting.side != faces[0].side));
    on_both_sides.flatten().map(|resting| resting.crossing).collect()
}

impl Found {
    fn and(mut self, mut other: Self) -> Self {
        self.pairs.append(&mut other.pairs);
        self.resting_edges.append(&mut other.resting_edges);
        self
    }
}

impl Search<'_> {
    fn among(&self, triangles: &[u32]) -> Found {
        let tree = BoxTree::new(triangles, |triangle| self.bounds(triangle as usize), self.cancel);
        let oriented = OrientedBounds::of(&tree, self.mesh);
        let leaves = tree.leaves().into_par_iter().filter(|_| !self.cancel.is_cancelled());
        leaves.map(|leaf| self.in_leaf(leaf, &tree, oriented.as_ref())).reduce(Found::default, Found::and)
    }

    /// Returns a triangle's box, grown slightly so that it overlaps a floor that the triangle rests on. A flat box
    /// stays flat, so that it does not overlap the many others in its plane.
    fn bounds(&self, triangle: usize) -> Aabb {
        let bounds = self.mesh.bounds(triangle);
        let is_flat = bounds.min.cmpeq(bounds.max);
        let Aabb { min, max } = bounds.grown_by_rounding();
        Aabb { min: Vec3::select(is_flat, bounds.min, min), max: Vec3::select(is_flat, bounds.max, max) }
    }

    fn in_leaf(&self, leaf: usize, tree: &BoxTree, oriented: Option<&OrientedBounds>) -> Found {
        let mut found = Found::default();
        let may_meet = |node| oriented.is_none_or(|oriented| oriented.may_meet(leaf, node));
        let _ = tree.visit_pairs(leaf, may_meet, &mut |one, other| {
            self.compare(one, other, &mut found);
            ControlFlow::Continue(())
        });
        let done = self.leaves_done.fetch_add(1, Relaxed);
        if done.is_multiple_of(LEAVES_BETWEEN_REPORTS) {
            (self.report)(((done * LANES) as f64 / self.mesh.len() as f64).min(1.0));
        }
        found
    }

    #[inline]
    fn compare(&self, one: usize, other: usize, found: &mut Found) {
        let mesh = self.mesh;
        let has_room = found.pairs.len() < MOST_PAIRS_PER_LEAF;
        let is_wanted = has_room || self.would_be_first(one, other) || self.would_be_first(other, one);
        let shared = || mesh.vertices[one].iter().filter(|vertex| mesh.vertices[other].contains(vertex)).count();
        if !is_wanted || shared() >= 2 || mesh.face(one) == mesh.face(other) {
            return;
        }
        if passes_through(mesh.corners(one), mesh.corners(other), mesh.scene.file_precision) {
            self.partners[one].fetch_min(other as u32, Relaxed);
            self.partners[other].fetch_min(one as u32, Relaxed);
            if has_room {
                found.pairs.push([one.min(other) as u32, one.max(other) as u32]);
            }
        } else if has_room && found.resting_edges.len() < MOST_RESTING_EDGES_PER_LEAF {
            found.resting_edges.extend(self.resting_edge(one, other).or_else(|| self.resting_edge(other, one)));
        }
    }

    fn would_be_first(&self, partner: usize, triangle: usize) -> bool {
        (partner as u32) < self.partners[triangle].load(Relaxed)
    }

    #[inline]
    fn resting_edge(&self, triangle: usize, floor: usize) -> Option<RestingEdge> {
        let mesh = self.mesh;
        let touch = edge_contact(mesh.corners(triangle), mesh.corners(floor), mesh.scene.file_precision)?;
        let mut edge = [1, 2].map(|step| mesh.vertices[triangle][(touch.apex + step) % 3]);
        edge.sort_unstable();
        let crossing =
            Crossing { triangles: [triangle as u32, floor as u32], line: touch.line.map(|end| end.as_vec3()) };
        Some(RestingEdge { floor: floor as u32, edge, side: touch.side, crossing })
    }
}
