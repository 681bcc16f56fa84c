//! Finds where triangles meet, whether they cross or only touch.

use std::ops::ControlFlow;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use glam::DVec3;
use rayon::prelude::*;
use smallvec::SmallVec;

use super::certain::passes_through;
use super::slivers::TightBounds;
use crate::geometry::{BoxNode, BoxTree, Placement, Plane, clip_segment};
use crate::inspect::surface::Surface;

/// With more pairs of triangles that cross or coincide, the search gives up.
const MOST_OVERLAPS: usize = 100_000;
/// It also gives up after comparing this many pairs for each triangle, as it would where many shells meet in one place.
const MOST_PAIRS_EACH: usize = 200;
const FEWEST_PAIRS_ALLOWED: usize = 20_000_000;

type Triangle = [DVec3; 3];

pub(in crate::inspect) struct Contacts {
    /// For each triangle of the surface, whether another may meet it.
    pub is_touched: Vec<bool>,
    /// Sorted by triangle.
    pub cuts: Vec<Cut>,
}

/// A line within a triangle, along which another meets it.
pub(in crate::inspect) struct Cut {
    pub triangle: u32,
    pub ends: [DVec3; 2],
}

struct Search<'a> {
    surface: &'a Surface<'a>,
    thickness: f64,
    is_touched: Vec<AtomicBool>,
    pairs: AtomicUsize,
    most_pairs: usize,
    overlaps: AtomicUsize,
}

/// Searches among the triangles of a tree, and compares none that `patch_of` puts in one patch. A corner within
/// `thickness` of a plane is on it. None if there are too many contacts.
pub(in crate::inspect) fn find_contacts(
    tree: &BoxTree,
    surface: &Surface,
    patch_of: impl Fn(u32) -> u32 + Sync,
    thickness: f64,
) -> Option<Contacts> {
    let search = Search {
        surface,
        thickness,
        is_touched: (0..surface.len()).map(|_| AtomicBool::new(false)).collect(),
        pairs: AtomicUsize::new(0),
        most_pairs: FEWEST_PAIRS_ALLOWED.max(MOST_PAIRS_EACH * tree.things().len()),
        overlaps: AtomicUsize::new(0),
    };
    let only_patch = |triangles: &[u32]| {
        let first = patch_of(triangles[0]);
        triangles.iter().all(|&triangle| patch_of(triangle) == first).then_some(first)
    };
    let only_patches: Vec<Vec<_>> =
        tree.node_sizes().map(|size| tree.things().par_chunks(size).map(only_patch).collect()).collect();
    let tight = TightBounds::of(tree, surface);

    let cuts_in_leaf = |leaf: usize| {
        let own_patch = only_patches[0][leaf];
        let may_meet = |node: BoxNode| {
            let is_same_patch = own_patch.is_some() && only_patches[node.level - 1][node.index] == own_patch;
            !is_same_patch && tight.as_ref().is_none_or(|tight| tight.may_meet(leaf, node))
        };
        let mut cuts = Vec::new();
        let mut pairs = 0;
        let _ = tree.visit_pairs(leaf, may_meet, &mut |one, other| {
            if patch_of(one as u32) != patch_of(other as u32) {
                search.compare(one, other, &mut cuts);
                pairs += 1;
            }
            ControlFlow::Continue(())
        });
        search.pairs.fetch_add(pairs, Relaxed);
        search.is_within_limits().then_some(cuts)
    };
    let of_leaves: Option<Vec<_>> = tree.leaves().into_par_iter().map(cuts_in_leaf).collect();
    let mut cuts: Vec<_> = of_leaves?.into_iter().flatten().collect();
    cuts.par_sort_by_key(|cut| cut.triangle);
    Some(Contacts { is_touched: search.is_touched.into_iter().map(AtomicBool::into_inner).collect(), cuts })
}

impl Search<'_> {
    fn is_within_limits(&self) -> bool {
        self.pairs.load(Relaxed) <= self.most_pairs && self.overlaps.load(Relaxed) <= MOST_OVERLAPS
    }

    fn compare(&self, one: usize, other: usize, cuts: &mut Vec<Cut>) {
        let surface = self.surface;
        let [own_corners, other_corners] = [one, other].map(|triangle| surface.corners(triangle));
        let [own_plane, other_plane] = [own_corners, other_corners].map(Plane::through);
        if !self.reaches(other_corners, own_plane) || !self.reaches(own_corners, other_plane) {
            return;
        }
        for (triangle, corners, plane, blade) in
            [(one, own_corners, own_plane, other_corners), (other, other_corners, other_plane, own_corners)]
        {
            self.is_touched[triangle].store(true, Relaxed);
            let ends = plane.and_then(|plane| self.cut(corners, plane, blade));
            cuts.extend(ends.map(|ends| Cut { triangle: triangle as u32, ends }));
        }
        let [a, b, c] = surface.vertices[one];
        let coincides = [[a, b, c], [b, c, a], [c, a, b]].contains(&surface.vertices[other]);
        if coincides || passes_through(own_corners, other_corners, surface.scene.file_precision) {
            self.overlaps.fetch_add(1, Relaxed);
        }
    }

    /// A triangle of no area has no plane, and so may be reached by any other.
    fn reaches(&self, corners: Triangle, plane: Option<Plane>) -> bool {
        plane.is_none_or(|plane| {
            let heights = DVec3::from_array(corners.map(|corner| plane.height(corner)));
            heights.min_element() <= self.thickness && heights.max_element() >= -self.thickness
        })
    }

    /// The line along which `blade` meets the inside of a triangle. A blade that lies in the same plane makes no cut,
    /// since its neighbours do where they leave that plane.
    fn cut(&self, [a, b, c]: Triangle, plane: Plane, blade: Triangle) -> Option<[DVec3; 2]> {
        if plane.place(&blade, self.thickness) == Placement::On {
            return None;
        }
        let is_on_plane = |height: f64| height.abs() <= self.thickness;
        let mut points = SmallVec::<[DVec3; 3]>::new();
        for [from, to] in [[0, 1], [1, 2], [2, 0]] {
            let [start, end] = [from, to].map(|corner| plane.height(blade[corner]));
            if is_on_plane(start) {
                points.push(blade[from]);
            } else if !is_on_plane(end) && start * end < 0.0 {
                points.push(blade[from].lerp(blade[to], start / (start - end)));
            }
        }
        let mut ends: [DVec3; 2] = points[..].try_into().ok()?;
        for [from, to] in [[a, b], [b, c], [c, a]] {
            let inwards = plane.normal.cross(to - from).normalize();
            ends = clip_segment(ends, |end| inwards.dot(end - from), self.thickness)?;
        }
        Some(ends)
    }
}
