//! A normal in four bytes, since a scene keeps one for every corner.

use glam::Vec3A;

/// A unit vector in three signed fields, with x lowest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct PackedNormal(i32);

impl PackedNormal {
    pub const NONE: Self = Self(0);
    /// The width of a field.
    pub const BITS: u32 = 10;

    /// Packs a direction of any length. One that is zero or not finite gives [`Self::NONE`].
    #[inline]
    pub fn new(direction: impl Into<Vec3A>) -> Self {
        let [x, y, z] = direction.into().normalize_or_zero().to_array();
        Self(Self::field(x) | Self::field(y) << Self::BITS | Self::field(z) << (2 * Self::BITS))
    }

    pub fn bits(self) -> i32 {
        self.0
    }

    /// A component from −1 to 1, as an integer from −511 to 511 in two's complement.
    #[inline]
    fn field(component: f32) -> i32 {
        let rounded = (component * 511.0 + 0.5_f32.copysign(component)) as i32;
        rounded & ((1 << Self::BITS) - 1)
    }
}
