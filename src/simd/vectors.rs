//! Eight 3D vectors, with a register for each axis.

use std::ops::{Add, Mul, Sub};

use fearless_simd::prelude::*;
use glam::Vec3;

use super::{Floats, Lanes, Mask};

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

    #[inline(always)]
    pub fn length(self) -> Floats<S> {
        self.dot(self).sqrt()
    }

    /// Which of them can be normalised.
    #[inline(always)]
    pub fn has_direction(self) -> Mask<S> {
        let length = self.length();
        length.simd_gt(0.0) & length.simd_lt(f32::INFINITY)
    }

    /// Unit vectors. One that is zero stays so.
    #[inline(always)]
    pub fn normalised(self) -> Self {
        self * (self.length() + f32::MIN_POSITIVE).recip()
    }

    #[inline(always)]
    pub fn to_array(self) -> [Lanes<f32>; 3] {
        [self.x.to_array(), self.y.to_array(), self.z.to_array()]
    }

    /// The sum of the components' sizes.
    #[inline(always)]
    pub fn manhattan_length(self) -> Floats<S> {
        self.x.abs() + self.y.abs() + self.z.abs()
    }

    #[inline(always)]
    pub fn plus(self, offset: Vec3) -> Self {
        Self { x: self.x + offset.x, y: self.y + offset.y, z: self.z + offset.z }
    }

    /// The dot product of each with one and the same vector.
    #[inline(always)]
    pub fn dot_with(self, vector: Vec3) -> Floats<S> {
        self.x * vector.x + self.y * vector.y + self.z * vector.z
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> Floats<S> {
        self.x * other.x + self.y * other.y + self.z * other.z
    }

    #[inline(always)]
    pub fn axis(self, axis: usize) -> Floats<S> {
        [self.x, self.y, self.z][axis]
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

/// Component by component.
impl<S: Simd> Mul for Vectors<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self { x: self.x * other.x, y: self.y * other.y, z: self.z * other.z }
    }
}
