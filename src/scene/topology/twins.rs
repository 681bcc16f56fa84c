//! Faces that have a *twin*: another in the same place, turned the other way.
//!
//! That is how many exporters give a face two sides, and how touching parts meet. The two have one depth, so rounding
//! would decide between them at each pixel. Instead, each is drawn only from its front.

use std::ops::Range;

use rayon::prelude::*;

use super::flat_regions::{RegionMember, flat_regions};
use super::hash::boundary_of;
use crate::scene::{ObjectId, Run, Scene};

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

/// Splits the scene's runs of triangles by whether they have twins.
pub(crate) fn mark_twins(scene: &mut Scene) {
    scene.triangles.runs = split_runs(&scene.triangles.runs, twins_of_faces(scene));

    // An exporter may have triangulated both, so whatever lies in one plane is put together again.
    let single = scene.triangles.runs.iter().filter(|run| run.twin.is_none());
    if single.clone().map(|run| run.range().len()).sum::<usize>() <= MOST_TRIANGLES_REGROUPED {
        let twins = twins_of_regions(scene, &flat_regions(scene, single));
        scene.triangles.runs = split_runs(&scene.triangles.runs, twins);
    }
}

/// Whole faces are compared, since a polygon and its twin may be triangulated along different diagonals.
fn twins_of_faces(scene: &Scene) -> Vec<Twinned> {
    let triangles = &scene.triangles;
    let face_from = |first: usize| {
        let next_face =
            (first + 1..triangles.len()).find(|&index| triangles.face_of(index) != triangles.face_of(first));
        first..next_face.unwrap_or(triangles.len())
    };
    // A face goes by the number of its first triangle. Its others get no boundary, and so no twin.
    let boundary_at = |index: usize| {
        let is_first = index == 0 || triangles.face_of(index) != triangles.face_of(index - 1);
        if is_first { boundary_of(scene, face_from(index)) } else { 0 }
    };
    let boundaries: Vec<_> =
        (0..triangles.len()).into_par_iter().with_min_len(LEAST_PER_TASK).map(boundary_at).collect();
    let found = find_twins(&boundaries, |first| triangles.run_of(first).object);
    found.into_iter().map(|(first, twin)| Twinned { triangles: face_from(first), twin }).collect()
}

fn twins_of_regions(scene: &Scene, members: &[RegionMember]) -> Vec<Twinned> {
    let regions: Vec<_> = members.chunk_by(|a, b| a.region == b.region).collect();
    let triangles_of = |region: usize| regions[region].iter().map(|member| member.triangle);
    let boundaries: Vec<_> = (0..regions.len()).map(|region| boundary_of(scene, triangles_of(region))).collect();
    let mut twins = Vec::new();
    for (region, twin) in find_twins(&boundaries, |region| scene.triangles.run_of(regions[region][0].triangle).object) {
        twins.extend(triangles_of(region).map(|index| Twinned { triangles: index..index + 1, twin }));
    }
    twins
}

/// Takes each patch's boundary. Gives the number of each that has a twin, with the object that holds the twin.
fn find_twins(boundaries: &[i64], object_of: impl Fn(usize) -> ObjectId) -> Vec<(usize, ObjectId)> {
    let suspects = suspects_among(boundaries);
    let numbered = boundaries.par_iter().copied().enumerate().with_min_len(LEAST_PER_TASK);
    let possible = numbered.filter(|&(_, boundary)| suspects.may_contain(boundary) && boundary != 0);
    let mut candidates: Vec<u32> = possible.map(|(number, _)| number as u32).collect();
    let place_of = |&number: &u32| boundaries[number as usize].unsigned_abs();
    candidates.par_sort_unstable_by_key(place_of);

    let mut twins = Vec::new();
    let mut in_one_place = Vec::new();
    for numbers in candidates.chunk_by(|a, b| place_of(a) == place_of(b)).filter(|numbers| numbers.len() > 1) {
        let patch = |number: usize| Patch { number, object: object_of(number), boundary: boundaries[number] };
        in_one_place.clear();
        in_one_place.extend(numbers.iter().map(|&number| patch(number as usize)));
        in_one_place.sort_unstable_by_key(|patch| (patch.boundary, patch.object));
        let (one_way, other_way) = in_one_place.split_at(in_one_place.partition_point(|patch| patch.boundary < 0));
        twins.extend(one_way.iter().filter_map(|patch| Some((patch.number, twin_among(other_way, patch)?))));
        twins.extend(other_way.iter().filter_map(|patch| Some((patch.number, twin_among(one_way, patch)?))));
    }
    twins
}

/// Holds every boundary whose negative is there too, and a few by chance. Most models have no twins, and sorting all
/// their faces would take long.
fn suspects_among(boundaries: &[i64]) -> HashBits {
    let mut seen = HashBits::new(boundaries.len() * BITS_PER_PATCH);
    let mut found = Vec::new();
    for &boundary in boundaries {
        seen.insert(boundary);
        if seen.may_contain(boundary.wrapping_neg()) && boundary != 0 {
            found.push(boundary);
        }
    }
    let mut suspects = HashBits::new(found.len() * BITS_PER_SUSPECT);
    for boundary in found {
        suspects.insert(boundary);
        suspects.insert(boundary.wrapping_neg());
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

/// A blocked Bloom filter: a hash sets three bits of one word. Its negative shares that word, and so the cache miss.
struct HashBits {
    words: Vec<u64>,
}

impl HashBits {
    fn new(bits: usize) -> Self {
        Self { words: vec![0; bits / 64 + 1] }
    }

    #[inline]
    fn insert(&mut self, hash: i64) {
        let word = self.word_of(hash);
        self.words[word] |= Self::bits_of(hash);
    }

    #[inline]
    fn may_contain(&self, hash: i64) -> bool {
        let bits = Self::bits_of(hash);
        self.words[self.word_of(hash)] & bits == bits
    }

    #[inline]
    fn word_of(&self, hash: i64) -> usize {
        let fraction = u64::from((hash.unsigned_abs() >> 16) as u32);
        ((fraction * self.words.len() as u64) >> 32) as usize
    }

    /// They come from the parts of the hash that do not choose the word.
    #[inline]
    fn bits_of(hash: i64) -> u64 {
        let bit_from = |shift: u32| 1 << (hash >> shift & 63);
        bit_from(10) | bit_from(52) | bit_from(58)
    }
}
