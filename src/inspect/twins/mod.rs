//! Faces that have a *twin*: another in the same place, turned the other way.
//!
//! That is how many exporters give a face two sides, and how touching parts meet. The two have one depth, so rounding
//! would decide between them at each pixel. Instead, each is drawn only from its front.

mod flat_regions;

use std::ops::Range;

use rayon::prelude::*;

use self::flat_regions::{RegionMember, flat_regions};
use crate::memory::LargeVec;
use crate::parallel;
use crate::scene::topology::{BloomFilter, boundary_of, position_hash};
use crate::scene::{ObjectId, Run, Scene};
use crate::simd::{looking_ahead, prefetch_at};

/// It takes a sort of all their edges. Larger models are mostly scans, which have nothing flat.
const MOST_TRIANGLES_REGROUPED: usize = 300_000;
const LEAST_PER_TASK: usize = 1 << 14;
/// With more, fewer patches pass the filters by chance, but the filters outgrow the cache.
const BITS_PER_PATCH: usize = 8;
const BITS_PER_SUSPECT: usize = 32;

/// Triangles that are taken as one face, and may have a twin.
struct Patch {
    number: usize,
    object: ObjectId,
    /// That of its twin is the negative.
    boundary: i64,
}

/// Some triangles, and the object that holds their twin.
struct Twinned {
    triangles: Range<usize>,
    twin: ObjectId,
}

/// The scene's runs of triangles, split by whether they have twins.
pub(crate) fn runs_by_twins(scene: &Scene) -> Vec<Run> {
    let runs = split_runs(&scene.triangles.runs, twins_of_faces(scene));

    // An exporter may have triangulated both, so whatever lies in one plane is put together again.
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

    // A face goes by the number of its first triangle. Its others get no key, and so no twin.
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

/// The same for a boundary and its negative, and never zero.
fn key_of(boundary: i64) -> u32 {
    (boundary.unsigned_abs() >> 24) as u32 | 1
}

/// Gives the number of each patch that has a twin, with the object that holds the twin.
///
/// Twins have one *key*, which is quicker to find than their boundaries. That of a patch which can have none is zero.
fn find_twins(
    keys: &[u32],
    boundary_of: impl Fn(usize) -> i64 + Sync,
    object_of: impl Fn(usize) -> ObjectId + Sync,
) -> Vec<(usize, ObjectId)> {
    let suspects = repeated_among(keys);
    let numbered = keys.par_iter().copied().enumerate().with_min_len(LEAST_PER_TASK);
    let possible = numbered.filter(|&(_, key)| suspects.may_contain(key) && key != 0);
    let mut candidates: Vec<_> = possible.map(|(number, key)| u64::from(key) << u32::BITS | number as u64).collect();
    candidates.par_sort_unstable();

    let mut twins = Vec::new();
    let mut patches = Vec::new();
    for of_one_key in candidates.chunk_by(|a, b| a >> u32::BITS == b >> u32::BITS).filter(|found| found.len() > 1) {
        let patch = |number: usize| Patch { number, object: object_of(number), boundary: boundary_of(number) };
        patches.clear();
        patches.extend(of_one_key.iter().map(|&candidate| patch(candidate as u32 as usize)));
        patches.sort_unstable_by_key(|patch| (patch.boundary.unsigned_abs(), patch.boundary, patch.object));
        for in_one_place in patches.chunk_by(|a, b| a.boundary.unsigned_abs() == b.boundary.unsigned_abs()) {
            let (one_way, other_way) = in_one_place.split_at(in_one_place.partition_point(|patch| patch.boundary < 0));
            twins.extend(one_way.iter().filter_map(|patch| Some((patch.number, twin_among(other_way, patch)?))));
            twins.extend(other_way.iter().filter_map(|patch| Some((patch.number, twin_among(one_way, patch)?))));
        }
    }
    twins
}

/// Holds every key that comes twice, and a few by chance. Most models have no twins, and sorting all their faces would
/// take long.
fn repeated_among(keys: &[u32]) -> BloomFilter {
    let mut seen = BloomFilter::new(keys.len() * BITS_PER_PATCH);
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

/// One of its own object is best, since that cannot be hidden or moved away. `opposite` is sorted by object.
fn twin_among(opposite: &[Patch], patch: &Patch) -> Option<ObjectId> {
    let place = opposite.binary_search_by_key(&patch.object, |other| other.object).unwrap_or(0);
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
