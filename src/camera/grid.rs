//! The size and shape of a picture's pixels.

use crate::geometry::PixelRect;

/// The pixels of a picture, which on a terminal need not be square.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PixelGrid {
    pub rect: PixelRect,
    /// A pixel's width over its height.
    pub pixel_aspect: f64,
    /// In pixels: the thinnest line that shows well.
    pub line_width: i32,
    pub destination: Destination,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Destination {
    /// A file or a program, which gets just what it asked for.
    Image,
    /// A terminal, on which edges that would merge are left out: in its glyphs, or in its real pixels.
    Glyphs,
    RealPixels,
}

impl PixelGrid {
    pub fn square(rect: PixelRect) -> Self {
        Self { rect, pixel_aspect: 1.0, line_width: 1, destination: Destination::Image }
    }

    /// The picture's width over its height, as it looks.
    pub fn aspect(self) -> f64 {
        f64::from(self.rect.width()) * self.pixel_aspect / f64::from(self.rect.height())
    }
}
