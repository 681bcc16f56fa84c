//! The buffer's memory, which is kept from one frame to the next.

use std::ops::Range;

use super::band::Band;
use super::row::Row;
use super::view::BufferView;
use crate::camera::View;
use crate::geometry::{Pixel, PixelRect};
use crate::memory::LargeVec;
use crate::raster::Fragment;
use crate::scene::Scene;
use crate::simd::LANES;

#[derive(Debug, Default)]
pub(crate) struct VisibilityBuffer {
    /// The whole picture, or some whole rows of it.
    rect: PixelRect,
    /// Nothing is drawn outside this.
    extent: PixelRect,
    depths: LargeVec<f32>,
    primitives: LargeVec<u32>,
    rows: Vec<Row>,
}

impl VisibilityBuffer {
    pub fn rect(&self) -> PixelRect {
        self.rect
    }

    #[inline]
    pub fn view(&self) -> BufferView<'_> {
        let Self { rect, depths, primitives, rows, .. } = self;
        BufferView { top: rect.top, stride: self.stride(), depths, primitives, rows }
    }

    /// As [`BufferView::front`].
    pub fn front(&self, pixel: Pixel) -> Option<Fragment> {
        self.view().front(pixel)
    }

    /// Each pixel that shows something, with its nearest fragment.
    pub fn covered(&self) -> impl Iterator<Item = (Pixel, Fragment)> {
        let view = self.view();
        let drawn =
            self.rect.rows().zip(&self.rows).flat_map(|(y, row)| row.drawn.clone().map(move |x| Pixel { x, y }));
        drawn.filter_map(move |pixel| Some((pixel, view.front(pixel)?)))
    }

    /// Each pixel's distance along the view axis, row by row. The background's is infinite.
    pub fn distances(&self, view: &View) -> impl Iterator<Item = f32> {
        self.rect.pixels().map(|pixel| match self.front(pixel) {
            Some(fragment) => view.distance_at(fragment.depth) as f32,
            None => f32::INFINITY,
        })
    }

    /// Each pixel's face, by its place in the file.
    pub fn faces(&self, scene: &Scene) -> impl Iterator<Item = Option<usize>> {
        self.rect.pixels().map(|pixel| Some(scene.face_of(self.front(pixel)?.primitive) as usize))
    }

    /// Makes it stand for `rect`, and clears the rows outside `extent`. Each band is left to clear its own.
    pub fn prepare(&mut self, rect: PixelRect, extent: PixelRect) {
        self.resize(rect);
        self.extent = extent.intersection(rect);
        if self.extent.is_empty() {
            self.extent = PixelRect { top: rect.top, bottom: rect.top, ..PixelRect::default() };
        }
        self.band_of(rect.top..self.extent.top).clear();
        self.band_of(self.extent.bottom..rect.bottom).clear();
    }

    /// Takes on what another buffer holds.
    pub fn copy_from(&mut self, other: &Self) {
        self.resize(other.rect);
        self.extent = other.extent;
        self.depths.copy_from_slice(&other.depths);
        self.primitives.copy_from_slice(&other.primitives);
        self.rows.clone_from(&other.rows);
    }

    /// Puts opaque fragments over whatever some pixels of a row hold.
    pub fn cover(&mut self, y: i32, columns: Range<i32>, fragment_at: impl Fn(Pixel) -> Fragment) {
        let mut band = self.as_band();
        let pixels =
            PixelRect { left: columns.start, top: y, right: columns.end, bottom: y + 1 }.intersection(band.rect);
        band.mark_drawn(pixels);
        for pixel in pixels.pixels() {
            band.paint(pixel, fragment_at(pixel), crate::scene::Opacity::Opaque);
        }
    }

    fn resize(&mut self, rect: PixelRect) {
        let old = std::mem::replace(&mut self.rect, rect);
        if old.width() != rect.width() || old.height() != rect.height() {
            let length = self.stride() * rect.rows().len();
            self.depths = LargeVec::filled(Fragment::BACKGROUND.depth, length);
            self.primitives = LargeVec::filled(Fragment::BACKGROUND.primitive.0, length);
            self.rows = vec![Row::default(); rect.rows().len()];
        }
    }

    /// The whole extent, to draw in.
    pub fn as_band(&mut self) -> Band<'_> {
        self.band_of(self.extent.rows())
    }

    /// The extent, in bands of so many rows.
    pub fn bands(&mut self, height: usize) -> impl ExactSizeIterator<Item = Band<'_>> + DoubleEndedIterator {
        let Band { rect, stride, depths, primitives, rows } = self.as_band();
        let pixels = depths.chunks_mut(height * stride).zip(primitives.chunks_mut(height * stride));
        pixels.zip(rows.chunks_mut(height)).enumerate().map(move |(number, ((depths, primitives), rows))| {
            let top = rect.top + (number * height) as i32;
            Band { rect: PixelRect { top, bottom: top + rows.len() as i32, ..rect }, stride, depths, primitives, rows }
        })
    }

    fn band_of(&mut self, rows: Range<i32>) -> Band<'_> {
        let stride = self.stride();
        let first = (rows.start - self.rect.top) as usize;
        let end = first + rows.len();
        Band {
            rect: PixelRect { top: rows.start, bottom: rows.end, ..self.extent },
            stride,
            depths: &mut self.depths[first * stride..end * stride],
            primitives: &mut self.primitives[first * stride..end * stride],
            rows: &mut self.rows[first..end],
        }
    }

    /// Each row is padded, so that eight pixels can be loaded from any place in it.
    #[inline]
    fn stride(&self) -> usize {
        (self.rect.right as usize).next_multiple_of(LANES) + LANES
    }
}
