//! The normals of whole triangles, and which of those are blended where they meet.

use glam::{Vec3, Vec3A};

use crate::data::{Attribute, Smoothing};
use crate::scene::{CREASE_DEGREES, Scene};
use crate::simd::prefetch_at;

/// Around a busier vertex, comparing each face with all the others would take too long.
const MOST_FACES_COMPARED: usize = 256;

/// Computes the face normals of a scene's triangles. They are computed on each use, since storing them would take much
/// memory.
pub(super) struct FaceNormals<'a> {
    pub scene: &'a Scene,
    pub positions: &'a [Vec3],
    pub triangles: &'a [[u32; 3]],
    smoothing: &'a Attribute<Smoothing>,
    /// This factor brings the model to unit size, so that areas neither overflow nor vanish.
    scale: f32,
}

impl<'a> FaceNormals<'a> {
    pub fn new(scene: &'a Scene, smoothing: &'a Attribute<Smoothing>) -> Self {
        let scale = scene.radius().recip() as f32;
        Self { scene, positions: &scene.positions, triangles: &scene.triangles.corners, smoothing, scale }
    }

    #[inline(always)]
    pub fn prefetch(&self, vertices: [u32; 3]) {
        prefetch_at(self.positions, vertices);
    }

    /// Returns a triangle's normal, with a length in proportion to its area.
    #[inline(always)]
    pub fn weighted(&self, [a, b, c]: [u32; 3]) -> Vec3A {
        let a = Vec3A::from(self.positions[a as usize]);
        let b = Vec3A::from(self.positions[b as usize]);
        let c = Vec3A::from(self.positions[c as usize]);
        ((b - a) * self.scale).cross((c - a) * self.scale)
    }

    #[inline]
    pub fn smoothing(&self, index: usize) -> Smoothing {
        self.smoothing.get(index).unwrap_or_default()
    }

    #[inline]
    pub fn get(&self, index: usize, weighted: Vec3A) -> FaceNormal {
        let smoothing = self.smoothing(index);
        let is_in_a_group = matches!(smoothing, Smoothing::Group(_));
        let shares_group_with_twin = is_in_a_group && self.scene.triangles.run_of(index).twin.is_some();
        FaceNormal { weighted, unit: weighted.normalize_or_zero(), smoothing, shares_group_with_twin }
    }
}

pub(super) struct FaceNormal {
    weighted: Vec3A,
    unit: Vec3A,
    smoothing: Smoothing,
    /// Whether the face's twin may be in its smoothing group. If so, the faces on the other side must be kept out of
    /// the mean, which they would cancel.
    shares_group_with_twin: bool,
}

impl FaceNormal {
    /// Returns the direction of this face's normal at a vertex, given all the faces around that vertex.
    #[inline]
    pub fn blended(&self, fan: &[Self]) -> Vec3A {
        if fan.len() > MOST_FACES_COMPARED {
            return self.unit;
        }
        let mut sum = Vec3A::ZERO;
        for other in fan {
            // The sum is branchless, because which faces blend is unpredictable.
            sum += other.weighted * f32::from(self.blends_with(other));
        }
        if sum == Vec3A::ZERO { self.unit } else { sum }
    }

    #[inline]
    fn blends_with(&self, other: &Self) -> bool {
        match self.smoothing {
            Smoothing::Flat => false,
            Smoothing::Group(_) if self.shares_group_with_twin && self.unit.dot(other.unit) <= 0.0 => false,
            Smoothing::Group(_) => other.smoothing == self.smoothing,
            Smoothing::ByAngle => self.unit.dot(other.unit) >= CREASE_DEGREES.to_radians().cos(),
        }
    }
}
