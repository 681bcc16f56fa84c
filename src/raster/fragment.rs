//! A *fragment* is one primitive's claim on one pixel.

use std::cmp::Ordering;

use crate::scene::PrimitiveId;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Fragment {
    /// As in [`ScreenPoint::depth`](crate::camera::ScreenPoint::depth).
    pub depth: f32,
    pub primitive: PrimitiveId,
}

impl Fragment {
    pub const BACKGROUND: Self = Self { depth: f32::INFINITY, primitive: PrimitiveId::NONE };

    /// A tie goes to the primitive that is earlier in the file, so the order of drawing never matters.
    #[inline]
    pub fn is_nearer_than(self, other: Self) -> bool {
        // `|` and `&` do not branch, and a processor cannot guess a depth test.
        (self.depth < other.depth) | ((self.depth == other.depth) & (self.primitive < other.primitive))
    }

    pub fn near_to_far(&self, other: &Self) -> Ordering {
        self.depth.total_cmp(&other.depth).then(self.primitive.cmp(&other.primitive))
    }
}
