//! The visibility buffer, which holds a depth and a primitive's id for each pixel and leaves shading until later. See
//! Burns and Hunt, "The Visibility Buffer" (2013).
//!
//! The depth and the id are those of the nearest opaque fragment. The translucent fragments in front of it, called its
//! *layers*, are kept in a list from far to near and blended when the pixel is shaded. This is order-independent
//! transparency in the manner of an A-buffer (Carpenter, 1984).
//!
//! Each [`Row`] knows which of its pixels have been drawn, so that no others are cleared or shaded. A thread writes to
//! a [`Band`] of rows, and reads through a [`BufferView`].

use std::ops::Range;

use smallvec::SmallVec;

use crate::camera::View;
use crate::data::Opacity;
use crate::geometry::{Pixel, PixelRect, hull};
use crate::memory::LargeVec;
use crate::raster::Fragment;
use crate::scene::{PrimitiveId, Scene};
use crate::simd::LANES;

/// The buffer's memory, which is reused from one frame to the next.
#[derive(Debug, Default)]
pub(crate) struct VisibilityBuffer {
    /// The pixels that the buffer covers: the whole picture, or some whole rows of it.
    rect: PixelRect,
    /// Nothing is drawn outside this rectangle.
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

    /// Returns a pixel's nearest fragment, opaque or translucent.
    pub fn front(&self, pixel: Pixel) -> Option<Fragment> {
        self.view().front(pixel)
    }

    /// Returns each pixel that shows something, with its nearest fragment.
    pub fn covered(&self) -> impl Iterator<Item = (Pixel, Fragment)> {
        let view = self.view();
        let drawn =
            self.rect.rows().zip(&self.rows).flat_map(|(y, row)| row.drawn.clone().map(move |x| Pixel { x, y }));
        drawn.filter_map(move |pixel| Some((pixel, view.front(pixel)?)))
    }

    /// Returns each pixel's distance along the view axis, row by row. The background is infinitely far.
    pub fn distances(&self, view: &View) -> impl Iterator<Item = f32> {
        self.rect.pixels().map(|pixel| match self.front(pixel) {
            Some(fragment) => view.distance_at(fragment.depth) as f32,
            None => f32::INFINITY,
        })
    }

    /// Returns the index in the file of each pixel's face, row by row.
    pub fn faces(&self, scene: &Scene) -> impl Iterator<Item = Option<usize>> {
        self.rect.pixels().map(|pixel| Some(scene.face_of(self.front(pixel)?.primitive) as usize))
    }

    /// Resizes the buffer to `rect`, and clears the rows outside `extent`. Each band must clear its own rows.
    pub fn prepare(&mut self, rect: PixelRect, extent: PixelRect) {
        self.resize(rect);
        self.extent = extent.intersection(rect);
        if self.extent.is_empty() {
            self.extent = PixelRect { top: rect.top, bottom: rect.top, ..PixelRect::default() };
        }
        self.band_of(rect.top..self.extent.top).clear();
        self.band_of(self.extent.bottom..rect.bottom).clear();
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.resize(other.rect);
        self.extent = other.extent;
        self.depths.copy_from_slice(&other.depths);
        self.primitives.copy_from_slice(&other.primitives);
        self.rows.clone_from(&other.rows);
    }

    /// Paints opaque fragments over some columns of a row, with no depth test.
    pub fn cover(&mut self, y: i32, columns: Range<i32>, fragment_at: impl Fn(Pixel) -> Fragment) {
        let mut band = self.as_band();
        let pixels =
            PixelRect { left: columns.start, top: y, right: columns.end, bottom: y + 1 }.intersection(band.rect);
        band.mark_drawn(pixels);
        for pixel in pixels.pixels() {
            band.paint(pixel, fragment_at(pixel), Opacity::Opaque);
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

    /// Returns the whole extent as one band.
    pub fn as_band(&mut self) -> Band<'_> {
        self.band_of(self.extent.rows())
    }

    /// Divides the extent into bands of `height` rows.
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

    /// Returns the length of a row in memory. Rows are padded, so that eight pixels can be loaded from any column.
    #[inline]
    fn stride(&self) -> usize {
        (self.rect.right as usize).next_multiple_of(LANES) + LANES
    }
}

/// Some whole rows of the visibility buffer, for reading.
#[derive(Clone, Copy)]
pub(crate) struct BufferView<'a> {
    top: i32,
    stride: usize,
    depths: &'a [f32],
    primitives: &'a [u32],
    rows: &'a [Row],
}

impl<'a> BufferView<'a> {
    /// Returns `None` if the row is outside the view.
    #[inline]
    pub fn row(self, y: i32) -> Option<&'a Row> {
        self.rows.get(usize::try_from(y - self.top).ok()?)
    }

    /// Returns the columns of a row outside which every pixel is background.
    #[inline]
    pub fn drawn(self, y: i32) -> Range<i32> {
        self.row(y).map_or(0..0, |row| row.drawn.clone())
    }

    /// Returns the depths of a row's opaque fragments, followed by at least eight pixels of background.
    #[inline]
    pub fn depths(self, y: i32) -> &'a [f32] {
        &self.depths[self.indices_of(y)]
    }

    /// Returns the primitives of a row's opaque fragments, followed by at least eight pixels of background.
    #[inline]
    pub fn primitives(self, y: i32) -> &'a [u32] {
        &self.primitives[self.indices_of(y)]
    }

    /// Returns the nearest fragment, opaque or translucent, as a depth map or a click reports it. The pixel may be
    /// outside the view.
    #[inline]
    pub fn front(self, Pixel { x, y }: Pixel) -> Option<Fragment> {
        let row = self.row(y).filter(|row| row.drawn.contains(&x))?;
        if let Some(nearest) = row.layers(x).iter().copied().min_by(Fragment::near_to_far) {
            return Some(nearest);
        }
        self.opaque(Pixel { x, y })
    }

    /// Returns the nearest opaque fragment, whose depth a z-buffer would store. The pixel may be outside the view.
    #[inline]
    pub fn opaque(self, Pixel { x, y }: Pixel) -> Option<Fragment> {
        self.row(y).filter(|row| row.drawn.contains(&x))?;
        let primitive = PrimitiveId(self.primitives(y)[x as usize]);
        (primitive != PrimitiveId::NONE).then(|| Fragment { depth: self.depths(y)[x as usize], primitive })
    }

    #[inline]
    fn indices_of(self, y: i32) -> Range<usize> {
        let start = (y - self.top) as usize * self.stride;
        start..start + self.stride
    }
}

/// Some whole rows of the visibility buffer, which one thread writes to.
pub(crate) struct Band<'a> {
    /// The band's rows, and the columns in which there may be something to draw.
    pub(super) rect: PixelRect,
    pub(super) stride: usize,
    pub(super) depths: &'a mut [f32],
    pub(super) primitives: &'a mut [u32],
    rows: &'a mut [Row],
}

impl Band<'_> {
    pub fn view(&self) -> BufferView<'_> {
        let Self { rect, stride, depths, primitives, rows } = self;
        BufferView { top: rect.top, stride: *stride, depths, primitives, rows }
    }

    pub(super) fn reborrow(&mut self) -> Band<'_> {
        let Self { rect, stride, depths, primitives, rows } = self;
        Band { rect: *rect, stride: *stride, depths, primitives, rows }
    }

    /// Resets every pixel to the background.
    pub(super) fn clear(&mut self) {
        for (number, row) in self.rows.iter_mut().enumerate() {
            let drawn = std::mem::take(&mut row.drawn);
            let indices = number * self.stride + drawn.start as usize..number * self.stride + drawn.end as usize;
            self.depths[indices.clone()].fill(Fragment::BACKGROUND.depth);
            self.primitives[indices].fill(Fragment::BACKGROUND.primitive.0);
            row.edit_layers(|_, layers| layers.clear());
        }
    }

    /// Records that a rectangle may have been written to. Every writer must call this before the band is read or
    /// cleared.
    pub(super) fn mark_drawn(&mut self, drawn: PixelRect) {
        let drawn = drawn.intersection(self.rect);
        for y in drawn.rows() {
            let row = self.row_mut(y);
            row.drawn = hull(&row.drawn, &drawn.columns());
        }
    }

    #[inline]
    pub(super) fn index(&self, pixel: Pixel) -> usize {
        (pixel.y - self.rect.top) as usize * self.stride + pixel.x as usize
    }

    #[inline]
    pub(super) fn pixel_at(&self, index: u32) -> Pixel {
        let stride = self.stride as u32;
        Pixel { x: (index % stride) as i32, y: self.rect.top + (index / stride) as i32 }
    }

    /// Returns the nearest opaque fragment so far.
    #[inline]
    pub(super) fn stored(&self, index: usize) -> Fragment {
        Fragment { depth: self.depths[index], primitive: PrimitiveId(self.primitives[index]) }
    }

    /// Stores an opaque fragment, and leaves the pixel's translucent fragments as they are.
    #[inline]
    pub(super) fn store(&mut self, index: usize, fragment: Fragment) {
        self.depths[index] = fragment.depth;
        self.primitives[index] = fragment.primitive.0;
    }

    #[inline]
    pub(super) fn layers(&self, pixel: Pixel) -> &[Fragment] {
        self.rows[(pixel.y - self.rect.top) as usize].layers(pixel.x)
    }

    /// Puts a fragment over whatever is there, with no depth test.
    #[inline]
    pub(super) fn paint(&mut self, pixel: Pixel, fragment: Fragment, opacity: Opacity) {
        if opacity == Opacity::Translucent {
            self.row_mut(pixel.y).layers_to_add_to(pixel.x).push(fragment);
            return;
        }
        self.store(self.index(pixel), fragment);
        if let Some(covered) = self.row_mut(pixel.y).layers_mut(pixel.x) {
            covered.clear();
        }
    }

    /// Inserts a fragment that has passed the depth test, keeping the pixel's translucent fragments in depth order.
    #[inline]
    pub(super) fn insert(&mut self, pixel: Pixel, fragment: Fragment, opacity: Opacity) {
        if opacity == Opacity::Translucent {
            let layers = self.row_mut(pixel.y).layers_to_add_to(pixel.x);
            layers.push(fragment);
            let mut place = layers.len() - 1;
            while place > 0 && !fragment.is_nearer_than(layers[place - 1]) {
                layers.swap(place, place - 1);
                place -= 1;
            }
            return;
        }
        self.store(self.index(pixel), fragment);
        if let Some(layers) = self.row_mut(pixel.y).layers_mut(pixel.x) {
            drop_layers_behind(fragment, layers);
        }
    }

    /// Drops the translucent fragments that lie behind an opaque one written by [`store`](Self::store).
    pub(super) fn drop_hidden_layers(&mut self) {
        self.edit_layers(|_, opaque, layers| drop_layers_behind(*opaque, layers));
    }

    /// Calls `edit` for each pixel that has translucent fragments, with its opaque fragment and its translucent ones.
    pub(super) fn edit_layers(&mut self, mut edit: impl FnMut(Pixel, &mut Fragment, &mut Layers)) {
        for (number, row) in self.rows.iter_mut().enumerate() {
            row.edit_layers(|x, layers| {
                let index = number * self.stride + x as usize;
                let mut opaque = Fragment { depth: self.depths[index], primitive: PrimitiveId(self.primitives[index]) };
                edit(Pixel { x, y: self.rect.top + number as i32 }, &mut opaque, layers);
                self.depths[index] = opaque.depth;
                self.primitives[index] = opaque.primitive.0;
            });
        }
    }

    #[inline]
    fn row_mut(&mut self, y: i32) -> &mut Row {
        &mut self.rows[(y - self.rect.top) as usize]
    }
}

#[inline]
fn drop_layers_behind(opaque: Fragment, layers: &mut Layers) {
    let behind = layers.iter().take_while(|&&layer| opaque.is_nearer_than(layer)).count();
    if behind > 0 {
        layers.drain(..behind);
    }
}

/// One pixel's translucent fragments, from far to near. Two fit inline, so both sides of a glass need no allocation.
pub(super) type Layers = SmallVec<[Fragment; 2]>;

/// The data that the buffer keeps for each row, beside its depths and primitives.
#[derive(Clone, Debug, Default)]
pub(crate) struct Row {
    /// Every pixel outside these columns is background.
    pub drawn: Range<i32>,
    /// No pixel outside these columns has translucent fragments. Most rows have none, and never allocate `layers`.
    pub translucent: Range<i32>,
    layers: Vec<Layers>,
}

impl Row {
    #[inline]
    pub fn layers(&self, x: i32) -> &[Fragment] {
        if self.translucent.contains(&x) { &self.layers[x as usize] } else { &[] }
    }

    /// Returns `None` for a pixel outside the `translucent` columns.
    #[inline]
    fn layers_mut(&mut self, x: i32) -> Option<&mut Layers> {
        if self.translucent.contains(&x) { Some(&mut self.layers[x as usize]) } else { None }
    }

    #[inline]
    fn layers_to_add_to(&mut self, x: i32) -> &mut Layers {
        if !self.translucent.contains(&x) {
            self.translucent = hull(&self.translucent, &(x..x + 1));
            if self.layers.len() <= x as usize {
                self.layers.resize(x as usize + 1, Layers::new());
            }
        }
        &mut self.layers[x as usize]
    }

    /// Calls `edit` for each pixel that has translucent fragments, and narrows `translucent` to the pixels that still
    /// have some.
    fn edit_layers(&mut self, mut edit: impl FnMut(i32, &mut Layers)) {
        for x in std::mem::take(&mut self.translucent) {
            let layers = &mut self.layers[x as usize];
            if !layers.is_empty() {
                edit(x, layers);
            }
            if !layers.is_empty() {
                self.translucent = hull(&self.translucent, &(x..x + 1));
            }
        }
    }
}
