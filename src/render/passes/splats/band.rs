//! Blends the footprints that touch one band of rows, front to back.
//!
//! A splat is evaluated once for each pixel, even if the picture has several samples in a pixel. Where those samples
//! differ in depth, as on the edge of a face, the splats are blended twice: up to the nearest sample, and up to the
//! farthest. Each sample then takes the result whose depth is closer to its own.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::block::{self, Block};
use super::footprint::Footprint;
use crate::colour::Rgba;
use crate::geometry::{Pixel, PixelRect};
use crate::render::passes::pass::PassInput;
use crate::simd::{SetLanes, looking_ahead, prefetch};
use crate::visibility::VisibilityBuffer;

/// The most footprints in one list. It is a power of two.
pub(super) const LONGEST_LIST: usize = 1 << 15;
/// A band has eight rows of blocks, so that one byte has a bit for each.
pub(super) const ROWS: usize = u8::BITS as usize * block::HEIGHT as usize;

#[derive(Default)]
pub(super) struct SplatBand {
    /// The splats in front of each pixel's farthest sample.
    far: BlockGrid,
    /// The splats in front of each pixel's nearest sample. It leaves out pixels whose samples all have one depth.
    near: BlockGrid,
    /// The sort keys: a footprint's depth in the upper half, and its list and index in the lower half.
    order: Vec<u64>,
    /// The radix sort's second buffer.
    spare: Vec<u64>,
}

#[derive(Default)]
struct BlockGrid {
    rect: PixelRect,
    /// The blocks, column by column.
    blocks: Vec<[Block; u8::BITS as usize]>,
    /// Each column has a bit for each of its blocks that is not yet opaque. Most splats lie behind opaque blocks.
    open: Vec<u8>,
}

impl SplatBand {
    /// Starts a band of at most [`ROWS`] rows.
    pub fn clear(&mut self, rect: PixelRect, input: &PassInput) {
        if input.samples == 1 {
            self.far.clear(rect, |pixel| Some(opaque_depth(pixel, input)));
            self.near.clear(PixelRect::default(), |_| None);
            return;
        }
        let depths =
            |pixel| PixelRect::around(pixel, 0).magnified(input.samples).pixels().map(|at| opaque_depth(at, input));
        self.far.clear(rect, |pixel| depths(pixel).reduce(f32::max));
        self.near
            .clear(rect, |pixel| depths(pixel).reduce(f32::min).filter(|&nearest| nearest < self.far.depth_at(pixel)));
    }

    /// Sorts and blends the footprints. If two have the same depth, the one that comes first in the lists is in front.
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
        for grid in [&mut self.far, &mut self.near] {
            if grid.open.iter().all(|&open| open == 0) {
                continue;
            }
            for (&key, &later) in looking_ahead(&order) {
                prefetch(footprint_of(later));
                grid.blend(simd, footprint_of(key));
            }
        }
        self.order = order;
    }

    /// Composites the splats over the band's samples, which come row by row.
    pub fn lay_over(&self, samples: &mut [Rgba], input: &PassInput) {
        let rect = self.far.rect.magnified(input.samples);
        for (row, y) in samples.chunks_mut(rect.columns().len()).zip(rect.rows()) {
            let pixel_y = y / input.samples;
            for (colours, pixel_x) in row.chunks_mut(input.samples as usize).zip(0..) {
                let pixel = Pixel { x: pixel_x, y: pixel_y };
                for (colour, x) in colours.iter_mut().zip(pixel_x * input.samples..) {
                    let grid = self.grid_for(Pixel { x, y }, pixel, input);
                    *colour = grid.block_at(pixel).over(Block::lane_of(pixel), *colour);
                }
            }
        }
    }

    /// Chooses the grid whose depth at a pixel is closer to the depth of one of the pixel's samples.
    #[inline]
    fn grid_for(&self, sample: Pixel, pixel: Pixel, input: &PassInput) -> &BlockGrid {
        if input.samples == 1 {
            return &self.far;
        }
        let depth = opaque_depth(sample, input);
        let farthest = self.far.depth_at(pixel);
        let is_near = depth < farthest && depth - self.near.depth_at(pixel) < farthest - depth;
        if is_near { &self.near } else { &self.far }
    }

    pub fn store_in(&self, buffer: &mut VisibilityBuffer) {
        let rect = self.far.rect;
        let showing = |pixel| self.far.block_at(pixel).showing[Block::lane_of(pixel)];
        for y in rect.rows() {
            let shows_one: Vec<_> = rect.columns().map(|x| showing(Pixel { x, y }).depth.is_finite()).collect();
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
}

#[inline]
fn opaque_depth(sample: Pixel, input: &PassInput) -> f32 {
    input.opaque.map_or(f32::INFINITY, |opaque| opaque.depths(sample.y)[sample.x as usize])
}

impl BlockGrid {
    /// `depth_at` gives the depth up to which a pixel takes splats, or `None` if it takes none.
    fn clear(&mut self, rect: PixelRect, depth_at: impl Fn(Pixel) -> Option<f32>) {
        let depth_at = |pixel| if rect.contains(pixel) { depth_at(pixel) } else { None };
        let column_at =
            |x| std::array::from_fn(|row| Block::new(Pixel { x, y: rect.top + row as i32 * block::HEIGHT }, depth_at));
        let open_in = |column: &[Block; u8::BITS as usize]| {
            column.iter().rfold(0, |bits, block| bits << 1 | u8::from(block.is_open()))
        };
        self.rect = rect;
        self.blocks.clear();
        self.blocks.extend(rect.columns().step_by(block::WIDTH as usize).map(column_at));
        self.open.clear();
        self.open.extend(self.blocks.iter().map(open_in));
    }

    #[inline(always)]
    fn blend<S: Simd>(&mut self, simd: S, footprint: &Footprint) {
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

    #[inline]
    fn depth_at(&self, pixel: Pixel) -> f32 {
        self.block_at(pixel).opaque_depths[Block::lane_of(pixel)]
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
