//! Finds where triangles cross or touch, as the lines along which `union` must cut them.

use std::ops::ControlFlow;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use glam::DVec3;
use rayon::prelude::*;
use smallvec::SmallVec;

use super::intersection::passes_through;
use super::oriented_boxes::OrientedBounds;
use super::submesh::Submesh;
use crate::geometry::{BoxNode, BoxTree, Placement, Plane, clip_segment};

/// The search gives up if more pairs of triangles than this cross or coincide.
const MOST_OVERLAPS: usize = 100_000;
/// The search also gives up after comparing this many pairs per triangle, as happens where many shells meet in one
/// place.
const MOST_PAIRS_EACH: usize = 200;
const FEWEST_PAIRS_ALLOWED: usize = 20_000_000;

type Triangle = [DVec3; 3];

pub(super) struct Contacts {
    /// True for each triangle of the submesh that another may touch.
    pub is_touched: Vec<bool>,
    /// The cuts are sorted by triangle.
    pub cuts: Vec<Cut>,
}

/// A line within a triangle, along which another meets it.
pub(super) struct Cut {
    pub triangle: u32,
    pub ends: [DVec3; 2],
}

struct Search<'a> {
    mesh: &'a Submesh<'a>,
    thickness: f64,
    is_touched: Vec<AtomicBool>,
    pairs: AtomicUsize,
    most_pairs: usize,
    overlaps: AtomicUsize,
}

/// Searches the triangles in `tree`, skipping pairs that `patch_of` puts in the same patch. A corner within `thickness`
/// of a plane counts as on it. Returns `None` if there are too many contacts.
pub(super) fn find_contacts(
    tree: &BoxTree,
    mesh: &Submesh,
    patch_of: impl Fn(u32) -> u32 + Sync,
    thickness: f64,
) -> Option<Contacts> {
    let search = Search {
        mesh,
        thickness,
        is_touched: (0..mesh.len()).map(|_| AtomicBool::new(false)).collect(),
        pairs: AtomicUsize::new(0),
        most_pairs: FEWEST_PAIRS_ALLOWED.max(MOST_PAIRS_EACH * tree.items().len()),
        overlaps: AtomicUsize::new(0),
    };
    let only_patch = |triangles: &[u32]| {
        let first = patch_of(triangles[0]);
        triangles.iter().all(|&triangle| patch_of(triangle) == first).then_some(first)
    };
    let only_patches: Vec<Vec<_>> =
        tree.node_sizes().map(|size| tree.items().par_chunks(size).map(only_patch).collect()).collect();
    let oriented = OrientedBounds::of(tree, mesh);

    let cuts_in_leaf = |leaf: usize| {
        let own_patch = only_patches[0][leaf];
        let may_meet = |node: BoxNode| {
            let is_same_patch = own_patch.is_some() && only_patches[node.level - 1][node.index] == own_patch;
            !is_same_patch && oriented.as_ref().is_none_or(|oriented| oriented.may_meet(leaf, node))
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
        let mesh = self.mesh;
        let [own_corners, other_corners] = [one, other].map(|triangle| mesh.corners(triangle));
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
        let [a, b, c] = mesh.vertices[one];
        let coincides = [[a, b, c], [b, c, a], [c, a, b]].contains(&mesh.vertices[other]);
        if coincides || passes_through(own_corners, other_corners, mesh.scene.file_precision) {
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

    /// Returns the segment along which `blade` meets the interior of a triangle. A coplanar blade makes no cut, since
    /// its neighbours make one where they leave the plane.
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
