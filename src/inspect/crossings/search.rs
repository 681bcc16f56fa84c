//! Finds every triangle that passes through another of its object.

use std::ops::ControlFlow;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicUsize};

use glam::Vec3;
use rayon::prelude::*;

use super::certain::{line_of_crossing, passes_through, stands_on};
use super::slivers::TightBounds;
use crate::geometry::{Aabb, BoxTree, Side};
use crate::inspect::surface::Surface;
use crate::parallel::CancelToken;
use crate::simd::LANES;

/// In a tangle, the pairs would grow as the square of the triangles.
const MOST_PAIRS_PER_LEAF: usize = 64;
const MOST_CONTACTS_PER_LEAF: usize = 1024;
const LEAVES_BETWEEN_REPORTS: usize = 1 << 8;

#[derive(Clone, Copy)]
pub(in crate::inspect) struct Crossing {
    pub triangles: [u32; 2],
    pub line: [Vec3; 2],
}

/// A triangle that stands on another.
struct Contact {
    floor: u32,
    /// Its vertices, in order.
    edge: [u32; 2],
    side: Side,
    crossing: Crossing,
}

#[derive(Default)]
struct Found {
    pairs: Vec<[u32; 2]>,
    contacts: Vec<Contact>,
}

struct Search<'a> {
    surface: &'a Surface<'a>,
    /// For each triangle, the first that it is known to cross.
    partners: Vec<AtomicU32>,
    leaves_done: AtomicUsize,
    cancel: &'a CancelToken,
    report: &'a (dyn Fn(f64) + Sync),
}

/// Each triangle that crosses any is in one, though not every pair need be listed.
pub(in crate::inspect) fn find_crossings(
    surface: &Surface,
    cancel: &CancelToken,
    report: &(dyn Fn(f64) + Sync),
) -> Vec<Crossing> {
    let partners = (0..surface.len()).map(|_| AtomicU32::new(u32::MAX)).collect();
    let search = Search { surface, partners, leaves_done: AtomicUsize::new(0), cancel, report };

    let object_of = |&triangle: &u32| surface.objects[triangle as usize];
    let mut triangles = Vec::from_iter(0..surface.len() as u32);
    triangles.sort_by_key(object_of);
    let objects = triangles.par_chunk_by(|a, b| object_of(a) == object_of(b));
    let Found { mut pairs, contacts } =
        objects.map(|triangles| search.among(triangles)).reduce(Found::default, Found::and);

    for (partner, triangle) in search.partners.into_iter().map(AtomicU32::into_inner).zip(0..) {
        if partner != u32::MAX {
            pairs.push([triangle.min(partner), triangle.max(partner)]);
        }
    }
    pairs.par_sort_unstable();
    pairs.dedup();
    let crossing_of = |triangles: [u32; 2]| {
        let [one, other] = triangles.map(|triangle| surface.corners(triangle as usize));
        let line = line_of_crossing(one, other).unwrap_or([one[0]; 2]);
        Crossing { triangles, line: line.map(|end| end.as_vec3()) }
    };
    pairs.into_iter().map(crossing_of).chain(crossings_along_edges(contacts)).collect()
}

/// Where the faces of one edge stand on opposite sides of a triangle.
fn crossings_along_edges(mut contacts: Vec<Contact>) -> Vec<Crossing> {
    contacts.sort_by_key(|contact| (contact.floor, contact.edge, contact.crossing.triangles));
    let mut crossings = Vec::new();
    for of_one_edge in contacts.chunk_by(|a, b| (a.floor, a.edge) == (b.floor, b.edge)) {
        if of_one_edge.iter().any(|contact| contact.side != of_one_edge[0].side) {
            crossings.extend(of_one_edge.iter().map(|contact| contact.crossing));
        }
    }
    crossings
}

impl Found {
    fn and(mut self, mut other: Self) -> Self {
        self.pairs.append(&mut other.pairs);
        self.contacts.append(&mut other.contacts);
        self
    }
}

impl Search<'_> {
    fn among(&self, triangles: &[u32]) -> Found {
        let tree = BoxTree::new(triangles, |triangle| self.bounds(triangle as usize), self.cancel);
        let tight = TightBounds::of(&tree, self.surface);
        let leaves = tree.leaves().into_par_iter().filter(|_| !self.cancel.is_cancelled());
        leaves.map(|leaf| self.in_leaf(leaf, &tree, tight.as_ref())).reduce(Found::default, Found::and)
    }

    /// A hair larger, so that it overlaps a floor that it stands on. But a flat box stays flat, and so overlaps none of
    /// the many that lie in its plane.
    fn bounds(&self, triangle: usize) -> Aabb {
        let bounds = self.surface.bounds(triangle);
        let is_flat = bounds.min.cmpeq(bounds.max);
        let Aabb { min, max } = bounds.grown_by_rounding();
        Aabb { min: Vec3::select(is_flat, bounds.min, min), max: Vec3::select(is_flat, bounds.max, max) }
    }

    fn in_leaf(&self, leaf: usize, tree: &BoxTree, tight: Option<&TightBounds>) -> Found {
        let mut found = Found::default();
        let may_meet = |node| tight.is_none_or(|tight| tight.may_meet(leaf, node));
        let _ = tree.visit_pairs(leaf, may_meet, &mut |one, other| {
            self.compare(one, other, &mut found);
            ControlFlow::Continue(())
        });
        let done = self.leaves_done.fetch_add(1, Relaxed);
        if done.is_multiple_of(LEAVES_BETWEEN_REPORTS) {
            (self.report)(((done * LANES) as f64 / self.surface.len() as f64).min(1.0));
        }
        found
    }

    #[inline]
    fn compare(&self, one: usize, other: usize, found: &mut Found) {
        let surface = self.surface;
        let has_room = found.pairs.len() < MOST_PAIRS_PER_LEAF;
        let is_wanted = has_room || self.would_be_first(one, other) || self.would_be_first(other, one);
        let shared = || surface.vertices[one].iter().filter(|vertex| surface.vertices[other].contains(vertex)).count();
        if !is_wanted || shared() >= 2 || surface.face(one) == surface.face(other) {
            return;
        }
        if passes_through(surface.corners(one), surface.corners(other), surface.scene.file_precision) {
            self.partners[one].fetch_min(other as u32, Relaxed);
            self.partners[other].fetch_min(one as u32, Relaxed);
            if has_room {
                found.pairs.push([one.min(other) as u32, one.max(other) as u32]);
            }
        } else if has_room && found.contacts.len() < MOST_CONTACTS_PER_LEAF {
            found.contacts.extend(self.contact(one, other).or_else(|| self.contact(other, one)));
        }
    }

    fn would_be_first(&self, partner: usize, triangle: usize) -> bool {
        (partner as u32) < self.partners[triangle].load(Relaxed)
    }

    #[inline]
    fn contact(&self, triangle: usize, floor: usize) -> Option<Contact> {
        let surface = self.surface;
        let footing = stands_on(surface.corners(triangle), surface.corners(floor), surface.scene.file_precision)?;
        let mut edge = [1, 2].map(|step| surface.vertices[triangle][(footing.apex + step) % 3]);
        edge.sort_unstable();
        let crossing =
            Crossing { triangles: [triangle as u32, floor as u32], line: footing.line.map(|end| end.as_vec3()) };
        Some(Contact { floor: floor as u32, edge, side: footing.side, crossing })
    }
}
