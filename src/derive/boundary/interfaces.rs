//! Finds the non-conforming *interfaces* in a skin: the sets of facets that lie against each other, face to face.
//!
//! Two facets do so if only rounding separates them. In a curved mesh, fine facets also bulge away from the coarse
//! facet that they lie against. They differ from a true gap in being *pinned*: they share the coarse facet's corners.

use std::ops::ControlFlow;

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::skin::Skin;
use crate::data::CellList;
use crate::geometry::{Aabb, BoxNode, BoxTree, DisjointSets, Polygon, area_vector, clip, edges_of};
use crate::parallel::NEVER_CANCELLED;

/// Two facets face each other if the cosine between their normals is below this.
const FACE_TO_FACE: f32 = -0.8;
/// Pinned facets may bulge by this fraction of the coarse facet's size.
const GREATEST_BULGE: f64 = 0.12;
/// A bulge may reach into a cell by this fraction of the cell's depth. Deeper facets are the two sides of a thin part.
/// Beside a fine cell, a gap this wide means that a cell is missing.
const DEEPEST_BULGE: f64 = 0.5;
/// These are fractions of the smaller facet's area. A smaller overlap comes from the rounding or the curvature of an
/// edge between neighbours.
const LEAST_FLAT_OVERLAP: f64 = 0.01;
const LEAST_CURVED_OVERLAP: f64 = 0.15;
/// A facet of a refined cell has at most this fraction of the coarse facet's area.
const LARGEST_REFINED: f64 = 0.6;
/// Only broken cells pile up so many facets in one place.
const MOST_PAIRS_PER_LEAF: usize = 1 << 14;
const LEAST_PER_TASK: usize = 1 << 12;

/// Says what the facets belong to. Two facets with the same owner never form an interface.
#[derive(Clone, Copy)]
pub(super) enum Owners<'a> {
    CellList(&'a CellList),
    /// The volume has the facets before this index, and its patches have the others.
    PatchesFrom(usize),
}

/// Two facets that face each other across a small gap.
struct Overlap {
    coarse: usize,
    fine: usize,
    gap: Gap,
    /// This is true if the fine facet is much smaller than the coarse one.
    is_refined: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Gap {
    Rounding,
    Bulge,
    Material,
}

struct Search<'a> {
    skin: &'a Skin<'a>,
    owners: Owners<'a>,
    normals: Vec<Vec3>,
    /// This says, for each facet, whether an opposing facet may share one of its corners.
    may_be_pinned: Vec<bool>,
}

/// Returns each interface as the sorted indices of its facets.
pub(super) fn find_interfaces(skin: &Skin, owners: Owners) -> Vec<Vec<usize>> {
    let search = Search::new(skin, owners);
    // A mesh without hanging nodes mostly has one skin that nowhere folds back on itself, and needs no search.
    if !search.may_be_pinned.contains(&true) && skin.is_connected() {
        return Vec::new();
    }
    let overlaps = search.overlaps();
    // Each overlap is listed under both of its facets.
    let mut by_facet: Vec<_> =
        overlaps.iter().flat_map(|overlap| [(overlap.coarse, overlap), (overlap.fine, overlap)]).collect();
    by_facet.par_sort_unstable_by_key(|&(facet, _)| facet);
    let mut sets = DisjointSets::new(skin.facets.len());
    let mut members = Vec::new();
    for of_one_facet in by_facet.chunk_by(|a, b| a.0 == b.0) {
        let facet = of_one_facet[0].0;
        let overlaps = of_one_facet.iter().map(|&(_, overlap)| overlap);
        let is_pinned = is_pinned(facet, overlaps.clone(), skin);
        for overlap in overlaps.filter(|overlap| is_pinned || overlap.gap == Gap::Rounding) {
            sets.unite(overlap.coarse, overlap.fine);
            members.extend([overlap.coarse, overlap.fine]);
        }
    }
    let mut members: Vec<_> = members.into_iter().map(|facet| (sets.root(facet), facet)).collect();
    members.par_sort_unstable();
    members.dedup();
    members.chunk_by(|a, b| a.0 == b.0).map(|set| set.iter().map(|&(_, facet)| facet).collect()).collect()
}

/// Returns whether the overlapping facets share a facet's corners. Finer facets may cover only part of a quadrilateral,
/// so there one corner is enough.
fn is_pinned<'a>(facet: usize, overlaps: impl Iterator<Item = &'a Overlap> + Clone, skin: &Skin) -> bool {
    let corners = skin.outline(facet);
    let others = overlaps.clone().map(|overlap| if overlap.coarse == facet { overlap.fine } else { overlap.coarse });
    let is_shared = |corner: &u32| others.clone().any(|other| skin.outline(other).contains(corner));
    let is_refined_quad = corners.len() == 4 && overlaps.clone().all(|it| it.coarse == facet && it.is_refined);
    let has_corners = if is_refined_quad { corners.iter().any(is_shared) } else { corners.iter().all(is_shared) };
    has_corners && overlaps.clone().all(|overlap| overlap.gap != Gap::Material)
}

impl<'a> Search<'a> {
    fn new(skin: &'a Skin<'a>, owners: Owners<'a>) -> Self {
        let normal_of = |facet| area_vector(&skin.corners(facet)).normalize_or_zero().as_vec3();
        let normals: Vec<_> =
            (0..skin.facets.len()).into_par_iter().with_min_len(LEAST_PER_TASK).map(normal_of).collect();

        let mut normals_at = vec![Aabb::EMPTY; skin.nodes.len()];
        for (facet, &normal) in skin.facets.iter().zip(&normals) {
            for &node in &facet.nodes {
                let around = &mut normals_at[skin.place_of(node) as usize];
                *around = around.union(Aabb { min: normal, max: normal });
            }
        }
        let may_be_pinned = |facet: usize| {
            let own = Aabb { min: normals[facet], max: normals[facet] };
            skin.facets[facet].nodes.iter().any(|&node| may_face(own, normals_at[skin.place_of(node) as usize]))
        };
        let may_be_pinned =
            (0..normals.len()).into_par_iter().with_min_len(LEAST_PER_TASK).map(may_be_pinned).collect();
        Self { skin, owners, normals, may_be_pinned }
    }

    fn overlaps(&self) -> Vec<Overlap> {
        let with_area: Vec<_> =
            (0..self.normals.len() as u32).filter(|&facet| self.normals[facet as usize] != Vec3::ZERO).collect();
        let tree = BoxTree::new(&with_area, |facet| self.bounds(facet as usize), &NEVER_CANCELLED);
        let normals_of = |facets: &[u32]| Aabb::around(facets.iter().map(|&facet| self.normals[facet as usize]));
        let normals: Vec<Vec<_>> =
            tree.node_sizes().map(|size| tree.items().par_chunks(size).map(normals_of).collect()).collect();

        let overlaps_in_leaf = |leaf: usize| {
            let may_meet = |node: BoxNode| may_face(normals[0][leaf], normals[node.level - 1][node.index]);
            let mut found = Vec::new();
            let _ = tree.visit_pairs(leaf, may_meet, &mut |one, other| {
                found.extend(self.overlap(one, other));
                if found.len() < MOST_PAIRS_PER_LEAF { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            });
            found
        };
        tree.leaves().into_par_iter().flat_map_iter(overlaps_in_leaf).collect()
    }

    /// Returns a facet's box, measured from the skin's centre and grown to reach any facet that may lie against it.
    fn bounds(&self, facet: usize) -> Aabb {
        let corners = self.skin.corners(facet);
        let tight = Aabb::around(corners.iter().map(|&corner| (corner - self.skin.centre).as_vec3()));
        let margin = self.normals[facet].abs() * self.widest_gap(facet, &corners) as f32;
        Aabb { min: tight.min - margin, max: tight.max + margin }.grown_by_rounding()
    }

    fn widest_gap(&self, facet: usize, corners: &[DVec3]) -> f64 {
        let size = size_of(corners);
        if self.may_be_pinned[facet] { size * GREATEST_BULGE } else { self.skin.rounding_at(corners[0], size) }
    }

    fn overlap(&self, one: usize, other: usize) -> Option<Overlap> {
        let has_one_owner = match self.owners {
            Owners::CellList(_) => self.skin.facets[one].cell == self.skin.facets[other].cell,
            Owners::PatchesFrom(first) => (one < first) == (other < first),
        };
        if self.normals[one].dot(self.normals[other]) > FACE_TO_FACE || has_one_owner {
            return None;
        }
        let area_of = |facet| area_vector(&self.skin.corners(facet)).length();
        let [coarse, fine] = if area_of(one) >= area_of(other) { [one, other] } else { [other, one] };
        let corners = self.skin.corners(coarse);
        let normal = area_vector(&corners).normalize();
        let shared = part_over(self.skin.corners(fine), &corners, normal);

        let centre = corners.iter().sum::<DVec3>() / corners.len() as f64;
        let heights = || shared.iter().map(|&corner| normal.dot(corner - centre));
        let width = heights().map(f64::abs).reduce(f64::max)?;
        let depth = -heights().reduce(f64::min)?;
        let gap = if width <= self.skin.rounding_at(centre, size_of(&corners)) {
            Gap::Rounding
        } else if width > self.widest_gap(coarse, &corners) {
            return None;
        } else if depth > DEEPEST_BULGE * self.depth_behind(coarse) {
            Gap::Material
        } else if width > DEEPEST_BULGE * self.depth_behind(fine).min(area_of(fine).sqrt()) {
            return None;
        } else {
            Gap::Bulge
        };
        let is_refined = area_of(fine) <= LARGEST_REFINED * area_of(coarse);
        let may_be_curved = gap != Gap::Rounding || (is_refined && corners.len() == 4 && self.may_be_pinned[coarse]);
        let least_area = area_of(fine) * if may_be_curved { LEAST_CURVED_OVERLAP } else { LEAST_FLAT_OVERLAP };
        (area_vector(&shared).length() >= least_area).then_some(Overlap { coarse, fine, gap, is_refined })
    }

    /// Returns how far a facet's cell extends behind it.
    fn depth_behind(&self, facet: usize) -> f64 {
        let Owners::CellList(cells) = self.owners else { return f64::INFINITY };
        let corner = self.skin.corners(facet)[0];
        let mut depth = 0.0;
        cells.visit_nodes(self.skin.facets[facet].cell as usize, |node| {
            depth = self.normals[facet].as_dvec3().dot(corner - self.skin.nodes[node as usize]).max(depth);
        });
        depth
    }
}

/// Returns whether a unit normal in one box may oppose one in the other. Opposing normals add up to a short vector.
fn may_face(one: Aabb, other: Aabb) -> bool {
    let sums = Aabb { min: one.min + other.min, max: one.max + other.max };
    Vec3::ZERO.max(sums.min).min(sums.max).length_squared() <= 2.0 + 2.0 * FACE_TO_FACE
}

fn size_of(corners: &[DVec3]) -> f64 {
    corners.iter().map(|corner| corner.distance_squared(corners[0])).fold(0.0, f64::max).sqrt()
}

/// Clips a polygon to the part that lies over the convex polygon `floor`, as seen along its `normal`.
fn part_over(polygon: Polygon, floor: &[DVec3], normal: DVec3) -> Polygon {
    edges_of(floor).fold(polygon, |part, [from, to]| clip(&part, |corner| normal.cross(to - from).dot(corner - from)))
}
