//! Finds the faces that have a *twin*: a coincident face with the opposite winding.
//!
//! Many exporters make two-sided faces that way, and touching parts meet that way. Twins have the same depth and would
//! z-fight, so each is drawn only from its front.

use std::ops::Range;

use glam::Vec3A;
use rayon::prelude::*;

use super::hash::{BloomFilter, boundary_of};
use super::submesh::{HalfEdge, sorted_half_edges};
use crate::data::{ObjectId, Run, position_hash};
use crate::geometry::DisjointSets;
use crate::memory::LargeVec;
use crate::parallel;
use crate::scene::Scene;
use crate::simd::{looking_ahead, prefetch_at};

/// Finding flat regions sorts all edges, so it is skipped for larger models. Those are mostly scans, with nothing flat.
const MOST_TRIANGLES_REGROUPED: usize = 300_000;
const LEAST_PER_TASK: usize = 1 << 14;
/// These size the Bloom filters. More bits give fewer false positives, but the filters outgrow the cache.
const BITS_PER_KEY: usize = 8;
const BITS_PER_SUSPECT: usize = 32;

/// A face or a flat region that may have a twin.
struct Candidate {
    number: usize,
    object: ObjectId,
    /// The boundary hash. A twin has the negated hash.
    boundary: i64,
}

/// Some triangles, and the object that holds their twin.
struct Twinned {
    triangles: Range<usize>,
    twin: ObjectId,
}

/// Returns the scene's runs of triangles, split so that all triangles of a run have their twins in one object, or have
/// none.
pub(crate) fn runs_by_twins(scene: &Scene) -> Vec<Run> {
    let runs = split_runs(&scene.triangles.runs, twins_of_faces(scene));

    // An exporter may have triangulated two twins differently, so coplanar triangles are compared as whole regions.
    let single = runs.iter().filter(|run| run.twin.is_none());
    if single.clone().map(|run| run.range().len()).sum::<usize>() > MOST_TRIANGLES_REGROUPED {
        return runs;
    }
    split_runs(&runs, twins_of_regions(scene, &flat_regions(scene, single)))
}

/// Whole faces are compared, since a polygon and its twin may be triangulated along different diagonals.
fn twins_of_faces(scene: &Scene) -> Vec<Twinned> {
    let triangles = &scene.triangles;
    let face_from = |first: usize| triangles.of_same_face(first);
    let mut corner_hashes = LargeVec::zeroed(scene.positions.len());
    let positions: &[_] = &scene.positions;
    parallel::fill(&mut corner_hashes, |vertex| position_hash(positions[vertex]) as u32);

    // A face is identified by its first triangle. Its other triangles get the key 0, and so no twin.
    let corners = &*triangles.corners;
    let corner_hashes: &[u32] = &corner_hashes;
    let are_all_faces = triangles.faces.values.is_empty();
    let key_at = |index: usize, [a, b, c]: [u32; 3]| {
        if !are_all_faces && index > 0 && triangles.face_of(index) == triangles.face_of(index - 1) {
            return 0;
        }
        if !are_all_faces && face_from(index).len() > 1 {
            return key_of(boundary_of(scene, face_from(index)));
        }
        corner_hashes[a as usize].wrapping_add(corner_hashes[b as usize]).wrapping_add(corner_hashes[c as usize]) | 1
    };
    let mut keys = LargeVec::zeroed(corners.len());
    let tasks = keys.chunks_mut(LEAST_PER_TASK).zip(corners.chunks(LEAST_PER_TASK)).enumerate();
    parallel::for_each(tasks, |(task, (keys, corners))| {
        for (place, (&vertices, &later)) in looking_ahead(corners).enumerate() {
            prefetch_at(corner_hashes, later);
            keys[place] = key_at(task * LEAST_PER_TASK + place, vertices);
        }
    });
    let found = find_twins(&keys, |first| boundary_of(scene, face_from(first)), |first| triangles.run_of(first).object);
    found.into_iter().map(|(first, twin)| Twinned { triangles: face_from(first), twin }).collect()
}

fn twins_of_regions(scene: &Scene, members: &[RegionMember]) -> Vec<Twinned> {
    let regions: Vec<_> = members.chunk_by(|a, b| a.region == b.region).collect();
    let triangles_of = |region: usize| regions[region].iter().map(|member| member.triangle);
    let boundaries: Vec<_> = (0..regions.len()).map(|region| boundary_of(scene, triangles_of(region))).collect();
    let keys: Vec<_> = boundaries.iter().copied().map(key_of).collect();
    let object_of = |region: usize| scene.triangles.run_of(regions[region][0].triangle).object;
    let mut twins = Vec::new();
    for (region, twin) in find_twins(&keys, |region| boundaries[region], object_of) {
        twins.extend(triangles_of(region).map(|index| Twinned { triangles: index..index + 1, twin }));
    }
    twins
}

/// Returns a key that is equal for a boundary hash and its negative, and is never zero.
fn key_of(boundary: i64) -> u32 {
    (boundary.unsigned_abs() >> 24) as u32 | 1
}

/// Returns the index of each face or region that has a twin, with the object that holds the twin.
///
/// Twins have equal `keys`, which are cheaper to compute than boundary hashes. The key 0 means that no twin is
/// possible.
fn find_twins(
    keys: &[u32],
    boundary_of: impl Fn(usize) -> i64 + Sync,
    object_of: impl Fn(usize) -> ObjectId + Sync,
) -> Vec<(usize, ObjectId)> {
    let suspects = repeated_among(keys);
    let numbered = keys.par_iter().copied().enumerate().with_min_len(LEAST_PER_TASK);
    let possible = numbered.filter(|&(_, key)| suspects.may_contain(key) && key != 0);
    let mut keyed: Vec<_> = possible.map(|(number, key)| u64::from(key) << u32::BITS | number as u64).collect();
    keyed.par_sort_unstable();

    let mut twins = Vec::new();
    let mut group = Vec::new();
    for of_one_key in keyed.chunk_by(|a, b| a >> u32::BITS == b >> u32::BITS).filter(|found| found.len() > 1) {
        let candidate = |number: usize| Candidate { number, object: object_of(number), boundary: boundary_of(number) };
        group.clear();
        group.extend(of_one_key.iter().map(|&entry| candidate(entry as u32 as usize)));
        group.sort_unstable_by_key(|found| (found.boundary.unsigned_abs(), found.boundary, found.object));
        for in_one_place in group.chunk_by(|a, b| a.boundary.unsigned_abs() == b.boundary.unsigned_abs()) {
            let (one_way, other_way) =
                in_one_place.split_at(in_one_place.partition_point(|candidate| candidate.boundary < 0));
            for (own_side, opposite) in [(one_way, other_way), (other_way, one_way)] {
                twins.extend(own_side.iter().filter_map(|own| Some((own.number, twin_among(opposite, own)?))));
            }
        }
    }
    twins
}

/// Returns a Bloom filter of the keys that occur more than once. It saves sorting all faces, since most models have no
/// twins.
fn repeated_among(keys: &[u32]) -> BloomFilter {
    let mut seen = BloomFilter::new(keys.len() * BITS_PER_KEY);
    let mut found = Vec::new();
    for (&key, &later) in looking_ahead(keys) {
        seen.prefetch(later);
        if seen.insert(key) && key != 0 {
            found.push(key);
        }
    }
    let mut suspects = BloomFilter::new(found.len() * BITS_PER_SUSPECT);
    for key in found {
        suspects.insert(key);
    }
    suspects
}

/// Prefers a twin in the candidate's own object, which cannot be hidden or moved away. `opposite` is sorted by object.
fn twin_among(opposite: &[Candidate], candidate: &Candidate) -> Option<ObjectId> {
    let place = opposite.binary_search_by_key(&candidate.object, |other| other.object).unwrap_or(0);
    Some(opposite.get(place)?.object)
}

fn split_runs(runs: &[Run], mut twins: Vec<Twinned>) -> Vec<Run> {
    twins.par_sort_unstable_by_key(|twinned| twinned.triangles.start);
    let mut twins = twins.into_iter().peekable();
    let mut split: Vec<Run> = Vec::new();
    let mut push = |run: Run| match split.last_mut() {
        _ if run.start == run.end => {}
        Some(last) if (last.object, last.material, last.twin) == (run.object, run.material, run.twin) => {
            last.end = run.end;
        }
        _ => split.push(run),
    };
    for &run in runs {
        let mut start = run.start;
        while let Some(Twinned { triangles, twin }) = twins.next_if(|next| run.range().contains(&next.triangles.start))
        {
            push(Run { start, end: triangles.start as u32, ..run });
            push(Run { start: triangles.start as u32, end: triangles.end as u32, twin: Some(twin), ..run });
            start = triangles.end as u32;
        }
        push(Run { start, ..run });
    }
    split
}

/// Triangles are coplanar if the cosine between their normals is above this, which is a quarter of a degree.
const COPLANAR: f32 = 0.999_99;
/// An edge with more faces than this is skipped, because comparing all pairs of them would take too long.
const MOST_FACES_COMPARED: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct RegionMember {
    region: usize,
    triangle: usize,
}

/// Groups triangles into *flat regions*: connected, coplanar triangles of one object that face the same way, like a
/// polygon before triangulation. The result is sorted by region, and omits regions of one triangle.
fn flat_regions<'a>(scene: &Scene, runs: impl Iterator<Item = &'a Run>) -> Vec<RegionMember> {
    let (indices, objects): (Vec<_>, Vec<_>) =
        runs.flat_map(|run| run.range().map(|index| (index, run.object))).unzip();
    let corners: Vec<_> = indices.iter().map(|&index| scene.triangles.corners[index]).collect();
    let normals: Vec<_> =
        corners.iter().map(|&corners| normal_of(scene.positions_of(corners).map(Into::into))).collect();
    let are_parallel = |one: usize, other: usize| normals[one].dot(normals[other]) > COPLANAR;

    let mut sets = DisjointSets::new(indices.len());
    let half_edges = sorted_half_edges(&corners, |_| 0);
    for uses in half_edges.chunk_by(HalfEdge::has_same_edge).filter(|uses| uses.len() <= MOST_FACES_COMPARED) {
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
