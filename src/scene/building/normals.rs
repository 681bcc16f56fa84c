//! Normals for the corners to which the file gave none.
//!
//! A corner's normal is the mean, by area, of the faces around its vertex that are not across a *crease* from its
//! own. So a scan looks smooth, and a machined part keeps its sharp edges.

use std::sync::atomic::{AtomicBool, Ordering};

use glam::{Vec3, Vec3A};
use rayon::prelude::*;

use super::primitives::Column;
use super::{PackedNormal, Scene, Smoothing};

const CREASE_DEGREES: f32 = 35.0;
/// Around a busier vertex, comparing each face with all the others would take too long.
const MOST_FACES_COMPARED: usize = 256;

const WORTH_SHARING: usize = 1 << 14;

type CornerNormals = Column<[PackedNormal; 3]>;

pub(super) fn complete(scene: &Scene, given: CornerNormals, groups: &Column<Smoothing>) -> CornerNormals {
    let (corners, mut normals) = (&scene.triangles.corners, given.0);
    normals.par_extend(
        rayon::iter::repeat_n([PackedNormal::NONE; 3], corners.len() - normals.len()).with_min_len(WORTH_SHARING),
    );
    if !normals.as_flattened().contains(&PackedNormal::NONE) {
        return Column(normals);
    }
    let faces = Faces { scene, groups, scale: scene.radius().recip() as f32 };
    let shared = faces.normals_of_smooth_vertices();

    let (vertex_of, normal_of) = (corners.as_flattened(), normals.as_flattened_mut());
    let settle = |(corner, (&vertex, normal)): (usize, (&u32, &mut PackedNormal))| {
        if *normal == PackedNormal::NONE {
            *normal = shared[vertex as usize];
        }
        (*normal == PackedNormal::NONE).then_some(u64::from(vertex) << 32 | corner as u64)
    };
    let mut on_creases: Vec<_> =
        vertex_of.par_iter().zip(&mut *normal_of).enumerate().with_min_len(WORTH_SHARING).filter_map(settle).collect();
    on_creases.par_sort_unstable();
    let mut around = Vec::new();
    for fan in on_creases.chunk_by(|a, b| a >> 32 == b >> 32) {
        around.clear();
        around.extend(fan.iter().map(|&key| faces.get(key as u32 as usize / 3)));
        for (&key, face) in fan.iter().zip(&around) {
            let neighbours = if fan.len() <= MOST_FACES_COMPARED { &around[..] } else { &[] };
            let blended: Vec3A =
                neighbours.iter().filter(|other| face.blends_with(other)).map(|other| other.weighted).sum();
            normal_of[key as u32 as usize] =
                PackedNormal::new(if blended == Vec3A::ZERO { face.unit } else { blended });
        }
    }
    Column(normals)
}

struct Faces<'a> {
    scene: &'a Scene,
    groups: &'a Column<Smoothing>,
    /// Brings the model to unit size, so that areas neither overflow nor vanish.
    scale: f32,
}

struct Face {
    weighted: Vec3A,
    unit: Vec3A,
    smoothing: Smoothing,
}

impl Faces<'_> {
    #[inline(always)]
    fn weighted_normal(&self, index: usize) -> Vec3A {
        let [a, b, c] = self.scene.aligned_positions_of(self.scene.triangles.corners[index]);
        ((b - a) * self.scale).cross((c - a) * self.scale)
    }

    fn get(&self, index: usize) -> Face {
        let weighted = self.weighted_normal(index);
        Face { weighted, unit: weighted.normalize_or_zero(), smoothing: self.groups.get(index).unwrap_or_default() }
    }

    /// Where every face is within half a crease of the mean, no two are a crease apart, and the mean serves them all.
    /// That settles nearly all of a scan in two passes. The other vertices get no normal here.
    fn normals_of_smooth_vertices(&self) -> Vec<PackedNormal> {
        let triangles = &self.scene.triangles.corners;
        let mut means = vec![Vec3::ZERO; self.scene.positions.len()];
        for (index, corners) in triangles.iter().enumerate() {
            let weighted = Vec3::from(self.weighted_normal(index));
            corners.iter().for_each(|&vertex| means[vertex as usize] += weighted);
        }
        means.par_iter_mut().with_min_len(WORTH_SHARING).for_each(|mean| *mean = mean.normalize_or_zero());
        let least_agreement = (CREASE_DEGREES / 2.0).to_radians().cos();
        let is_rough: Vec<_> = means.iter().map(|_| AtomicBool::new(false)).collect();
        triangles.par_iter().enumerate().with_min_len(WORTH_SHARING).for_each(|(index, corners)| {
            let weighted = Vec3::from(self.weighted_normal(index));
            let (least, has_group) = (
                weighted.length() * least_agreement,
                self.groups.get(index).is_some_and(|group| group != Smoothing::ByAngle),
            );
            for &vertex in corners.iter().filter(|&&vertex| has_group || means[vertex as usize].dot(weighted) < least) {
                is_rough[vertex as usize].store(true, Ordering::Relaxed);
            }
        });
        let packed = |(mean, is_rough): (Vec3, AtomicBool)| {
            if is_rough.into_inner() { PackedNormal::NONE } else { PackedNormal::new(mean) }
        };
        means.into_par_iter().zip(is_rough).with_min_len(WORTH_SHARING).map(packed).collect()
    }
}

impl Face {
    fn blends_with(&self, other: &Self) -> bool {
        match self.smoothing {
            Smoothing::Flat => false,
            Smoothing::Group(_) => other.smoothing == self.smoothing,
            Smoothing::ByAngle => self.unit.dot(other.unit) >= CREASE_DEGREES.to_radians().cos(),
        }
    }
}
