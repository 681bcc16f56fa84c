//! A value for each pixel of a picture, and of a margin around it, so that no tap needs a test.

use fearless_simd::prelude::*;
use glam::IVec2;

use crate::simd::{Floats, LANES};

pub(super) struct Padded<T> {
    size: IVec2,
    margin: IVec2,
    values: Vec<T>,
}

impl<T: Copy> Padded<T> {
    pub fn filled(size: IVec2, margin: IVec2, value: T) -> Self {
        Self { size, margin, values: vec![value; (size + 2 * margin).element_product() as usize] }
    }

    pub fn size(&self) -> IVec2 {
        self.size
    }

    /// The picture's rows. Each begins at its first pixel, and runs on through the margins.
    pub fn rows_mut(&mut self) -> std::slice::ChunksMut<'_, T> {
        let (first, stride) = (self.index(IVec2::ZERO), self.stride());
        self.values[first..][..self.size.y as usize * stride].chunks_mut(stride)
    }

    /// A square of four in reading order, from its top left pixel.
    #[inline(always)]
    pub fn four_at(&self, pixel: IVec2) -> [T; 4] {
        let top = self.index(pixel);
        let bottom = top + self.stride();
        [self.values[top], self.values[top + 1], self.values[bottom], self.values[bottom + 1]]
    }

    #[inline(always)]
    fn stride(&self) -> usize {
        (self.size.x + 2 * self.margin.x) as usize
    }

    #[inline(always)]
    fn index(&self, pixel: IVec2) -> usize {
        (pixel.y + self.margin.y) as usize * self.stride() + (pixel.x + self.margin.x) as usize
    }
}

impl Padded<f32> {
    #[inline(always)]
    pub fn eight_at<S: Simd>(&self, simd: S, first: IVec2) -> Floats<S> {
        Floats::from_slice(simd, &self.values[self.index(first)..][..LANES])
    }
}
