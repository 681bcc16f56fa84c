//! Normals for the corners to which the file gave none.
//!
//! A corner's normal is the mean, by area, of the faces around its vertex that are not across a *crease* from its
//! own. So a scan looks smooth, and a machined part keeps its sharp edges.

use std::sync::atomic::{AtomicU32, Ordering};

use glam::{Mat4, Vec3A, Vec4};
use rayon::prelude::*;

use super::creases::normals_at_creases;
use super::face_normals::{CREASE_DEGREES, FaceNormals, Smoothing};
use crate::memory::LargeVec;
use crate::scene::normals::{GeneratedNormals, IndexSet};
use crate::scene::primitives::Attribute;
use crate::scene::{PackedNormal, Scene};
use crate::simd::{SetLanes, looking_ahead, prefetch_at};

const LEAST_PER_TASK: usize = 1 << 14;

/// Where every face is within half a crease of the mean, no two are a crease apart, and the mean serves them all.
/// That settles nearly all of a scan in two passes.
pub(super) fn generate_normals(scene: &Scene, smoothing: &Attribute<Smoothing>) -> GeneratedNormals {
    let given = &scene.triangles.normals;
    if given.values.len() == scene.triangles.len() && !given.values.as_flattened().contains(&PackedNormal::NONE) {
        return GeneratedNormals::default();
    }
    let faces = FaceNormals::new(scene, smoothing);
    let mut means = sums_around_vertices(&faces);
    let mut at_vertices = LargeVec::zeroed(means.len());
    means.par_iter_mut().zip(&mut *at_vertices).with_min_len(LEAST_PER_TASK).for_each(|(mean, packed)| {
        *mean = mean.normalize_or_zero();
        *packed = PackedNormal::of_unit(*mean);
    });
    let on_creases = find_creases(&faces, &means);
    drop(means);

    let creased = creased_triangles(&faces, &on_creases);
    let at_creases = normals_at_creases(&creased.members(), &at_vertices, &on_creases, &faces);
    GeneratedNormals { at_vertices, creased, at_creases }
}

fn sums_around_vertices(faces: &FaceNormals) -> LargeVec<Vec3A> {
    let mut all = LargeVec::zeroed(faces.positions.len());
    let sums: &mut [Vec3A] = &mut all;
    for (&[a, b, c], &later) in looking_ahead(faces.triangles) {
        faces.prefetch(later);
        prefetch_at(sums, later);
        let weighted = faces.weighted([a, b, c]);
        sums[a as usize] += weighted;
        sums[b as usize] += weighted;
        sums[c as usize] += weighted;
    }
    all
}

/// The vertices that a crease may pass through.
fn find_creases(faces: &FaceNormals, means: &[Vec3A]) -> IndexSet {
    let least_cosine = (CREASE_DEGREES / 2.0).to_radians().cos();
    let words: Vec<_> = (0..means.len().div_ceil(IndexSet::WORD_BITS)).map(|_| AtomicU32::new(0)).collect();
    let mark = |vertex: usize| {
        let bit = 1 << (vertex % IndexSet::WORD_BITS);
        let word = &words[vertex / IndexSet::WORD_BITS];
        if word.load(Ordering::Relaxed) & bit == 0 {
            word.fetch_or(bit, Ordering::Relaxed);
        }
    };
    faces.triangles.par_chunks(LEAST_PER_TASK).enumerate().for_each(|(task, triangles)| {
        for (index, (&[a, b, c], &later)) in (task * LEAST_PER_TASK..).zip(looking_ahead(triangles)) {
            faces.prefetch(later);
            prefetch_at(means, later);
            let weighted = faces.weighted([a, b, c]);
            // The three dot products and the squared length, in one register.
            let terms = [means[a as usize], means[b as usize], means[c as usize], weighted]
                .map(|other| Vec4::from((other * weighted, 0.0)));
            let by_axis = Mat4::from_cols(terms[0], terms[1], terms[2], terms[3]).transpose();
            let dots = by_axis.x_axis + by_axis.y_axis + by_axis.z_axis;
            let mut beyond = dots.cmplt(Vec4::splat(dots.w.sqrt() * least_cosine)).bitmask() & 0b111;
            if faces.smoothing(index) != Smoothing::ByAngle {
                beyond = 0b111;
            }
            for corner in SetLanes(beyond as u8) {
                mark([a, b, c][corner] as usize);
            }
        }
    });
    IndexSet::from_bits(words.into_iter().map(AtomicU32::into_inner))
}

/// Those that lack a normal which is not simply their vertex's.
fn creased_triangles(faces: &FaceNormals, on_creases: &IndexSet) -> IndexSet {
    let is_creased = |index: usize, [a, b, c]: [u32; 3]| match faces.scene.triangles.normals.get(index) {
        Some(own) if own != [PackedNormal::NONE; 3] => PackedNormal::is_any_missing(own),
        _ => on_creases.contains(a as usize) | on_creases.contains(b as usize) | on_creases.contains(c as usize),
    };
    let groups = faces.triangles.par_chunks(IndexSet::WORD_BITS).enumerate();
    let words = groups.with_min_len(LEAST_PER_TASK / IndexSet::WORD_BITS).map(|(word, triangles)| {
        let mut bits = 0;
        for (bit, &vertices) in triangles.iter().enumerate() {
            bits |= u32::from(is_creased(word * IndexSet::WORD_BITS + bit, vertices)) << bit;
        }
        bits
    });
    IndexSet::from_bits(words.collect::<Vec<_>>())
}
