//! Some of a picture's pixels.

use crate::geometry::{Pixel, PixelRect};

pub(super) struct Mask {
    picture: PixelRect,
    /// It holds no pixel outside this.
    extent: PixelRect,
    is_inside: Vec<bool>,
}

impl Mask {
    pub fn empty(picture: PixelRect) -> Self {
        Self { picture, extent: PixelRect::NOWHERE, is_inside: vec![false; picture.area()] }
    }

    /// The pixel must be in the picture.
    pub fn insert(&mut self, pixel: Pixel) {
        let index = self.index(pixel);
        self.is_inside[index] = true;
        self.extent = self.extent.union(PixelRect::around(pixel, 0));
    }

    pub fn contains(&self, pixel: Pixel) -> bool {
        self.extent.contains(pixel) && self.is_inside[self.index(pixel)]
    }

    pub fn pixels(&self) -> impl Iterator<Item = Pixel> {
        self.extent.pixels().filter(|&pixel| self.contains(pixel))
    }

    /// Those of its pixels that have a neighbour outside it.
    pub fn border(&self) -> impl Iterator<Item = Pixel> {
        self.pixels().filter(|pixel| !pixel.neighbours().into_iter().all(|next| self.contains(next)))
    }

    fn index(&self, pixel: Pixel) -> usize {
        (pixel.y * self.picture.width() + pixel.x) as usize
    }
}
