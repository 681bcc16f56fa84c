//! SIMD vectors of eight numbers, each of which is a *lane*, and cache prefetching.
//!
//! Vector code is `inline(always)`, so that it is compiled again within each instruction set's copy of its caller. A
//! closure would not be, which is why such code spells out what a `map` could say.

use std::ops::{Add, Deref, DerefMut, Mul, Sub};

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, f64x8, i32x8, mask32x8, u32x8};
use glam::Vec3;

pub(crate) const LANES: usize = 8;
/// An array in memory that holds one value for each SIMD lane.
pub(crate) type Lanes<T> = [T; LANES];

pub(crate) type Floats<S> = f32x8<S>;
pub(crate) type Doubles<S> = f64x8<S>;
pub(crate) type Integers<S> = i32x8<S>;
pub(crate) type Ids<S> = u32x8<S>;
pub(crate) type Mask<S> = mask32x8<S>;

/// Returns the vector 0, 1, … 7.
#[inline(always)]
pub(crate) fn lane_indices<S: Simd>(simd: S) -> Integers<S> {
    Integers::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7])
}

/// Returns the number of set lanes in a mask.
#[inline(always)]
pub(crate) fn count_set<S: Simd>(mask: Mask<S>) -> usize {
    mask.to_bitmask().count_ones() as usize
}

/// An iterator over the indices of the lanes whose bits are set.
pub(crate) struct SetLanes(pub u8);

impl SetLanes {
    #[inline(always)]
    pub fn of<S: Simd>(mask: Mask<S>) -> Self {
        Self(mask.to_bitmask() as u8)
    }
}

impl Iterator for SetLanes {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        if self.0 == 0 {
            return None;
        }
        // The `%` never changes the value, but lets the compiler drop the caller's bounds check.
        let lowest = self.0.trailing_zeros() as usize % LANES;
        self.0 &= self.0 - 1;
        Some(lowest)
    }
}

/// An array that is read and written eight numbers at a time, from any index.
#[repr(align(32))]
pub(crate) struct LaneArray<T, const LENGTH: usize>([T; LENGTH]);

impl<T, const LENGTH: usize> LaneArray<T, LENGTH> {
    #[inline(always)]
    pub fn load<S: Simd, V: SimdBase<S, Element = T>>(&self, simd: S, start: usize) -> V {
        V::from_slice(simd, &self.0[start..start + LANES])
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, start: usize, values: impl SimdBase<S, Element = T>) {
        values.store_slice(&mut self.0[start..start + LANES]);
    }
}

impl<T: Copy + Default, const LENGTH: usize> Default for LaneArray<T, LENGTH> {
    fn default() -> Self {
        Self([T::default(); LENGTH])
    }
}

impl<T, const LENGTH: usize> Deref for LaneArray<T, LENGTH> {
    type Target = [T; LENGTH];

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<T, const LENGTH: usize> DerefMut for LaneArray<T, LENGTH> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

/// Approximates e to a power from −5 to 0. It takes four terms of the Taylor series at a sixteenth of the power, and
/// squares the result four times.
#[inline(always)]
pub(crate) fn exp<S: Simd>(power: Floats<S>) -> Floats<S> {
    let small = power / 16.0;
    let mut result = ((small * (1.0 / 6.0) + 0.5) * small + 1.0) * small + 1.0;
    for _ in 0..4 {
        result *= result;
    }
    result
}

/// Eight 3D vectors as a structure of arrays (SoA), with a register for each axis.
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

    /// Returns the vectors that can be normalised.
    #[inline(always)]
    pub fn has_direction(self) -> Mask<S> {
        let length = self.length();
        length.simd_gt(0.0) & length.simd_lt(f32::INFINITY)
    }

    /// Returns the unit vectors. A zero vector stays zero.
    #[inline(always)]
    pub fn normalised(self) -> Self {
        self * (self.length() + f32::MIN_POSITIVE).recip()
    }

    #[inline(always)]
    pub fn to_array(self) -> [Lanes<f32>; 3] {
        [self.x.to_array(), self.y.to_array(), self.z.to_array()]
    }

    /// Returns the L1 norm: the sum of the components' absolute values.
    #[inline(always)]
    pub fn manhattan_length(self) -> Floats<S> {
        self.x.abs() + self.y.abs() + self.z.abs()
    }

    #[inline(always)]
    pub fn plus(self, offset: Vec3) -> Self {
        Self { x: self.x + offset.x, y: self.y + offset.y, z: self.z + offset.z }
    }

    /// Returns the dot product of each vector with a single other one.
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

/// Multiplies component by component.
impl<S: Simd> Mul for Vectors<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self { x: self.x * other.x, y: self.y * other.y, z: self.z * other.z }
    }
}

const CACHE_LINE: usize = 64;

/// Starts to bring a value into the cache, and does not wait for it. A large model is far larger than the caches, and a
/// read that misses them all takes as long as hundreds of additions.
#[inline(always)]
pub(crate) fn prefetch<T>(value: &T) {
    prefetch_address(value);
}

/// Prefetches a table's entries at some indices. An index beyond the table's end does no harm.
#[inline(always)]
pub(crate) fn prefetch_at<T, const N: usize>(table: &[T], indices: [u32; N]) {
    if table.is_empty() {
        return;
    }
    for index in indices {
        prefetch_address(table.as_ptr().wrapping_add(index as usize));
    }
}

#[inline(always)]
fn prefetch_address<T>(address: *const T) {
    let first = address.cast::<u8>();
    for offset in (0..size_of::<T>()).step_by(CACHE_LINE) {
        prefetch_line(first.wrapping_add(offset));
    }
    // In an array of values of such a size, some reach into one more cache line.
    if !size_of::<T>().is_power_of_two() && !size_of::<T>().is_multiple_of(CACHE_LINE) {
        prefetch_line(first.wrapping_add(size_of::<T>() - 1));
    }
}

#[inline(always)]
#[cfg(target_arch = "x86_64")]
#[expect(unsafe_code, reason = "an SSE instruction that has no safe wrapper")]
fn prefetch_line(address: *const u8) {
    use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
    // SAFETY: every x86-64 processor has SSE, and a prefetch changes nothing and cannot fault.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(address.cast()) }
}

#[cfg(not(target_arch = "x86_64"))]
fn prefetch_line(_: *const u8) {}

/// Pairs each item with one that comes well after it, or with the last. The caller prefetches what the later item
/// refers to.
#[inline(always)]
pub(crate) fn looking_ahead<T>(items: &[T]) -> impl Iterator<Item = (&T, &T)> {
    const DISTANCE: usize = 48;
    items.iter().enumerate().map(|(index, item)| (item, &items[(index + DISTANCE).min(items.len() - 1)]))
}
