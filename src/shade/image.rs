//! A finished picture.

use std::ops::Range;

use glam::Vec4;

use crate::colour::{Rgba, to_linear, to_srgb};
use crate::geometry::{Pixel, PixelRect};
use crate::parallel;

/// A picture in sRGB, with straight (not premultiplied) alpha. The top row comes first.
///
/// ```
/// use hither::{Model, Renderer};
///
/// let model = Model::open("models/snowmen.obj")?;
/// let mut renderer = Renderer::new().with_background([0, 0, 64]);
/// let image = renderer.render(&model, &model.camera(320, 200), 320, 200);
/// assert_eq!(image.pixel(0, 0), Some([0, 0, 64, 255]));
/// # Ok::<(), hither::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Image {
    rect: PixelRect,
    pixels: Vec<Rgba>,
    /// Each row holds `clear_colour` outside these columns, so a small model does not need a large picture cleared.
    painted: Vec<Range<i32>>,
    clear_colour: Rgba,
}

impl Image {
    /// Returns the width in pixels.
    pub fn width(&self) -> u32 {
        self.rect.width() as u32
    }

    /// Returns the height in pixels.
    pub fn height(&self) -> u32 {
        self.rect.height() as u32
    }

    /// Returns a pixel's red, green, blue and alpha, or `None` outside the picture.
    pub fn pixel(&self, x: u32, y: u32) -> Option<[u8; 4]> {
        self.get(Pixel { x: x.try_into().ok()?, y: y.try_into().ok()? })
    }

    /// Returns four bytes for each pixel, row by row.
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

    pub(crate) fn row_mut(&mut self, y: i32) -> &mut [Rgba] {
        self.painted[y as usize] = self.rect.columns();
        let indices = self.indices_of(y);
        &mut self.pixels[indices]
    }

    /// Divides the pixels into groups of `height` whole rows, for threads to paint on.
    pub(crate) fn rows_mut(&mut self, height: usize) -> std::slice::ChunksMut<'_, Rgba> {
        self.painted.fill(self.rect.columns());
        self.pixels.chunks_mut((self.rect.columns().len() * height).max(1))
    }

    /// Replaces this image with a supersampled one, reduced to `rect` by a box filter in linear light.
    pub(crate) fn downsample(&mut self, supersampled: &Self, rect: PixelRect) {
        if rect != self.rect {
            *self = Self::transparent(rect);
        }
        let samples = (supersampled.width() / self.width().max(1)) as usize;
        parallel::for_each(self.rows_mut(1).enumerate(), |(y, pixels)| {
            let rows: Vec<_> = (y * samples..(y + 1) * samples).map(|y| supersampled.row(y as i32)).collect();
            for (x, pixel) in pixels.iter_mut().enumerate() {
                let colours = rows.iter().flat_map(|row| &row[x * samples..][..samples]).copied();
                let first = rows[0][x * samples];
                let is_uniform = colours.clone().all(|colour| colour == first);
                *pixel = if is_uniform { first } else { mean(colours, samples * samples) };
            }
        });
    }

    fn indices_of(&self, y: i32) -> Range<usize> {
        let width = self.rect.columns().len();
        y as usize * width..(y as usize + 1) * width
    }

    /// Resizes the image to `rect`, clears everything outside `rows`, and divides `rows` into bands for the shader.
    pub(crate) fn bands(
        &mut self,
        rect: PixelRect,
        clear_colour: Rgba,
        rows: Range<i32>,
        height: usize,
    ) -> impl ExactSizeIterator<Item = ImageBand<'_>> + DoubleEndedIterator {
        if rect != self.rect || clear_colour != self.clear_colour {
            let painted = vec![0..0; rect.rows().len()];
            *self = Self { rect, pixels: vec![clear_colour; rect.area()], painted, clear_colour };
        }
        let width = rect.columns().len();
        let mut whole = ImageBand { top: 0, width, clear_colour, pixels: &mut self.pixels, painted: &mut self.painted };
        for y in rect.rows().filter(|y| !rows.contains(y)) {
            whole.clear_all_but(y, 0..0);
        }

        let painted = self.painted[rows.start as usize..rows.end as usize].chunks_mut(height);
        let pixels = self.pixels[rows.start as usize * width..].chunks_mut((width * height).max(1));
        pixels.zip(painted).enumerate().map(move |(number, (pixels, painted))| ImageBand {
            top: rows.start + (number * height) as i32,
            width,
            clear_colour,
            pixels,
            painted,
        })
    }
}

/// Averages `count` colours in linear light, each weighted by its alpha.
fn mean(colours: impl Iterator<Item = Rgba>, count: usize) -> Rgba {
    let sum: Vec4 = colours.map(to_linear).map(|colour| colour.with_w(1.0) * colour.w).sum();
    to_srgb((sum / sum.w.max(f32::MIN_POSITIVE)).with_w(sum.w / count as f32))
}

/// A band of whole rows of an image, for one thread to shade.
pub(crate) struct ImageBand<'a> {
    top: i32,
    width: usize,
    pub(super) clear_colour: Rgba,
    pub(super) pixels: &'a mut [Rgba],
    painted: &'a mut [Range<i32>],
}

impl ImageBand<'_> {
    pub fn rows(&self) -> Range<i32> {
        self.top..self.top + self.painted.len() as i32
    }

    #[inline]
    pub(super) fn index(&self, pixel: Pixel) -> usize {
        (pixel.y - self.top) as usize * self.width + pixel.x as usize
    }

    #[inline]
    pub(super) fn clear(&mut self, y: i32, columns: Range<i32>) {
        if !columns.is_empty() {
            let start = self.index(Pixel { x: columns.start, y });
            self.pixels[start..start + columns.len()].fill(self.clear_colour);
        }
    }

    /// Clears a row, except for the columns that are about to be painted.
    pub(super) fn clear_all_but(&mut self, y: i32, columns: Range<i32>) {
        let old = std::mem::replace(&mut self.painted[(y - self.top) as usize], columns.clone());
        self.clear(y, old.start..old.end.min(columns.start));
        self.clear(y, old.start.max(columns.end)..old.end);
    }
}

/// These methods make pictures without the shader, and draw on finished ones.
impl Image {
    pub(crate) fn from_fn(rect: PixelRect, colour: impl FnMut(Pixel) -> Rgba) -> Self {
        let painted = vec![rect.columns(); rect.rows().len()];
        Self { rect, pixels: rect.pixels().map(colour).collect(), painted, clear_colour: [0; 4] }
    }

    /// Returns the image at another size, by nearest-neighbour sampling.
    #[cfg(feature = "cli")]
    pub(crate) fn resized(&self, rect: PixelRect) -> Self {
        let size_of = |rect: PixelRect| glam::dvec2(rect.width().into(), rect.height().into());
        let step = size_of(self.rect) / size_of(rect);
        Self::from_fn(rect, |pixel| self.get(Pixel::containing(pixel.centre() * step)).unwrap_or_default())
    }

    pub(crate) fn transparent(rect: PixelRect) -> Self {
        Self { rect, pixels: vec![[0; 4]; rect.area()], painted: vec![0..0; rect.rows().len()], clear_colour: [0; 4] }
    }

    pub(crate) fn row(&self, y: i32) -> &[Rgba] {
        &self.pixels[self.indices_of(y)]
    }

    pub(crate) fn rect(&self) -> PixelRect {
        self.rect
    }

    pub(crate) fn get_mut(&mut self, pixel: Pixel) -> Option<&mut Rgba> {
        let index = self.index(pixel)?;
        self.painted[pixel.y as usize] = self.rect.columns();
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
