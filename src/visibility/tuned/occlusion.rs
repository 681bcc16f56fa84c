//! Occlusion culling with a hierarchical z-buffer (Hi-Z). See Greene, Kass and Miller, "Hierarchical Z-Buffer
//! Visibility" (1993).
//!
//! A box is occluded if every pixel that it may cover already shows something nearer. Above the pixels' own depths
//! there is one coarse level, whose entries each answer for a block of 8×8 pixels.

use fearless_simd::prelude::*;

use crate::geometry::{Pixel, PixelRect};
use crate::simd::{Floats, LANES, lane_indices};
use crate::visibility::buffer::Band;

/// The side of a block, in pixels. Blocks start at a band's top, and at the picture's left.
pub(super) const BLOCK: i32 = LANES as i32;

pub(super) struct HierarchicalZ {
    top: i32,
    blocks_across: usize,
    /// An upper bound on the depths in each block. Only a triangle that covers a whole block lowers it.
    farthest: Vec<f32>,
}

impl HierarchicalZ {
    pub fn new(band: &Band) -> Self {
        let blocks_across = band.stride / LANES;
        let blocks_down = band.rect.rows().len().div_ceil(LANES);
        Self { top: band.rect.top, blocks_across, farthest: vec![f32::INFINITY; blocks_across * blocks_down] }
    }

    /// Returns the depth bound of the block that contains a pixel.
    #[inline(always)]
    pub fn farthest_mut(&mut self, pixel: Pixel) -> &mut f32 {
        let index = self.index(pixel);
        &mut self.farthest[index]
    }

    #[inline(always)]
    fn index(&self, pixel: Pixel) -> usize {
        (pixel.y - self.top) as usize / LANES * self.blocks_across + pixel.x as usize / LANES
    }

    /// Returns true if all of `pixels` already show something nearer than the depth `nearest`.
    #[inline(always)]
    pub fn occludes<S: Simd>(&self, simd: S, band: &Band, pixels: PixelRect, nearest: f32) -> bool {
        if pixels.is_one_pixel() {
            return band.depths[band.index(Pixel { x: pixels.left, y: pixels.top })] < nearest;
        }
        if pixels.width() <= 2 * BLOCK {
            return are_all_nearer(simd, band, pixels, nearest);
        }
        let mut top = pixels.top;
        while top < pixels.bottom {
            let bottom = (top - (top - self.top) % BLOCK + BLOCK).min(pixels.bottom);
            let blocks =
                self.index(Pixel { x: pixels.left, y: top })..=self.index(Pixel { x: pixels.right - 1, y: top });
            let blocks_tell = self.farthest[blocks].iter().all(|&farthest| farthest < nearest);
            if !blocks_tell && !are_all_nearer(simd, band, PixelRect { top, bottom, ..pixels }, nearest) {
                return false;
            }
            top = bottom;
        }
        true
    }
}

#[inline(always)]
fn are_all_nearer<S: Simd>(simd: S, band: &Band, pixels: PixelRect, nearest: f32) -> bool {
    for y in pixels.rows() {
        let mut start = band.index(Pixel { x: pixels.left, y });
        let mut columns_left = pixels.width();
        while columns_left > 0 {
            let stored = Floats::from_slice(simd, &band.depths[start..start + LANES]);
            if (stored.simd_ge(nearest) & lane_indices(simd).simd_lt(columns_left)).any_true() {
                return false;
            }
            start += LANES;
            columns_left -= LANES as i32;
        }
    }
    true
}
