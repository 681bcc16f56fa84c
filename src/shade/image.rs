//! A finished picture.

use crate::colour::{Rgb, Rgba, brightness, mix, opaque};
use crate::geometry::{Pixel, PixelRect};

/// A picture in sRGB, with an alpha that has not been multiplied into the colours. The top row comes first.
#[derive(Clone, Default)]
pub struct Image {
    rect: PixelRect,
    pixels: Vec<Rgba>,
    /// Outside `extent` every pixel is `blank`, which saves clearing a large picture for a small model.
    extent: PixelRect,
    blank: Rgba,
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

    pub(crate) fn from_fn(rect: PixelRect, colour: impl FnMut(Pixel) -> Rgba) -> Self {
        Self { rect, pixels: rect.pixels().map(colour).collect(), extent: rect, blank: [0; 4] }
    }

    pub(crate) fn rect(&self) -> PixelRect {
        self.rect
    }

    #[inline]
    pub(crate) fn get(&self, pixel: Pixel) -> Option<Rgba> {
        self.index(pixel).map(|index| self.pixels[index])
    }

    /// Moves a pixel `share` of the way to a colour. One outside the picture is ignored.
    pub(crate) fn tint(&mut self, pixel: Pixel, colour: Rgb, share: f32) {
        if let Some(index) = self.index(pixel) {
            let [red, green, blue, alpha] = self.pixels[index];
            self.pixels[index] = opaque(if alpha == 0 { colour } else { mix([red, green, blue], colour, share) });
            self.pixels[index][3] = alpha + (f32::from(255 - alpha) * share) as u8;
            self.extent = self.rect;
        }
    }

    /// Gives a pixel another colour, and keeps its shading.
    pub(crate) fn dye(&mut self, pixel: Pixel, colour: Rgb) {
        if let Some(index) = self.index(pixel) {
            let [red, green, blue, _] = self.pixels[index];
            let light = (0.25 + 1.1 * brightness([red, green, blue])).min(1.0);
            self.pixels[index][..3].copy_from_slice(&colour.map(|channel| (f32::from(channel) * light) as u8));
        }
    }

    #[inline]
    fn index(&self, pixel: Pixel) -> Option<usize> {
        self.rect.contains(pixel).then(|| pixel.y as usize * self.rect.right as usize + pixel.x as usize)
    }

    /// Blanks all but `extent`, and returns the whole rows that it spans, for the caller to fill within it.
    pub(super) fn prepare(&mut self, rect: PixelRect, blank: Rgba, extent: PixelRect) -> &mut [Rgba] {
        if (rect, blank) != (self.rect, self.blank) {
            *self = Self { rect, pixels: vec![blank; rect.area()], extent: PixelRect::default(), blank };
        }
        let (width, old) = (rect.width() as usize, std::mem::replace(&mut self.extent, extent));
        for y in old.rows() {
            let row = &mut self.pixels[y as usize * width..];
            let refilled = if extent.rows().contains(&y) { extent.columns() } else { 0..0 };
            for stale in [old.left..refilled.start.min(old.right), refilled.end.max(old.left)..old.right] {
                row.get_mut(stale.start as usize..stale.end as usize).unwrap_or_default().fill(blank);
            }
        }
        &mut self.pixels[extent.top as usize * width..extent.bottom as usize * width]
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
