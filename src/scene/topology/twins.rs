//! Faces that have a *twin*: another in the same place, turned the other way.
//!
//! That is how many exporters give a face two sides, and how touching parts meet. The two have one depth, so rounding
//! would decide between them at each pixel. Instead, each is drawn only from its front.

use std::ops::Range;

use rayon::prelude::*;

use super::flat_regions::{RegionMember, flat_regions};
use super::hash::boundary_hash;
use crate::scene::{ObjectId, Run, Scene};

/// It takes a sort of all their edges. Larger models are mostly scans, which have nothing flat.
const MOST_TRIANGLES_REGROUPED: usize = 300_000;
const LEAST_PER_TASK: usize = 1 << 14;
/// With so many, at most one patch in sixteen passes the first test by chance.
const BITS_PER_PATCH: usize = 16;

/// Triangles that are taken as one face, by their places in some list.
#[derive(Clone)]
struct Patch {
    members: Range<usize>,
    object: ObjectId,
    /// That of its twin is the negative.
    boundary: i64,
}

/// Some triangles, and the object that holds their twin.
struct Twinned {
    members: Range<usize>,
    twin: ObjectId,
}

/// Splits the scene's runs of triangles by whether they have twins.
pub(crate) fn mark_twins(scene: &mut Scene) {
    let indices = (0..scene.triangles.len()).into_par_iter().with_min_len(LEAST_PER_TASK);
    let boundaries: Vec<u64> = indices.map(|index| boundary_hash(scene.triangle(index))).collect();

    // Whole faces are compared, since a polygon and its twin may be triangulated along different diagonals.
    let twins = find_twins(|| faces(scene, &boundaries), boundaries.len());
    scene.triangles.runs = split_runs(&scene.triangles.runs, twins);

    // An exporter may have done that already, so whatever lies in one plane is put together again.
    let single = scene.triangles.runs.iter().filter(|run| run.twin.is_none());
    if single.clone().map(|run| run.range().len()).sum::<usize>() <= MOST_TRIANGLES_REGROUPED {
        let twins = twins_of_regions(scene, &flat_regions(scene, single), &boundaries);
        scene.triangles.runs = split_runs(&scene.triangles.runs, twins);
    }
}

/// The file's own faces.
fn faces(scene: &Scene, boundaries: &[u64]) -> impl Iterator<Item = Patch> {
    scene.triangles.runs.iter().flat_map(move |run| {
        let mut rest = run.range();
        std::iter::from_fn(move || {
            let start = rest.next()?;
            let mut boundary = boundaries[start];
            while !rest.is_empty() && scene.triangles.face_of(rest.start) == scene.triangles.face_of(start) {
                boundary = boundary.wrapping_add(boundaries[rest.start]);
                rest.start += 1;
            }
            Some(Patch { members: start..rest.start, object: run.object, boundary: boundary as i64 })
        })
    })
}

/// `regions` lists the triangles of each flat region together.
fn twins_of_regions(scene: &Scene, regions: &[RegionMember], boundaries: &[u64]) -> Vec<Twinned> {
    let mut patches = Vec::new();
    let mut start = 0;
    for region in regions.chunk_by(|a, b| a.region == b.region) {
        let boundary = region.iter().map(|member| boundaries[member.triangle]).fold(0, u64::wrapping_add);
        let object = scene.triangles.run_of(region[0].triangle).object;
        patches.push(Patch { members: start..start + region.len(), object, boundary: boundary as i64 });
        start += region.len();
    }
    let mut twins = Vec::new();
    for Twinned { members, twin } in find_twins(|| patches.iter().cloned(), patches.len()) {
        twins.extend(
            regions[members].iter().map(|member| Twinned { members: member.triangle..member.triangle + 1, twin }),
        );
    }
    twins.sort_unstable_by_key(|twinned| twinned.members.start);
    twins
}

/// In the order of their members.
fn find_twins<P: Iterator<Item = Patch>>(patches: impl Fn() -> P, most_patches: usize) -> Vec<Twinned> {
    // Most models have no twins, and sorting all their faces would take long. A bit for each hash rules out nearly all.
    let mut seen = HashBits::new(most_patches);
    patches().for_each(|patch| seen.insert(patch.boundary));
    let mut candidates = Vec::new();
    patches().for_each(|patch| {
        if patch.boundary != 0 && seen.may_contain(patch.boundary.wrapping_neg()) {
            candidates.push(patch);
        }
    });
    candidates.par_sort_unstable_by_key(|patch| (patch.boundary.unsigned_abs(), patch.boundary, patch.object));

    let mut twins = Vec::new();
    for in_one_place in candidates.chunk_by(|a, b| a.boundary.unsigned_abs() == b.boundary.unsigned_abs()) {
        let (one_way, other_way) = in_one_place.split_at(in_one_place.partition_point(|patch| patch.boundary < 0));
        twins.extend(one_way.iter().filter_map(|patch| twin_among(other_way, patch)));
        twins.extend(other_way.iter().filter_map(|patch| twin_among(one_way, patch)));
    }
    twins.par_sort_unstable_by_key(|twinned| twinned.members.start);
    twins
}

/// One of its own object is best, since that cannot be hidden or moved away. `opposite` is sorted by object.
fn twin_among(opposite: &[Patch], patch: &Patch) -> Option<Twinned> {
    let place = opposite.binary_search_by_key(&patch.object, |other| other.object).unwrap_or(0);
    Some(Twinned { members: patch.members.clone(), twin: opposite.get(place)?.object })
}

fn split_runs(runs: &[Run], twins: Vec<Twinned>) -> Vec<Run> {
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
        while let Some(Twinned { members, twin }) = twins.next_if(|next| run.range().contains(&next.members.start)) {
            push(Run { start, end: members.start as u32, ..run });
            push(Run { start: members.start as u32, end: members.end as u32, twin: Some(twin), ..run });
            start = members.end as u32;
        }
        push(Run { start, ..run });
    }
    split
}

/// A Bloom filter with one hash function.
struct HashBits {
    words: Vec<u64>,
}

impl HashBits {
    fn new(capacity: usize) -> Self {
        Self { words: vec![0; (capacity * BITS_PER_PATCH / 64).next_power_of_two()] }
    }

    #[inline]
    fn insert(&mut self, hash: i64) {
        let word = self.word_of(hash);
        self.words[word] |= Self::bit_of(hash);
    }

    #[inline]
    fn may_contain(&self, hash: i64) -> bool {
        self.words[self.word_of(hash)] & Self::bit_of(hash) != 0
    }

    #[inline]
    fn word_of(&self, hash: i64) -> usize {
        (hash >> 16) as usize & (self.words.len() - 1)
    }

    #[inline]
    fn bit_of(hash: i64) -> u64 {
        1 << (hash as u64 >> 58)
    }
}
