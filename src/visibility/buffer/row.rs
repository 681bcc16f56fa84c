//! What the buffer keeps for each row, beside its depths and its primitives.

use std::ops::Range;

use smallvec::SmallVec;

use crate::geometry::hull;
use crate::raster::Fragment;

/// One pixel's translucent fragments, from far to near. The two sides of a glass take no memory of their own.
pub(in crate::visibility) type Layers = SmallVec<[Fragment; 2]>;

#[derive(Clone, Debug, Default)]
pub(crate) struct Row {
    /// All else is background.
    pub drawn: Range<i32>,
    /// No other pixel has translucent fragments. In most rows none has, and `layers` is never made.
    pub translucent: Range<i32>,
    layers: Vec<Layers>,
}

impl Row {
    #[inline]
    pub fn layers(&self, x: i32) -> &[Fragment] {
        if self.translucent.contains(&x) { &self.layers[x as usize] } else { &[] }
    }

    /// None if the pixel has none.
    #[inline]
    pub(super) fn layers_mut(&mut self, x: i32) -> Option<&mut Layers> {
        if self.translucent.contains(&x) { Some(&mut self.layers[x as usize]) } else { None }
    }

    #[inline]
    pub(super) fn layers_to_add_to(&mut self, x: i32) -> &mut Layers {
        if !self.translucent.contains(&x) {
            self.translucent = hull(&self.translucent, &(x..x + 1));
            if self.layers.len() <= x as usize {
                self.layers.resize(x as usize + 1, Layers::new());
            }
        }
        &mut self.layers[x as usize]
    }

    /// Visits each pixel that has translucent fragments, and then narrows `translucent` to those that still do.
    pub(super) fn edit_layers(&mut self, mut edit: impl FnMut(i32, &mut Layers)) {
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
