//! A normal in four bytes, since a scene keeps one for every vertex or corner.

use bytemuck::{Pod, Zeroable};
use glam::Vec3A;

/// A unit vector in three signed fields, with x lowest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct PackedNormal(i32);

impl PackedNormal {
    pub const NONE: Self = Self(0);
    /// The width of a field.
    pub const BITS: u32 = 10;

    /// Packs a direction of any length. One that is zero or not finite gives [`Self::NONE`].
    #[inline]
    pub fn new(direction: impl Into<Vec3A>) -> Self {
        Self::of_unit(direction.into().normalize_or_zero())
    }

    /// Each component from −1 to 1 becomes an integer from −511 to 511, in two's complement.
    #[inline]
    pub fn of_unit(direction: Vec3A) -> Self {
        /// Adding this leaves the rounded integer in a float's low bits, which is quicker than converting it.
        const ROUNDER: f32 = 1.5 * 8_388_608.0;

        let [x, y, z] =
            (direction * 511.0 + ROUNDER).to_array().map(|sum| sum.to_bits() as i32 & ((1 << Self::BITS) - 1));
        Self(x | y << Self::BITS | z << (2 * Self::BITS))
    }

    #[inline(always)]
    pub fn is_any_missing([a, b, c]: [Self; 3]) -> bool {
        (a == Self::NONE) | (b == Self::NONE) | (c == Self::NONE)
    }

    pub fn bits(self) -> i32 {
        self.0
    }
}
