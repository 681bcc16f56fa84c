//! A finished picture.

use crate::colour::Rgba;
use crate::geometry::{Pixel, PixelRect};

/// A picture in sRGB, with an alpha that has not been multiplied into the colours. The top row comes first.
#[derive(Clone, Default)]
pub struct Image {
    rect: PixelRect,
    pixels: Vec<Rgba>,
    /// Outside `extent` every pixel is `clear_colour`, which saves clearing a large picture for a small model.
    extent: PixelRect,
    clear_colour: Rgba,
}

impl Image {
    /// The width in pixels.
    pub fn width(&self) -> u32 {
        self.rect.width() as u32
    }

    /// The height in pixels.
    pub fn height(&self) -> u32 {
        self.rect.height() as u32
    }

    /// Red, green, blue and alpha at a pixel, or `None` outside the picture.
    pub fn pixel(&self, x: u32, y: u32) -> Option<[u8; 4]> {
        self.get(Pixel { x: x.try_into().ok()?, y: y.try_into().ok()? })
    }

    /// Four bytes for each pixel, row by row.
    pub fn as_rgba(&self) -> &[u8] {
        self.pixels.as_flattened()
    }

    #[inline]
    pub(crate) fn get(&self, pixel: Pixel) -> Option<Rgba> {
        Some(self.pixels[self.index(pixel)?])
    }

    #[inline]
    fn index(&self, pixel: Pixel) -> Option<usize> {
        if !self.rect.contains(pixel) {
            return None;
        }
        Some(pixel.y as usize * self.rect.width() as usize + pixel.x as usize)
    }

    /// Clears all but `extent`, and returns the whole rows that it spans, for the caller to fill within it.
    pub(super) fn prepare(&mut self, rect: PixelRect, clear_colour: Rgba, extent: PixelRect) -> &mut [Rgba] {
        if rect != self.rect || clear_colour != self.clear_colour {
            *self = Self { rect, pixels: vec![clear_colour; rect.area()], extent: PixelRect::default(), clear_colour };
        }
        let width = rect.width() as usize;
        let old = std::mem::replace(&mut self.extent, extent);
        for y in old.rows() {
            let row = &mut self.pixels[y as usize * width..];
            let refilled = if extent.rows().contains(&y) { extent.columns() } else { 0..0 };
            let to_the_left = old.left..refilled.start.min(old.right);
            let to_the_right = refilled.end.max(old.left)..old.right;
            for stale in [to_the_left, to_the_right] {
                if !stale.is_empty() {
                    row[stale.start as usize..stale.end as usize].fill(clear_colour);
                }
            }
        }
        &mut self.pixels[extent.top as usize * width..extent.bottom as usize * width]
    }
}

/// Only the viewer makes pictures of its own, and draws on finished ones.
#[cfg(feature = "cli")]
impl Image {
    pub(crate) fn from_fn(rect: PixelRect, colour: impl FnMut(Pixel) -> Rgba) -> Self {
        Self { rect, pixels: rect.pixels().map(colour).collect(), extent: rect, clear_colour: [0; 4] }
    }

    pub(crate) fn rect(&self) -> PixelRect {
        self.rect
    }

    /// None outside the picture.
    pub(crate) fn get_mut(&mut self, pixel: Pixel) -> Option<&mut Rgba> {
        let index = self.index(pixel)?;
        self.extent = self.rect;
        Some(&mut self.pixels[index])
    }
}

impl PartialEq for Image {
    fn eq(&self, other: &Self) -> bool {
        self.rect == other.rect && self.pixels == other.pixels
    }
}

impl std::fmt::Debug for Image {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "Image({}×{})", self.width(), self.height())
    }
}
