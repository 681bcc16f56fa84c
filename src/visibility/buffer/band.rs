//! Some whole rows of the visibility buffer, for one thread to write in.

use super::row::{Layers, Row};
use super::view::BufferView;
use crate::geometry::{Pixel, PixelRect, hull};
use crate::raster::Fragment;
use crate::scene::{Opacity, PrimitiveId};

pub(crate) struct Band<'a> {
    /// Its rows, and the columns in which there may be something to draw.
    pub(in crate::visibility) rect: PixelRect,
    pub(in crate::visibility) stride: usize,
    pub(in crate::visibility) depths: &'a mut [f32],
    pub(in crate::visibility) primitives: &'a mut [u32],
    pub(super) rows: &'a mut [Row],
}

impl Band<'_> {
    pub fn view(&self) -> BufferView<'_> {
        let Self { rect, stride, depths, primitives, rows } = self;
        BufferView { top: rect.top, stride: *stride, depths, primitives, rows }
    }

    pub(in crate::visibility) fn reborrow(&mut self) -> Band<'_> {
        let Self { rect, stride, depths, primitives, rows } = self;
        Band { rect: *rect, stride: *stride, depths, primitives, rows }
    }

    /// Makes it all background.
    pub(in crate::visibility) fn clear(&mut self) {
        for (number, row) in self.rows.iter_mut().enumerate() {
            let drawn = std::mem::take(&mut row.drawn);
            let indices = number * self.stride + drawn.start as usize..number * self.stride + drawn.end as usize;
            self.depths[indices.clone()].fill(Fragment::BACKGROUND.depth);
            self.primitives[indices].fill(Fragment::BACKGROUND.primitive.0);
            row.edit_layers(|_, layers| layers.clear());
        }
    }

    /// Whatever writes to it must say where, before it is read or cleared.
    pub(in crate::visibility) fn mark_drawn(&mut self, drawn: PixelRect) {
        let drawn = drawn.intersection(self.rect);
        for y in drawn.rows() {
            let row = self.row_mut(y);
            row.drawn = hull(&row.drawn, &drawn.columns());
        }
    }

    #[inline]
    pub(in crate::visibility) fn index(&self, pixel: Pixel) -> usize {
        (pixel.y - self.rect.top) as usize * self.stride + pixel.x as usize
    }

    #[inline]
    pub(in crate::visibility) fn pixel_at(&self, index: u32) -> Pixel {
        let stride = self.stride as u32;
        Pixel { x: (index % stride) as i32, y: self.rect.top + (index / stride) as i32 }
    }

    /// The nearest opaque fragment so far.
    #[inline]
    pub(in crate::visibility) fn stored(&self, index: usize) -> Fragment {
        Fragment { depth: self.depths[index], primitive: PrimitiveId(self.primitives[index]) }
    }

    /// Leaves the pixel's translucent fragments as they are.
    #[inline]
    pub(in crate::visibility) fn store(&mut self, index: usize, fragment: Fragment) {
        self.depths[index] = fragment.depth;
        self.primitives[index] = fragment.primitive.0;
    }

    #[inline]
    pub(in crate::visibility) fn layers(&self, pixel: Pixel) -> &[Fragment] {
        self.rows[(pixel.y - self.rect.top) as usize].layers(pixel.x)
    }

    /// Puts a fragment over whatever is there.
    #[inline]
    pub(in crate::visibility) fn paint(&mut self, pixel: Pixel, fragment: Fragment, opacity: Opacity) {
        if opacity == Opacity::Translucent {
            self.row_mut(pixel.y).layers_to_add_to(pixel.x).push(fragment);
            return;
        }
        self.store(self.index(pixel), fragment);
        if let Some(covered) = self.row_mut(pixel.y).layers_mut(pixel.x) {
            covered.clear();
        }
    }

    /// Puts a fragment that has passed its depth test in its place among the translucent ones.
    #[inline]
    pub(in crate::visibility) fn insert(&mut self, pixel: Pixel, fragment: Fragment, opacity: Opacity) {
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

    /// Drops the translucent fragments that [`store`](Self::store) has covered.
    pub(in crate::visibility) fn drop_hidden_layers(&mut self) {
        self.edit_layers(|_, opaque, layers| drop_layers_behind(*opaque, layers));
    }

    /// Visits each pixel that has translucent fragments, with its opaque one and those.
    pub(in crate::visibility) fn edit_layers(&mut self, mut edit: impl FnMut(Pixel, &mut Fragment, &mut Layers)) {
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
