//! Normals for the corners to which the file gave none.
//!
//! A corner's normal is the mean, by area, of the faces around its vertex that are not across a *crease* from its
//! own. So a scan looks smooth, and a machined part keeps its sharp edges.

use std::sync::atomic::{AtomicU32, Ordering};

use glam::{Vec3, Vec3A};
use rayon::prelude::*;

use super::index_set::IndexSet;
use crate::memory::LargeVec;
use crate::scene::primitives::Attribute;
use crate::scene::{PackedNormal, Scene};

const CREASE_DEGREES: f32 = 35.0;
/// Around a busier vertex, comparing each face with all the others would take too long.
const MOST_FACES_COMPARED: usize = 256;
const LEAST_PER_TASK: usize = 1 << 14;

/// Which neighbours a face without normals is blended with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Smoothing {
    /// Those that it meets at less than a crease's angle.
    #[default]
    ByAngle,
    /// None.
    Flat,
    /// Those of the same group.
    Group(u32),
}

/// Most of a scan is smooth, and there one normal serves all the corners at a vertex.
#[derive(Debug, Default)]
pub(crate) struct GeneratedNormals {
    at_vertices: LargeVec<PackedNormal>,
    /// The triangles that have normals of their own, and those.
    creased: IndexSet,
    at_creases: LargeVec<[PackedNormal; 3]>,
}

impl GeneratedNormals {
    pub(super) fn new(scene: &Scene, smoothing: &Attribute<Smoothing>) -> Self {
        let given = &scene.triangles.normals;
        if given.values.len() == scene.triangles.len() && !given.values.as_flattened().contains(&PackedNormal::NONE) {
            return Self::default();
        }
        let triangles = &*scene.triangles.corners;
        let scale = scene.radius().recip() as f32;
        let faces = FaceNormals { scene, positions: &scene.positions, triangles, smoothing, scale };
        let (at_vertices, on_creases) = smooth_vertex_normals(&faces);

        let is_creased = |index: usize| {
            let [a, b, c] = triangles[index].map(|vertex| on_creases.contains(vertex as usize));
            match given.get(index) {
                None | Some([PackedNormal::NONE, PackedNormal::NONE, PackedNormal::NONE]) => a | b | c,
                Some(own) => PackedNormal::is_any_missing(own),
            }
        };
        let firsts = (0..triangles.len()).into_par_iter().step_by(IndexSet::WORD_BITS);
        let words = firsts.with_min_len(LEAST_PER_TASK / IndexSet::WORD_BITS).map(|first| {
            let indices = first..triangles.len().min(first + IndexSet::WORD_BITS);
            indices.fold(0, |bits, index| bits | u32::from(is_creased(index)) << (index - first))
        });
        let creased = IndexSet::from_bits(words.collect::<Vec<_>>());

        let creased_triangles = creased.members();
        let mut at_creases = normals_without_blending(&creased_triangles, &at_vertices, &on_creases, &faces);
        blend_at_creases(&creased_triangles, &on_creases, &faces, at_creases.as_flattened_mut());
        Self { at_vertices, creased, at_creases }
    }

    /// Of a triangle for which the file does not give all three.
    #[inline(always)]
    pub fn of(&self, triangle: usize, [a, b, c]: [u32; 3]) -> [PackedNormal; 3] {
        let at_vertices = self.at_vertices();
        match self.creased.rank(triangle) {
            Some(rank) => self.at_creases[rank],
            None => [at_vertices[a as usize], at_vertices[b as usize], at_vertices[c as usize]],
        }
    }

    #[inline(always)]
    pub fn at_vertices(&self) -> &[PackedNormal] {
        &self.at_vertices
    }
}

/// Where every face is within half a crease of the mean, no two are a crease apart, and the mean serves them all.
/// Gives the means, and the vertices where they do not serve.
fn smooth_vertex_normals(faces: &FaceNormals) -> (LargeVec<PackedNormal>, IndexSet) {
    let mut means = sums_around_vertices(faces);
    let mut packed = LargeVec::zeroed(means.len());
    means.par_iter_mut().zip(&mut *packed).with_min_len(LEAST_PER_TASK).for_each(|(mean, packed)| {
        *mean = mean.normalize_or_zero();
        *packed = PackedNormal::of_unit(*mean);
    });
    (packed, find_creases(faces, &means))
}

fn sums_around_vertices(faces: &FaceNormals) -> LargeVec<Vec3A> {
    let mut sums = LargeVec::zeroed(faces.positions.len());
    let at_vertices: &mut [Vec3A] = &mut sums;
    for &vertices in faces.triangles {
        let weighted = faces.weighted(vertices);
        for vertex in vertices {
            at_vertices[vertex as usize] += weighted;
        }
    }
    sums
}

/// The vertices that a crease may pass through.
fn find_creases(faces: &FaceNormals, means: &[Vec3A]) -> IndexSet {
    let least_cosine = (CREASE_DEGREES / 2.0).to_radians().cos();
    let words: Vec<_> = (0..means.len().div_ceil(IndexSet::WORD_BITS)).map(|_| AtomicU32::new(0)).collect();
    faces.triangles.par_chunks(LEAST_PER_TASK).enumerate().for_each(|(task, triangles)| {
        for (index, &vertices) in (task * LEAST_PER_TASK..).zip(triangles) {
            let weighted = faces.weighted(vertices);
            let least_dot = weighted.length() * least_cosine;
            let file_decides = faces.smoothing(index) != Smoothing::ByAngle;
            for vertex in vertices.map(|vertex| vertex as usize) {
                if file_decides || means[vertex].dot(weighted) < least_dot {
                    let bit = 1 << (vertex % IndexSet::WORD_BITS);
                    let word = &words[vertex / IndexSet::WORD_BITS];
                    if word.load(Ordering::Relaxed) & bit == 0 {
                        word.fetch_or(bit, Ordering::Relaxed);
                    }
                }
            }
        }
    });
    IndexSet::from_bits(words.into_iter().map(AtomicU32::into_inner))
}

/// For each corner of some triangles: the file's normal, a flat face's or a smooth vertex's, or else none.
fn normals_without_blending(
    triangles: &[u32],
    at_vertices: &[PackedNormal],
    on_creases: &IndexSet,
    faces: &FaceNormals,
) -> LargeVec<[PackedNormal; 3]> {
    let mut normals = LargeVec::<[PackedNormal; 3]>::zeroed(triangles.len());
    normals.par_iter_mut().zip(triangles).with_min_len(LEAST_PER_TASK).for_each(|(corners, &triangle)| {
        let vertices = faces.triangles[triangle as usize];
        *corners = faces.scene.triangles.normals.get(triangle as usize).unwrap_or_default();
        for (normal, vertex) in corners.iter_mut().zip(vertices).filter(|(normal, _)| **normal == PackedNormal::NONE) {
            if faces.smoothing(triangle as usize) == Smoothing::Flat {
                *normal = PackedNormal::new(faces.weighted(vertices));
            } else if !on_creases.contains(vertex as usize) {
                *normal = at_vertices[vertex as usize];
            }
        }
    });
    normals
}

/// Gives each corner of these triangles that still has no normal the mean of the faces on its own side of the crease.
fn blend_at_creases(triangles: &[u32], on_creases: &IndexSet, faces: &FaceNormals, normals: &mut [PackedNormal]) {
    let fans = Fans::of(triangles, on_creases, faces, normals);
    let blend_fans = |vertices: &[usize]| {
        let mut blended = Vec::new();
        let mut fan = Vec::new();
        for &vertex in vertices {
            fan.clear();
            fan.extend(
                fans.corners_at(vertex).iter().map(|&corner| faces.get(triangles[corner as usize / 3] as usize)),
            );
            blended.extend(fan.iter().map(|face| PackedNormal::new(face.blended(&fan))));
        }
        blended
    };
    let vertices: Vec<_> = (0..on_creases.len()).collect();
    let blended: Vec<_> = vertices.par_chunks(LEAST_PER_TASK / 8).map(blend_fans).collect();
    for (&corner, normal) in fans.corners.iter().zip(blended.into_iter().flatten()) {
        normals[corner as usize] = normal;
    }
}

/// The corners that have no normal, grouped by the rank of their vertex among those on creases.
struct Fans {
    corners: LargeVec<u32>,
    /// Where each vertex's corners begin, and then where the last one's end.
    starts: Vec<u32>,
}

impl Fans {
    /// A counting sort.
    fn of(triangles: &[u32], on_creases: &IndexSet, faces: &FaceNormals, normals: &[PackedNormal]) -> Self {
        let vertex_of = |corner: usize| {
            let vertex = faces.triangles[triangles[corner / 3] as usize][corner % 3];
            on_creases.rank(vertex as usize)
        };
        let lacking = || (0..normals.len()).filter(|&corner| normals[corner] == PackedNormal::NONE);
        let mut ends = vec![0; on_creases.len() + 1];
        for vertex in lacking().filter_map(vertex_of) {
            ends[vertex] += 1;
        }
        let mut total = 0;
        for end in &mut ends {
            total += *end;
            *end = total;
        }
        let mut corners = LargeVec::zeroed(total as usize);
        for corner in lacking().rev() {
            if let Some(vertex) = vertex_of(corner) {
                ends[vertex] -= 1;
                corners[ends[vertex] as usize] = corner as u32;
            }
        }
        Self { corners, starts: ends }
    }

    fn corners_at(&self, vertex: usize) -> &[u32] {
        &self.corners[self.starts[vertex] as usize..self.starts[vertex + 1] as usize]
    }
}

/// The normals of a scene's triangles. They are found each time, since storing them would take much memory.
struct FaceNormals<'a> {
    scene: &'a Scene,
    positions: &'a [Vec3],
    triangles: &'a [[u32; 3]],
    smoothing: &'a Attribute<Smoothing>,
    /// Brings the model to unit size, so that areas neither overflow nor vanish.
    scale: f32,
}

impl FaceNormals<'_> {
    /// Its length is in proportion to the triangle's area.
    #[inline(always)]
    fn weighted(&self, [a, b, c]: [u32; 3]) -> Vec3A {
        let a = Vec3A::from(self.positions[a as usize]);
        let b = Vec3A::from(self.positions[b as usize]);
        let c = Vec3A::from(self.positions[c as usize]);
        ((b - a) * self.scale).cross((c - a) * self.scale)
    }

    #[inline]
    fn smoothing(&self, index: usize) -> Smoothing {
        self.smoothing.get(index).unwrap_or_default()
    }

    #[inline]
    fn get(&self, index: usize) -> FaceNormal {
        let weighted = self.weighted(self.triangles[index]);
        let smoothing = self.smoothing(index);
        let is_in_a_group = matches!(smoothing, Smoothing::Group(_));
        let shares_group_with_twin = is_in_a_group && self.scene.triangles.run_of(index).twin.is_some();
        FaceNormal { weighted, unit: weighted.normalize_or_zero(), smoothing, shares_group_with_twin }
    }
}

struct FaceNormal {
    weighted: Vec3A,
    unit: Vec3A,
    smoothing: Smoothing,
    /// If it may, the faces of the other side must be kept out of its mean, which they would cancel.
    shares_group_with_twin: bool,
}

impl FaceNormal {
    /// The direction of this face's normal at a vertex, given all the faces around that vertex.
    fn blended(&self, fan: &[Self]) -> Vec3A {
        if fan.len() > MOST_FACES_COMPARED {
            return self.unit;
        }
        let mut sum = Vec3A::ZERO;
        for other in fan {
            if self.blends_with(other) {
                sum += other.weighted;
            }
        }
        if sum == Vec3A::ZERO { self.unit } else { sum }
    }

    fn blends_with(&self, other: &Self) -> bool {
        match self.smoothing {
            Smoothing::Flat => false,
            Smoothing::Group(_) if self.shares_group_with_twin && self.unit.dot(other.unit) <= 0.0 => false,
            Smoothing::Group(_) => other.smoothing == self.smoothing,
            Smoothing::ByAngle => self.unit.dot(other.unit) >= CREASE_DEGREES.to_radians().cos(),
        }
    }
}
