//! Faces that have a *twin*: another in the same place, turned the other way.
//!
//! That is how many exporters give a face two sides, and how touching parts meet. The two have one depth, so rounding
//! would decide between them at each pixel. Instead, each is drawn only from its front.

use std::ops::Range;

use glam::Vec3A;
use rayon::prelude::*;

use super::hash::boundary_hash;
use crate::scene::{ObjectId, Run, Scene};

/// Normals whose cosine is above this are of one plane: a quarter of a degree.
const COPLANAR: f32 = 0.999_99;
const LEAST_PER_TASK: usize = 1 << 14;
/// With so many, at most one patch in sixteen passes the first test by chance.
const BITS_PER_TRIANGLE: usize = 16;

/// Consecutive triangles of one run, taken as one face.
struct Patch {
    triangles: Range<usize>,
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
    let indices = (0..scene.triangles.len()).into_par_iter().with_min_len(LEAST_PER_TASK);
    let boundaries: Vec<u64> = indices.clone().map(|index| boundary_hash(scene.triangle(index))).collect();

    // Whole faces are compared, since a polygon and its twin may be triangulated along different diagonals.
    let continues_face = |index: usize| scene.triangles.face_of(index) == scene.triangles.face_of(index - 1);
    let twins = find_twins(|| patches(scene, &boundaries, continues_face), boundaries.len());
    scene.triangles.runs = split_runs(&scene.triangles.runs, twins);

    // An exporter may have done that already. Then a polygon is a few triangles in a row that lie in one plane.
    let continues_plane: Vec<bool> = indices.map(|index| index > 0 && is_coplanar_with_last(scene, index)).collect();
    let polygons =
        || patches(scene, &boundaries, |index| continues_plane[index]).filter(|patch| patch.triangles.len() > 1);
    let mut twins = find_twins(polygons, boundaries.len());
    twins.retain(|twinned| is_flat(scene, twinned.triangles.clone()));
    scene.triangles.runs = split_runs(&scene.triangles.runs, twins);
}

/// Of the runs that have no twins yet. `continues` says whether a triangle is of one patch with the one before it.
fn patches(scene: &Scene, boundaries: &[u64], continues: impl Fn(usize) -> bool + Copy) -> impl Iterator<Item = Patch> {
    let runs = scene.triangles.runs.iter().filter(|run| run.twin.is_none());
    runs.flat_map(move |run| {
        let mut rest = run.range();
        std::iter::from_fn(move || {
            let start = rest.next()?;
            let mut boundary = boundaries[start];
            while !rest.is_empty() && continues(rest.start) {
                boundary = boundary.wrapping_add(boundaries[rest.start]);
                rest.start += 1;
            }
            Some(Patch { triangles: start..rest.start, object: run.object, boundary: boundary as i64 })
        })
    })
}

/// In the order of their triangles.
fn find_twins<P: Iterator<Item = Patch>>(patches: impl Fn() -> P, triangle_count: usize) -> Vec<Twinned> {
    // Most models have no twins, and sorting all their faces would take long. A bit for each hash rules out nearly all.
    let mut seen = HashBits::new(triangle_count);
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
    twins.par_sort_unstable_by_key(|twinned| twinned.triangles.start);
    twins
}

/// One of its own object is best, since that cannot be hidden or moved away. `opposite` is sorted by object.
fn twin_among(opposite: &[Patch], patch: &Patch) -> Option<Twinned> {
    let place = opposite.binary_search_by_key(&patch.object, |other| other.object).unwrap_or(0);
    Some(Twinned { triangles: patch.triangles.clone(), twin: opposite.get(place)?.object })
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

#[inline]
fn is_coplanar_with_last(scene: &Scene, index: usize) -> bool {
    let last = scene.triangles.corners[index - 1];
    let shares_a_vertex = scene.triangles.corners[index].iter().any(|vertex| last.contains(vertex));
    shares_a_vertex && normal(scene, index).dot(normal(scene, index - 1)) > COPLANAR
}

/// A fine mesh can bend far in many small steps.
fn is_flat(scene: &Scene, triangles: Range<usize>) -> bool {
    let first = normal(scene, triangles.start);
    triangles.into_iter().all(|index| normal(scene, index).dot(first) > COPLANAR)
}

#[inline]
fn normal(scene: &Scene, index: usize) -> Vec3A {
    let [a, b, c] = scene.aligned_positions_of(scene.triangles.corners[index]);
    (b - a).cross(c - a).normalize_or_zero()
}

/// A Bloom filter with one hash function.
struct HashBits {
    words: Vec<u64>,
}

impl HashBits {
    fn new(capacity: usize) -> Self {
        Self { words: vec![0; (capacity * BITS_PER_TRIANGLE / 64).next_power_of_two()] }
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
