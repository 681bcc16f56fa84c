//! Vector registers. Each of a register's eight numbers is a *lane*.

use std::ops::{Deref, DerefMut};

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, f64x8, i32x8, mask32x8, u32x8};

pub(crate) const LANES: usize = 8;
/// One value for each lane, in memory.
pub(crate) type Lanes<T> = [T; LANES];

pub(crate) type Floats<S> = f32x8<S>;
pub(crate) type Doubles<S> = f64x8<S>;
pub(crate) type Integers<S> = i32x8<S>;
pub(crate) type Ids<S> = u32x8<S>;
pub(crate) type Mask<S> = mask32x8<S>;

/// 0, 1, … 7.
#[inline(always)]
pub(crate) fn lane_indices<S: Simd>(simd: S) -> Integers<S> {
    Integers::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7])
}

/// How many lanes of a mask are set.
#[inline(always)]
pub(crate) fn count_set<S: Simd>(mask: Mask<S>) -> usize {
    mask.to_bitmask().count_ones() as usize
}

/// The indices of the lanes whose bits are set.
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
        // The remainder changes nothing, but spares the caller a bounds check.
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

/// e to a power from −5 to 0: four terms of the series for a sixteenth of it, squared four times.
#[inline(always)]
pub(crate) fn exp<S: Simd>(power: Floats<S>) -> Floats<S> {
    let small = power / 16.0;
    let mut result = ((small * (1.0 / 6.0) + 0.5) * small + 1.0) * small + 1.0;
    for _ in 0..4 {
        result *= result;
    }
    result
}
