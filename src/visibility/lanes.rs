//! Eight numbers at once, and the lens applied to eight points at once.
//!
//! Everything in the tuned stages is `inline(always)`, so that it is compiled anew within each instruction set's
//! copy of the walk. A closure would not be, which is why these files spell out what a `map` could say.

use std::ops::{Add, Deref, DerefMut, Mul, Sub};

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i32x8, mask32x8, u32x8};
use glam::Vec3;

use crate::partition::{LANES, Lanes};
use crate::scene::{Lens, Section};

pub(crate) type Floats<S> = f32x8<S>;
pub(crate) type Integers<S> = i32x8<S>;
pub(crate) type Ids<S> = u32x8<S>;
pub(crate) type Mask<S> = mask32x8<S>;

/// 0, 1, … 7.
#[inline(always)]
pub(crate) fn ramp<S: Simd>(simd: S) -> Integers<S> {
    Integers::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7])
}

/// Numbers that are read and written eight at a time, from any place.
#[repr(align(32))]
pub(crate) struct Strip<T, const ROOM: usize>([T; ROOM]);

impl<T: Copy + Default, const ROOM: usize> Default for Strip<T, ROOM> {
    fn default() -> Self {
        Self([T::default(); ROOM])
    }
}

impl<T, const ROOM: usize> Deref for Strip<T, ROOM> {
    type Target = [T; ROOM];

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<T, const ROOM: usize> DerefMut for Strip<T, ROOM> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

impl<T, const ROOM: usize> Strip<T, ROOM> {
    #[inline(always)]
    pub fn load<S: Simd, V: SimdBase<S, Element = T>>(&self, simd: S, start: usize) -> V {
        V::from_slice(simd, &self.0[start..start + LANES])
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, start: usize, eight: impl SimdBase<S, Element = T>) {
        eight.store_slice(&mut self.0[start..start + LANES]);
    }
}

/// The numbers of the lanes whose bits are set.
pub(crate) struct EachLane(pub u8);

impl EachLane {
    #[inline(always)]
    pub fn of<S: Simd>(mask: Mask<S>) -> Self {
        Self(mask.to_bitmask() as u8)
    }
}

impl Iterator for EachLane {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let lane = (self.0 != 0).then_some(self.0.trailing_zeros() as usize & 7)?;
        self.0 &= self.0 - 1;
        Some(lane)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Vectors<S: Simd> {
    pub x: Floats<S>,
    pub y: Floats<S>,
    pub z: Floats<S>,
}

impl<S: Simd> Vectors<S> {
    #[inline(always)]
    pub fn load(simd: S, [x, y, z]: &[Lanes<f32>; 3]) -> Self {
        Self {
            x: Floats::load_array_ref(simd, x),
            y: Floats::load_array_ref(simd, y),
            z: Floats::load_array_ref(simd, z),
        }
    }

    #[inline(always)]
    pub fn splat(simd: S, vector: Vec3) -> Self {
        Self { x: Floats::splat(simd, vector.x), y: Floats::splat(simd, vector.y), z: Floats::splat(simd, vector.z) }
    }

    #[inline(always)]
    pub fn select(mask: Mask<S>, set: Self, clear: Self) -> Self {
        Self { x: mask.select(set.x, clear.x), y: mask.select(set.y, clear.y), z: mask.select(set.z, clear.z) }
    }

    #[inline(always)]
    pub fn cross(self, other: Self) -> Self {
        Self {
            x: self.y * other.z - self.z * other.y,
            y: self.z * other.x - self.x * other.z,
            z: self.x * other.y - self.y * other.x,
        }
    }

    /// Unit vectors, and which of them had a length to begin with.
    #[inline(always)]
    pub fn normalised(self) -> (Self, Mask<S>) {
        let length = self.dot(self).sqrt();
        (self * (length + f32::MIN_POSITIVE).recip(), length.simd_gt(0.0) & length.simd_lt(f32::INFINITY))
    }

    #[inline(always)]
    pub fn plus(self, offset: Vec3) -> Self {
        Self { x: self.x + offset.x, y: self.y + offset.y, z: self.z + offset.z }
    }

    #[inline(always)]
    pub fn weighted(self, weights: Vec3) -> Floats<S> {
        self.x * weights.x + self.y * weights.y + self.z * weights.z
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> Floats<S> {
        self.x * other.x + self.y * other.y + self.z * other.z
    }

    #[inline(always)]
    pub fn axis(self, axis: usize) -> Floats<S> {
        [self.x, self.y, self.z][axis]
    }

    /// As [`Lens::to_clip`], with the distance in `z`.
    #[inline(always)]
    pub fn to_clip(self, lens: &Lens) -> Self {
        let (from_eye, [x, y, z]) = (self.plus(-lens.eye), lens.rows);
        Self { x: from_eye.weighted(x), y: from_eye.weighted(y), z: from_eye.weighted(z) }.plus(lens.residue)
    }

    /// As [`Section::height`].
    #[inline(always)]
    pub fn height_above(self, section: Section) -> Floats<S> {
        (self.axis(section.axis) - section.at) * section.sign()
    }
}

impl<S: Simd> Add for Vectors<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y, z: self.z + other.z }
    }
}

impl<S: Simd> Sub for Vectors<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { x: self.x - other.x, y: self.y - other.y, z: self.z - other.z }
    }
}

impl<S: Simd> Mul<Floats<S>> for Vectors<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: Floats<S>) -> Self {
        Self { x: self.x * factor, y: self.y * factor, z: self.z * factor }
    }
}
