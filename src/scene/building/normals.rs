//! Normals for the corners to which the file gave none.
//!
//! A corner's normal is the mean, by area, of the faces around its vertex that are not across a *crease* from its
//! own. So a scan looks smooth, and a machined part keeps its sharp edges.

use std::sync::atomic::{AtomicBool, Ordering};

use glam::{Vec3, Vec3A};
use rayon::prelude::*;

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

/// Gives a normal to each corner of the scene's triangles that has none.
pub(super) fn fill_in_normals(
    normals: &mut Attribute<[PackedNormal; 3]>,
    scene: &Scene,
    smoothing: &Attribute<Smoothing>,
) {
    let missing = scene.triangles.len() - normals.values.len();
    normals.values.par_extend(rayon::iter::repeat_n([PackedNormal::NONE; 3], missing).with_min_len(LEAST_PER_TASK));
    let faces = FaceNormals { scene, smoothing, scale: scene.radius().recip() as f32 };
    fill_in_flat(&mut normals.values, &faces);
    let normals = normals.values.as_flattened_mut();
    if !normals.contains(&PackedNormal::NONE) {
        return;
    }
    let vertex_normals = smooth_vertex_normals(&faces);
    let mut on_creases = copy_to_corners(&vertex_normals, scene.triangles.corners.as_flattened(), normals);
    on_creases.par_sort_unstable();
    blend_at_creases(&on_creases, &faces, normals);
}

/// A flat face needs none of its neighbours.
fn fill_in_flat(normals: &mut [[PackedNormal; 3]], faces: &FaceNormals) {
    let triangles = normals.par_iter_mut().zip(&faces.smoothing.values).enumerate().with_min_len(LEAST_PER_TASK);
    triangles.filter(|(_, (_, smoothing))| **smoothing == Smoothing::Flat).for_each(|(index, (corners, _))| {
        for normal in corners.iter_mut().filter(|normal| **normal == PackedNormal::NONE) {
            *normal = PackedNormal::new(faces.weighted(index));
        }
    });
}

/// Where every face is within half a crease of the mean, no two are a crease apart, and the mean serves them all.
/// That settles nearly all of a scan in two passes. The other vertices get no normal here.
fn smooth_vertex_normals(faces: &FaceNormals) -> Vec<PackedNormal> {
    let means = mean_normals(faces);
    let on_crease = find_creases(faces, &means);
    let vertices = means.into_par_iter().zip(on_crease).with_min_len(LEAST_PER_TASK);
    vertices
        .map(|(mean, on_crease)| if on_crease.into_inner() { PackedNormal::NONE } else { PackedNormal::new(mean) })
        .collect()
}

/// For each vertex, the mean of all the faces around it.
fn mean_normals(faces: &FaceNormals) -> Vec<Vec3> {
    let mut means = vec![Vec3::ZERO; faces.scene.positions.len()];
    for (index, corners) in faces.scene.triangles.corners.iter().enumerate() {
        let weighted = Vec3::from(faces.weighted(index));
        for &vertex in corners {
            means[vertex as usize] += weighted;
        }
    }
    means.par_iter_mut().with_min_len(LEAST_PER_TASK).for_each(|mean| *mean = mean.normalize_or_zero());
    means
}

/// For each vertex, whether a crease may pass through it.
fn find_creases(faces: &FaceNormals, means: &[Vec3]) -> Vec<AtomicBool> {
    let least_cosine = (CREASE_DEGREES / 2.0).to_radians().cos();
    let on_crease: Vec<_> = means.iter().map(|_| AtomicBool::new(false)).collect();
    let triangles = faces.scene.triangles.corners.par_iter().enumerate();
    triangles.with_min_len(LEAST_PER_TASK).for_each(|(index, corners)| {
        let weighted = Vec3::from(faces.weighted(index));
        let least_dot = weighted.length() * least_cosine;
        let file_decides = faces.smoothing(index) != Smoothing::ByAngle;
        for &vertex in corners {
            if file_decides || means[vertex as usize].dot(weighted) < least_dot {
                on_crease[vertex as usize].store(true, Ordering::Relaxed);
            }
        }
    });
    on_crease
}

/// Gives each corner that lacks a normal that of its vertex. Returns the corners whose vertex has none either.
fn copy_to_corners(vertex_normals: &[PackedNormal], vertices: &[u32], normals: &mut [PackedNormal]) -> Vec<CornerKey> {
    let corners = vertices.par_iter().zip(normals).enumerate().with_min_len(LEAST_PER_TASK);
    let left_over = corners.filter_map(|(corner, (&vertex, normal))| {
        if *normal == PackedNormal::NONE {
            *normal = vertex_normals[vertex as usize];
        }
        if *normal == PackedNormal::NONE { Some(CornerKey::new(vertex, corner)) } else { None }
    });
    left_over.collect()
}

/// Gives each of these corners, which are sorted, the mean of the faces on its own side of the crease.
fn blend_at_creases(corners: &[CornerKey], faces: &FaceNormals, normals: &mut [PackedNormal]) {
    let mut fan = Vec::new();
    for at_one_vertex in corners.chunk_by(|a, b| a.vertex() == b.vertex()) {
        fan.clear();
        fan.extend(at_one_vertex.iter().map(|key| faces.get(key.triangle())));
        for (key, face) in at_one_vertex.iter().zip(&fan) {
            normals[key.corner()] = PackedNormal::new(face.blended(&fan));
        }
    }
}

/// A corner's vertex and its number among all corners, in one word that sorts quickly by vertex.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct CornerKey(u64);

impl CornerKey {
    fn new(vertex: u32, corner: usize) -> Self {
        Self(u64::from(vertex) << 32 | corner as u64)
    }

    fn vertex(self) -> u32 {
        (self.0 >> 32) as u32
    }

    fn corner(self) -> usize {
        self.0 as u32 as usize
    }

    fn triangle(self) -> usize {
        self.corner() / 3
    }
}

/// The normals of a scene's triangles. They are found each time, since storing them would take much memory.
struct FaceNormals<'a> {
    scene: &'a Scene,
    smoothing: &'a Attribute<Smoothing>,
    /// Brings the model to unit size, so that areas neither overflow nor vanish.
    scale: f32,
}

impl FaceNormals<'_> {
    /// Its length is in proportion to the triangle's area.
    #[inline(always)]
    fn weighted(&self, index: usize) -> Vec3A {
        let [a, b, c] = self.scene.aligned_positions_of(self.scene.triangles.corners[index]);
        ((b - a) * self.scale).cross((c - a) * self.scale)
    }

    #[inline]
    fn smoothing(&self, index: usize) -> Smoothing {
        self.smoothing.get(index).unwrap_or_default()
    }

    fn get(&self, index: usize) -> FaceNormal {
        let weighted = self.weighted(index);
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
