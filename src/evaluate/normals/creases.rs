//! Generates the normals of the triangles that touch a crease. Each corner gets the mean of the faces on its own side.

use bytemuck::{Pod, Zeroable};
use glam::Vec3;
use rayon::prelude::*;

use super::faces::FaceNormals;
use crate::data::{PackedNormal, Smoothing};
use crate::memory::LargeVec;
use crate::parallel;
use crate::scene::IndexSet;
use crate::simd::{looking_ahead, prefetch, prefetch_at};

const TRIANGLES_PER_TASK: usize = 1 << 12;
const VERTICES_PER_TASK: usize = 1 << 11;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct CreasedTriangle {
    index: u32,
    weighted_normal: Vec3,
    /// Each corner holds the rank of its vertex among the vertices on creases, or [`SETTLED`].
    fans: [u32; 3],
}

/// Marks a corner that needs no blending.
const SETTLED: u32 = u32::MAX;

/// Returns three normals for each of `triangles`.
pub(super) fn normals_at_creases(
    triangles: &[u32],
    at_vertices: &[PackedNormal],
    on_creases: &IndexSet,
    faces: &FaceNormals,
) -> LargeVec<[PackedNormal; 3]> {
    let mut normals = LargeVec::zeroed(triangles.len());
    let mut creased = LargeVec::zeroed(triangles.len());
    let places = normals.chunks_mut(TRIANGLES_PER_TASK).zip(creased.chunks_mut(TRIANGLES_PER_TASK));
    parallel::for_each(places.zip(triangles.chunks(TRIANGLES_PER_TASK)), |((normals, creased), triangles)| {
        let vertices: Vec<_> = triangles.iter().map(|&index| faces.triangles[index as usize]).collect();
        for (place, (&vertices, &later)) in looking_ahead(&vertices).enumerate() {
            faces.prefetch(later);
            prefetch_at(at_vertices, later);
            creased[place] = settle(triangles[place], vertices, &mut normals[place], at_vertices, on_creases, faces);
        }
    });
    blend(&Fans::of(&creased, on_creases.len()), &creased, faces, normals.as_flattened_mut());
    normals
}

/// Gives each corner its normal if that needs no blending: the file's own, a flat face's, or a smooth vertex's.
#[inline]
fn settle(
    index: u32,
    vertices: [u32; 3],
    normals: &mut [PackedNormal; 3],
    at_vertices: &[PackedNormal],
    on_creases: &IndexSet,
    faces: &FaceNormals,
) -> CreasedTriangle {
    let weighted = faces.weighted(vertices);
    let mut fans = [SETTLED; 3];
    *normals = faces.scene.triangles.normals.get(index as usize).unwrap_or_default();
    for corner in 0..3 {
        if normals[corner] != PackedNormal::NONE {
            continue;
        }
        if faces.smoothing(index as usize) == Smoothing::Flat {
            normals[corner] = PackedNormal::new(weighted);
        } else {
            let vertex = vertices[corner] as usize;
            normals[corner] = at_vertices[vertex];
            fans[corner] = on_creases.rank(vertex).map_or(SETTLED, |rank| rank as u32);
        }
    }
    CreasedTriangle { index, weighted_normal: weighted.into(), fans }
}

fn blend(fans: &Fans, triangles: &[CreasedTriangle], faces: &FaceNormals, normals: &mut [PackedNormal]) {
    let blend_fans = |task: usize| {
        let vertices = task * VERTICES_PER_TASK..fans.len().min((task + 1) * VERTICES_PER_TASK);
        let mut corners = looking_ahead(fans.corners_at(vertices.clone()));
        let mut blended = Vec::new();
        let mut fan = Vec::new();
        for vertex in vertices {
            fan.clear();
            for (&corner, &later) in corners.by_ref().take(fans.corners_at(vertex..vertex + 1).len()) {
                prefetch(&triangles[later as usize / 3]);
                let triangle = &triangles[corner as usize / 3];
                fan.push(faces.get(triangle.index as usize, triangle.weighted_normal.into()));
            }
            blended.extend(fan.iter().map(|face| PackedNormal::new(face.blended(&fan))));
        }
        blended
    };
    let blended: Vec<_> = (0..fans.len().div_ceil(VERTICES_PER_TASK)).into_par_iter().map(blend_fans).collect();
    for (&corner, normal) in fans.corners.iter().zip(blended.into_iter().flatten()) {
        normals[corner as usize] = normal;
    }
}

/// The corners that are to be blended, grouped by vertex.
struct Fans {
    corners: LargeVec<u32>,
    /// The index at which each vertex's corners begin, and lastly the index at which the last vertex's end.
    starts: Vec<u32>,
}

impl Fans {
    /// Groups the corners by a counting sort.
    fn of(triangles: &[CreasedTriangle], vertices: usize) -> Self {
        // The settled corners are sorted to the end, which is quicker than telling them apart.
        let fan_of = |fan: u32| (fan as usize).min(vertices);
        let mut ends = vec![0; vertices + 1];
        for fan in triangles.iter().flat_map(|triangle| triangle.fans) {
            ends[fan_of(fan)] += 1;
        }
        let mut total = 0;
        for end in &mut ends {
            total += *end;
            *end = total;
        }
        let mut all = LargeVec::zeroed(total as usize);
        let corners: &mut [u32] = &mut all;
        for (number, triangle) in triangles.iter().enumerate().rev() {
            for corner in (0..3).rev() {
                let end = &mut ends[fan_of(triangle.fans[corner])];
                *end -= 1;
                corners[*end as usize] = (3 * number + corner) as u32;
            }
        }
        Self { corners: all, starts: ends }
    }

    fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    fn corners_at(&self, vertices: std::ops::Range<usize>) -> &[u32] {
        &self.corners[self.starts[vertices.start] as usize..self.starts[vertices.end] as usize]
    }
}
