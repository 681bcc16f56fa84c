//! Finds the mean normal at each vertex, and whether that one normal can serve all the faces around the vertex.

use bytemuck::{Pod, Zeroable};
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u8x16, u64x2};
use fearless_simd_macros::simd;
use glam::{Vec3, Vec3A};
use rayon::prelude::*;

use super::faces::FaceNormals;
use crate::data::{PackedNormal, Smoothing};
use crate::memory::LargeVec;
use crate::scene::{CREASE_DEGREES, IndexSet};
use crate::simd::{looking_ahead, prefetch_at};

const LEAST_PER_TASK: usize = 1 << 14;

pub(in crate::evaluate) struct VertexNormals {
    pub(super) means: LargeVec<PackedNormal>,
    /// The vertices that a crease may pass through.
    pub(super) on_creases: IndexSet,
}

impl VertexNormals {
    /// If a small box holds the normals of all the faces around a vertex, no two of them are a crease angle apart. That
    /// test settles nearly all of a scan in one pass.
    pub(super) fn of(faces: &FaceNormals) -> Self {
        let mut fans = LargeVec::zeroed(faces.positions.len());
        dispatch!(Level::new(), simd => sum_fans(simd, faces, &mut fans));
        let mut means = LargeVec::zeroed(fans.len());
        let groups = means.par_chunks_mut(IndexSet::WORD_BITS).zip(fans.par_chunks(IndexSet::WORD_BITS));
        let widest = NormalBox::squared_chord(CREASE_DEGREES);
        let words = groups.with_min_len(LEAST_PER_TASK / IndexSet::WORD_BITS).map(|(means, fans)| {
            let mut bits = 0;
            for (bit, (mean, fan)) in means.iter_mut().zip(fans).enumerate() {
                *mean = PackedNormal::new(fan.weighted);
                bits |= u32::from(fan.bounds.squared_diagonal() >= widest) << bit;
            }
            bits
        });
        let on_creases = IndexSet::from_bits(words.collect::<Vec<_>>());
        Self { means, on_creases }
    }
}

/// The sum of the face normals around a vertex, and their bounds.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct FanSum {
    weighted: Vec3,
    bounds: NormalBox,
}

#[simd]
fn sum_fans<S: Simd>(simd: S, faces: &FaceNormals, sums: &mut [FanSum]) {
    for (index, (&vertices, &later)) in looking_ahead(faces.triangles).enumerate() {
        faces.prefetch(later);
        prefetch_at(sums, later);
        let weighted = faces.weighted(vertices);
        let is_by_angle = faces.smoothing(index) == Smoothing::ByAngle;
        let bounds = if is_by_angle { NormalBox::around(weighted) } else { NormalBox::EVERY_WAY };
        for vertex in vertices {
            let sum = &mut sums[vertex as usize];
            sum.weighted += Vec3::from(weighted);
            sum.bounds = sum.bounds.union(simd, bounds);
        }
    }
}

/// A bounding box of unit vectors. For each axis, one byte says how far up the box reaches, and another how far down.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct NormalBox {
    up: u32,
    down: u32,
}

impl NormalBox {
    const EMPTY: Self = Self { up: 0, down: 0 };
    const EVERY_WAY: Self = Self { up: u32::MAX, down: u32::MAX };
    /// The number of a byte's steps in a unit of length.
    const SCALE: f32 = 127.0;

    /// The box is empty for a face that has no area.
    #[inline(always)]
    fn around(direction: Vec3A) -> Self {
        /// Adding this leaves the rounded integer, plus 128, in a float's low byte.
        const ROUNDER: f32 = 1.5 * 8_388_608.0 + 128.0;

        let length = direction.length();
        if length == 0.0 {
            return Self::EMPTY;
        }
        let sums = direction * (Self::SCALE / length) + ROUNDER;
        let up = sums.x.to_bits() & 0xff | (sums.y.to_bits() & 0xff) << 8 | (sums.z.to_bits() & 0xff) << 16;
        Self { up, down: !up }
    }

    #[inline(always)]
    fn union<S: Simd>(self, simd: S, other: Self) -> Self {
        let greater: u64x2<S> = self.bytes(simd).max(other.bytes(simd)).bitcast();
        bytemuck::cast(greater[0])
    }

    #[inline(always)]
    fn bytes<S: Simd>(self, simd: S) -> u8x16<S> {
        u64x2::load_array(simd, [bytemuck::cast(self), 0]).bitcast()
    }

    /// Returns the squared diagonal in steps. Each side gains one step, to allow for rounding.
    #[inline(always)]
    fn squared_diagonal(self) -> u32 {
        let side = |shift: u32| ((self.up >> shift & 0xff) + (self.down >> shift & 0xff)).saturating_sub(254);
        side(0).pow(2) + side(8).pow(2) + side(16).pow(2)
    }

    /// Returns the squared distance, in steps, between two unit vectors that are this angle apart.
    fn squared_chord(degrees: f32) -> u32 {
        (2.0 * Self::SCALE * (degrees / 2.0).to_radians().sin()).powi(2) as u32
    }
}

#[cfg(test)]
mod tests {
    use glam::Quat;

    use super::*;

    fn diagonal_around(one: Vec3, other: Vec3) -> u32 {
        let [one, other] = [one, other].map(|normal| NormalBox::around(normal.into()));
        dispatch!(Level::new(), simd => one.union(simd, other)).squared_diagonal()
    }

    #[test]
    fn two_normals_a_crease_apart_never_pass_for_smooth_and_nearer_ones_do() {
        let widest = NormalBox::squared_chord(CREASE_DEGREES);
        for step in 0..2000 {
            let turn = Quat::from_rotation_x(step as f32 * 0.7) * Quat::from_rotation_y(step as f32 * 0.13);
            let tilted = |degrees: f32| turn * Quat::from_rotation_x(degrees.to_radians()) * Vec3::Z;
            assert!(diagonal_around(tilted(0.0), tilted(CREASE_DEGREES)) >= widest);
            assert!(diagonal_around(tilted(0.0), tilted(CREASE_DEGREES - 3.0)) < widest);
            assert!(diagonal_around(tilted(0.0), Vec3::ZERO) <= 3);
        }
    }
}
