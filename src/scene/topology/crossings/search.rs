//! Finds every triangle that passes through another of its object.

use std::ops::ControlFlow;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicUsize};

use rayon::prelude::*;

use super::box_tree::BoxTree;
use super::certain::passes_through;
use crate::parallel::CancelToken;
use crate::scene::topology::surface::Surface;
use crate::simd::LANES;

/// In a tangle, the pairs would grow as the square of the triangles.
const MOST_PAIRS_PER_LEAF: usize = 64;
const LEAVES_BETWEEN_REPORTS: usize = 1 << 10;

struct Search<'a> {
    surface: &'a Surface<'a>,
    /// For each triangle, the first that it is known to cross.
    partners: Vec<AtomicU32>,
    leaves_done: AtomicUsize,
    cancel: &'a CancelToken,
    report: &'a (dyn Fn(f64) + Sync),
}

/// Pairs of triangles, in order. Each triangle that crosses any is in one, though not every pair need be listed.
pub(in crate::scene::topology) fn find_crossings(
    surface: &Surface,
    cancel: &CancelToken,
    report: &(dyn Fn(f64) + Sync),
) -> Vec<[u32; 2]> {
    let partners = (0..surface.len()).map(|_| AtomicU32::new(u32::MAX)).collect();
    let search = Search { surface, partners, leaves_done: AtomicUsize::new(0), cancel, report };

    let object_of = |&triangle: &u32| surface.objects[triangle as usize];
    let mut triangles = Vec::from_iter(0..surface.len() as u32);
    triangles.sort_by_key(object_of);
    let objects = triangles.par_chunk_by(|a, b| object_of(a) == object_of(b));
    let mut pairs: Vec<_> = objects.flat_map_iter(|triangles| search.among(triangles)).collect();

    for (partner, triangle) in search.partners.into_iter().map(AtomicU32::into_inner).zip(0..) {
        if partner != u32::MAX {
            pairs.push([triangle.min(partner), triangle.max(partner)]);
        }
    }
    pairs.par_sort_unstable();
    pairs.dedup();
    pairs
}

impl Search<'_> {
    fn among(&self, triangles: &[u32]) -> Vec<[u32; 2]> {
        let tree = BoxTree::new(triangles, |triangle| self.surface.bounds(triangle as usize), self.cancel);
        let leaves = tree.leaves().into_par_iter().filter(|_| !self.cancel.is_cancelled());
        leaves.flat_map_iter(|leaf| self.in_leaf(leaf, &tree)).collect()
    }

    fn in_leaf(&self, leaf: usize, tree: &BoxTree) -> Vec<[u32; 2]> {
        let mut pairs = Vec::new();
        let _ = tree.visit_pairs(leaf, &mut |one, other| {
            let has_room = pairs.len() < MOST_PAIRS_PER_LEAF;
            let is_wanted = has_room || self.would_be_first(one, other) || self.would_be_first(other, one);
            if is_wanted && self.cross(one, other) {
                self.partners[one].fetch_min(other as u32, Relaxed);
                self.partners[other].fetch_min(one as u32, Relaxed);
                if has_room {
                    pairs.push([one.min(other) as u32, one.max(other) as u32]);
                }
            }
            ControlFlow::Continue(())
        });
        let done = self.leaves_done.fetch_add(1, Relaxed);
        if done.is_multiple_of(LEAVES_BETWEEN_REPORTS) {
            (self.report)(((done * LANES) as f64 / self.surface.len() as f64).min(1.0));
        }
        pairs
    }

    fn would_be_first(&self, partner: usize, triangle: usize) -> bool {
        (partner as u32) < self.partners[triangle].load(Relaxed)
    }

    #[inline]
    fn cross(&self, one: usize, other: usize) -> bool {
        let surface = self.surface;
        let shared = surface.vertices[one].iter().filter(|vertex| surface.vertices[other].contains(vertex)).count();
        shared < 2
            && passes_through(surface.corners(one), surface.corners(other), surface.scene.file_precision)
            && surface.face(one) != surface.face(other)
    }
}
