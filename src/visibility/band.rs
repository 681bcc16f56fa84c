//! Some whole rows of the visibility buffer, for one thread to write in.

use crate::geometry::{Pixel, PixelRect};
use crate::raster::Fragment;
use crate::scene::{Opacity, PrimitiveId};

pub(super) struct Band<'a> {
    pub rect: PixelRect,
    pub stride: usize,
    pub depths: &'a mut [f32],
    pub primitives: &'a mut [u32],
    pub translucent: &'a mut [Vec<Fragment>],
}

impl Band<'_> {
    /// Divides it into bands of about equal height.
    pub fn divided(mut self, count: i32) -> Vec<Self> {
        let mut bands = Vec::new();
        for bands_left in (2..=count.min(self.rect.height())).rev() {
            bands.push(self.split_off_top(self.rect.height() / bands_left));
        }
        bands.push(self);
        bands
    }

    fn split_off_top(&mut self, rows: i32) -> Self {
        let rect = PixelRect { bottom: self.rect.top + rows, ..self.rect };
        self.rect.top = rect.bottom;
        let length = rows as usize * self.stride;
        Self {
            rect,
            stride: self.stride,
            depths: self.depths.split_off_mut(..length).unwrap_or_default(),
            primitives: self.primitives.split_off_mut(..length).unwrap_or_default(),
            translucent: self.translucent.split_off_mut(..length).unwrap_or_default(),
        }
    }

    #[inline]
    pub fn index(&self, pixel: Pixel) -> usize {
        (pixel.y - self.rect.top) as usize * self.stride + pixel.x as usize
    }

    #[inline]
    pub fn has_translucency(&self) -> bool {
        !self.translucent.is_empty()
    }

    /// The nearest opaque fragment so far. The background's is infinitely far.
    #[inline]
    pub fn stored(&self, index: usize) -> Fragment {
        Fragment { depth: self.depths[index], primitive: PrimitiveId(self.primitives[index]) }
    }

    /// Puts a fragment over whatever is there.
    #[inline]
    pub fn paint(&mut self, index: usize, fragment: Fragment, opacity: Opacity) {
        if opacity == Opacity::Translucent {
            self.translucent[index].push(fragment);
            return;
        }
        self.store(index, fragment);
        if let Some(covered) = self.translucent.get_mut(index) {
            covered.clear();
        }
    }

    /// Puts a fragment that has passed its depth test in its place among the translucent ones.
    #[inline]
    pub fn insert(&mut self, index: usize, fragment: Fragment, opacity: Opacity) {
        if opacity == Opacity::Opaque {
            self.store(index, fragment);
        }
        let Some(translucent) = self.translucent.get_mut(index) else { return };
        let behind = translucent.partition_point(|&other| fragment.is_nearer_than(other));
        if opacity == Opacity::Opaque {
            translucent.drain(..behind);
        } else {
            translucent.insert(behind, fragment);
        }
    }

    #[inline]
    fn store(&mut self, index: usize, fragment: Fragment) {
        self.depths[index] = fragment.depth;
        self.primitives[index] = fragment.primitive.0;
    }
}
