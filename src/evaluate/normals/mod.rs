//! Generates vertex normals for the corners to which the file gave none.
//!
//! A corner's normal is the area-weighted mean of the faces around its vertex that are not across a *crease* from its
//! own face. So a scan looks smooth, and a machined part keeps its sharp edges. The faces around a vertex are called
//! its *fan*.

mod creases;
mod faces;
mod vertices;

use rayon::prelude::*;

use self::creases::normals_at_creases;
use self::faces::FaceNormals;
use self::vertices::VertexNormals;
use crate::data::{Attribute, PackedNormal, Smoothing};
use crate::scene::{GeneratedNormals, IndexSet, Scene};

const LEAST_PER_TASK: usize = 1 << 14;

/// Finds the mean normal at each vertex. This step does not need the twin faces. Returns `None` if the file gave every
/// normal.
pub(super) fn average_normals(scene: &Scene, smoothing: &Attribute<Smoothing>) -> Option<VertexNormals> {
    let given = &scene.triangles.normals.values;
    let lacks_some = given.len() != scene.triangles.len() || given.as_flattened().contains(&PackedNormal::NONE);
    lacks_some.then(|| VertexNormals::of(&FaceNormals::new(scene, smoothing)))
}

/// Gives the triangles that touch a crease normals of their own. The twin faces must have been found.
pub(super) fn split_at_creases(
    VertexNormals { means, on_creases }: VertexNormals,
    scene: &Scene,
    smoothing: &Attribute<Smoothing>,
) -> GeneratedNormals {
    let faces = FaceNormals::new(scene, smoothing);
    let creased = creased_triangles(&faces, &on_creases);
    let at_creases = normals_at_creases(&creased.members(), &means, &on_creases, &faces);
    GeneratedNormals { at_vertices: means, creased, at_creases }
}

/// Finds the triangles that lack a normal and cannot simply take their vertices' means.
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
