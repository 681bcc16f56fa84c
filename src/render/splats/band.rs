//! Blends the footprints that touch some rows of a picture, from near to far.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::block::{self, Block};
use super::footprint::Footprint;
use crate::geometry::{Pixel, PixelRect};
use crate::shade::Image;
use crate::simd::{SetLanes, looking_ahead, prefetch};
use crate::visibility::VisibilityBuffer;

/// Of footprints. It is a power of two.
pub(super) const LONGEST_LIST: usize = 1 << 15;
/// As many rows of blocks as a byte has bits.
pub(super) const ROWS: usize = u8::BITS as usize * block::HEIGHT as usize;

#[derive(Default)]
pub(super) struct SplatBand {
    rect: PixelRect,
    /// Column by column.
    blocks: Vec<[Block; u8::BITS as usize]>,
    /// For each column of blocks, a bit for each that is not finished. Most splats lie behind finished ones.
    open: Vec<u8>,
    /// A footprint's depth, and then its place among all that the band was given.
    order: Vec<u64>,
    /// For sorting in.
    spare: Vec<u64>,
}

impl SplatBand {
    /// `rect` has at most [`ROWS`].
    pub fn clear(&mut self, rect: PixelRect, opaque: Option<&VisibilityBuffer>) {
        let depth_at = |pixel: Pixel| {
            let stored = |opaque: &VisibilityBuffer| opaque.view().depths(pixel.y)[pixel.x as usize];
            rect.contains(pixel).then(|| opaque.map_or(f32::INFINITY, stored))
        };
        let column_at =
            |x| std::array::from_fn(|row| Block::new(Pixel { x, y: rect.top + row as i32 * block::HEIGHT }, depth_at));
        self.rect = rect;
        self.blocks.clear();
        self.blocks.extend(rect.columns().step_by(block::WIDTH as usize).map(column_at));
        self.open.clear();
        self.open.resize(self.blocks.len(), u8::MAX);
    }

    /// Of two at one depth, that which comes first in the lists is nearer.
    #[simd]
    pub fn blend<S: Simd>(&mut self, simd: S, lists: &[&[Footprint]]) {
        const INDEX_BITS: u32 = LONGEST_LIST.ilog2();

        let mut order = std::mem::take(&mut self.order);
        order.clear();
        for (list, footprints) in lists.iter().enumerate() {
            let places = (list as u64) << INDEX_BITS..;
            order.extend(footprints.iter().zip(places).map(|(footprint, place)| sort_key(footprint) << 32 | place));
        }
        sort_by_upper_half(&mut order, &mut self.spare);

        let footprint_of = |key: u64| &lists[(key as u32 >> INDEX_BITS) as usize][key as usize % (1 << INDEX_BITS)];
        for (&key, &later) in looking_ahead(&order) {
            prefetch(footprint_of(later));
            self.blend_one(simd, footprint_of(key));
        }
        self.order = order;
    }

    #[inline(always)]
    fn blend_one<S: Simd>(&mut self, simd: S, footprint: &Footprint) {
        let Footprint { columns: [left, right], rows: [top, bottom], .. } = *footprint;
        let first_row = (i32::from(top) - self.rect.top).max(0) / block::HEIGHT;
        let last_row = ((i32::from(bottom) - self.rect.top).min(ROWS as i32) - 1) / block::HEIGHT;
        let rows = u8::MAX << first_row & u8::MAX >> (7 - last_row);
        for column in i32::from(left) / block::WIDTH..(i32::from(right) + block::WIDTH - 1) / block::WIDTH {
            let blocks = &mut self.blocks[column as usize];
            let open = &mut self.open[column as usize];
            for row in SetLanes(*open & rows) {
                let corner = Pixel { x: column * block::WIDTH, y: self.rect.top + row as i32 * block::HEIGHT };
                let is_finished = blocks[row].blend(simd, footprint, corner);
                if is_finished {
                    *open &= !(1 << row);
                }
            }
        }
    }

    pub fn lay_over(&self, image: &mut Image) {
        for y in self.rect.rows() {
            for (colour, x) in image.row_mut(y).iter_mut().zip(0..) {
                *colour = self.block_at(Pixel { x, y }).over(Block::lane_of(Pixel { x, y }), *colour);
            }
        }
    }

    pub fn store_in(&self, buffer: &mut VisibilityBuffer) {
        let showing = |pixel| self.block_at(pixel).showing[Block::lane_of(pixel)];
        for y in self.rect.rows() {
            let shows_one: Vec<_> = self.rect.columns().map(|x| showing(Pixel { x, y }).depth.is_finite()).collect();
            let mut x = 0;
            for run in shows_one.chunk_by(|a, b| a == b) {
                let end = x + run.len() as i32;
                if run[0] {
                    buffer.cover(y, x..end, showing);
                }
                x = end;
            }
        }
    }

    #[inline]
    fn block_at(&self, Pixel { x, y }: Pixel) -> &Block {
        &self.blocks[(x / block::WIDTH) as usize][((y - self.rect.top) / block::HEIGHT) as usize]
    }
}

/// A radix sort, which keeps equal keys in their order.
fn sort_by_upper_half(keys: &mut Vec<u64>, spare: &mut Vec<u64>) {
    const DIGIT_BITS: u32 = 12;

    spare.resize(keys.len(), 0);
    // The highest bits of depths are mostly all alike.
    let differing = keys.iter().fold(0, |bits, key| bits | key ^ keys[0]);
    for shift in (32..u64::BITS - differing.leading_zeros()).step_by(DIGIT_BITS as usize) {
        let digit = |key: u64| (key >> shift) as usize % (1 << DIGIT_BITS);
        let mut places = [0_u32; 1 << DIGIT_BITS];
        for &key in keys.iter() {
            places[digit(key)] += 1;
        }
        let mut total = 0;
        for place in &mut places {
            total += std::mem::replace(place, total);
        }
        for &key in keys.iter() {
            spare[places[digit(key)] as usize] = key;
            places[digit(key)] += 1;
        }
        std::mem::swap(keys, spare);
    }
}

/// Its depth, as an integer that sorts the same way.
#[inline(always)]
fn sort_key(footprint: &Footprint) -> u64 {
    let bits = footprint.fragment.depth.to_bits();
    (if bits >> 31 == 1 { !bits } else { bits | 1 << 31 }).into()
}
