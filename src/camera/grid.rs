//! The size and shape of a picture's pixels.

use crate::geometry::PixelRect;
use crate::medium::Medium;

/// The pixels of a picture, which on a terminal need not be square.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PixelGrid {
    pub rect: PixelRect,
    /// A pixel's width over its height.
    pub pixel_aspect: f64,
    /// In pixels: the thinnest line that shows well.
    pub line_width: i32,
    pub medium: Medium,
}

impl PixelGrid {
    pub fn square(rect: PixelRect) -> Self {
        Self { rect, pixel_aspect: 1.0, line_width: 1, medium: Medium::Image }
    }

    /// The picture's width over its height, as it looks.
    pub fn aspect(self) -> f64 {
        f64::from(self.rect.width()) * self.pixel_aspect / f64::from(self.rect.height())
    }
}
