//! Emulates the fixed-point depth buffer of a graphics card, to show z-fighting. A buffer of n bits stores ⌊(2ⁿ − 1)·z⌋
//! for a window depth z from 0 to 1.

use crate::camera::View;

/// The depth buffer's precision. Few bits show z-fighting.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::EnumMessage, strum::VariantArray)]
#[non_exhaustive]
pub enum DepthBits {
    /// Depths are 32-bit floating-point numbers.
    #[default]
    #[strum(serialize = "float")]
    Float,
    /// Depths are 24-bit integers.
    #[strum(serialize = "24")]
    TwentyFour,
    /// Depths are 16-bit integers.
    #[strum(serialize = "16")]
    Sixteen,
    /// Depths are 8-bit integers.
    #[strum(serialize = "8")]
    Eight,
}

impl DepthBits {
    /// Returns the greatest integer that the buffer holds, 2ⁿ − 1, or `None` for a buffer of floats.
    fn greatest(self) -> Option<f64> {
        match self {
            Self::Float => None,
            Self::TwentyFour => Some(16_777_215.0),
            Self::Sixteen => Some(65_535.0),
            Self::Eight => Some(255.0),
        }
    }

    /// Returns `None` for a buffer of floats, whose depths need no rounding.
    pub(crate) fn quantiser(self, view: &View) -> Option<Quantiser> {
        Some(Quantiser { greatest: self.greatest()?, near: view.depth_at(view.near), far: view.depth_at(view.far) })
    }

    /// Returns the integer that the buffer stores for a quantised depth, or `None` for a buffer of floats.
    pub(crate) fn stored(self, depth: f32, view: &View) -> Option<f64> {
        Some((self.greatest()? * view.window_depth(view.distance_at(depth))).round())
    }

    /// Returns how far behind `depth` a surface must lie for the buffer to tell the two apart.
    pub(crate) fn resolution(self, depth: f32, view: &View) -> f64 {
        let (Some(stored), Some(greatest)) = (self.stored(depth, view), self.greatest()) else {
            return view.distance_at(depth.next_up()) - view.distance_at(depth);
        };
        let distance_of = |integer: f64| view.distance_at_window_depth(integer / greatest);
        let nearer = stored.min(greatest - 1.0);
        distance_of(nearer + 1.0) - distance_of(nearer)
    }
}

/// Rounds one view's depths as an integer buffer does.
#[derive(Clone, Copy)]
pub(crate) struct Quantiser {
    greatest: f64,
    /// The depths of the near and far planes.
    near: f64,
    far: f64,
}

impl Quantiser {
    /// Returns the depth that the buffer would give back after storing `depth`. Two depths may become equal, but never
    /// change order.
    #[inline(always)]
    pub fn quantise(self, depth: f32) -> f32 {
        let range = self.far - self.near;
        let window_depth = ((f64::from(depth) - self.near) / range).clamp(0.0, 1.0);
        let stored = (self.greatest * window_depth).floor();
        (self.near + stored * (range / self.greatest)) as f32
    }
}
