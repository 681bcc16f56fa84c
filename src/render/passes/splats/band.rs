//! Blends the footprints that touch one band of rows, front to back.
//!
//! A splat is evaluated once for each pixel, even if the picture has several samples in a pixel. Where those samples
//! differ in depth, as on the edge of a face, the splats are blended twice: up to the nearest sample, and up to the
//! farthest. Each sample then takes the result whose depth is closer to its own.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use glam::Vec3;

use super::footprint::{Footprint, REACH};
use crate::colour::Rgba;
use crate::geometry::{Pixel, PixelRect};
use crate::raster::Fragment;
use crate::render::passes::pass::PassInput;
use crate::simd::{Floats, LANES, Lanes, SetLanes, exp, looking_ahead, prefetch};
use crate::visibility::VisibilityBuffer;

/// The most footprints in one list. It is a power of two.
pub(super) const LONGEST_LIST: usize = 1 << 15;
/// A band has eight rows of blocks, so that one byte has a bit for each.
pub(super) const ROWS: usize = u8::BITS as usize * BLOCK_HEIGHT as usize;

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
    /// Empties the grid. `depth_at` gives the depth up to which a pixel takes splats, or `None` if it takes none.
    fn clear(&mut self, rect: PixelRect, depth_at: impl Fn(Pixel) -> Option<f32>) {
        let depth_at = |pixel| if rect.contains(pixel) { depth_at(pixel) } else { None };
        let column_at =
            |x| std::array::from_fn(|row| Block::new(Pixel { x, y: rect.top + row as i32 * BLOCK_HEIGHT }, depth_at));
        let open_in = |column: &[Block; u8::BITS as usize]| {
            column.iter().rfold(0, |bits, block| bits << 1 | u8::from(block.is_open()))
        };
        self.rect = rect;
        self.blocks.clear();
        self.blocks.extend(rect.columns().step_by(BLOCK_WIDTH as usize).map(column_at));
        self.open.clear();
        self.open.extend(self.blocks.iter().map(open_in));
    }

    #[inline(always)]
    fn blend<S: Simd>(&mut self, simd: S, footprint: &Footprint) {
        let Footprint { columns: [left, right], rows: [top, bottom], .. } = *footprint;
        let first_row = (i32::from(top) - self.rect.top).max(0) / BLOCK_HEIGHT;
        let last_row = ((i32::from(bottom) - self.rect.top).min(ROWS as i32) - 1) / BLOCK_HEIGHT;
        let rows = u8::MAX << first_row & u8::MAX >> (7 - last_row);
        for column in i32::from(left) / BLOCK_WIDTH..(i32::from(right) + BLOCK_WIDTH - 1) / BLOCK_WIDTH {
            let blocks = &mut self.blocks[column as usize];
            let open = &mut self.open[column as usize];
            for row in SetLanes(*open & rows) {
                let corner = Pixel { x: column * BLOCK_WIDTH, y: self.rect.top + row as i32 * BLOCK_HEIGHT };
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
        &self.blocks[(x / BLOCK_WIDTH) as usize][((y - self.rect.top) / BLOCK_HEIGHT) as usize]
    }
}

/// Sorts by the keys' upper 32 bits, with a stable least-significant-digit radix sort.
fn sort_by_upper_half(keys: &mut Vec<u64>, spare: &mut Vec<u64>) {
    const DIGIT_BITS: u32 = 12;

    spare.resize(keys.len(), 0);
    // The depths usually share their highest bits, which then need no sorting.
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

/// Turns a footprint's depth into an integer that sorts in the same order.
#[inline(always)]
fn sort_key(footprint: &Footprint) -> u64 {
    let bits = footprint.fragment.depth.to_bits();
    (if bits >> 31 == 1 { !bits } else { bits | 1 << 31 }).into()
}

const BLOCK_WIDTH: i32 = 4;
const BLOCK_HEIGHT: i32 = 2;
/// The offsets from a block's corner to its pixels' centres.
const ACROSS: Lanes<f32> = [0.5, 1.5, 2.5, 3.5, 0.5, 1.5, 2.5, 3.5];
const DOWN: Lanes<f32> = [0.5, 0.5, 0.5, 0.5, 1.5, 1.5, 1.5, 1.5];

/// A pixel with a lower transmittance counts as opaque, and takes no more splats.
const LEAST_TRANSMITTANCE: f32 = 1.0 / 512.0;
const LEAST_POWER: f32 = -0.5 * REACH * REACH;
const GREATEST_ALPHA: f32 = 0.99;
/// A pick finds the splat that makes the pixel half opaque, or else the first splat that makes it visible at all.
const HALF_OPAQUE: f32 = 0.5;
const JUST_VISIBLE: f32 = 0.95;

/// A *block* is eight pixels, four across and two down. A footprint is blended into all of them at once.
#[derive(Clone, Copy)]
#[repr(C, align(32))]
struct Block {
    /// The fraction of the light from behind that still comes through.
    transmittance: Lanes<f32>,
    /// Premultiplied red, green and blue, from 0 to 255.
    colours: [Lanes<f32>; 3],
    opaque_depths: Lanes<f32>,
    showing: Lanes<Fragment>,
}

impl Block {
    /// Makes the empty block whose top left pixel is `corner`. `depth_at` is as in [`BlockGrid::clear`].
    fn new(corner: Pixel, depth_at: impl Fn(Pixel) -> Option<f32>) -> Self {
        let mut block = Self {
            transmittance: [0.0; LANES],
            colours: [[0.0; LANES]; 3],
            opaque_depths: [0.0; LANES],
            showing: [Fragment::BACKGROUND; LANES],
        };
        for lane in 0..LANES {
            let pixel = Pixel { x: corner.x + lane as i32 % BLOCK_WIDTH, y: corner.y + lane as i32 / BLOCK_WIDTH };
            if let Some(depth) = depth_at(pixel) {
                block.transmittance[lane] = 1.0;
                block.opaque_depths[lane] = depth;
            }
        }
        block
    }

    fn is_open(&self) -> bool {
        self.transmittance.iter().any(|&transmittance| transmittance > LEAST_TRANSMITTANCE)
    }

    fn lane_of(pixel: Pixel) -> usize {
        (pixel.y % BLOCK_HEIGHT * BLOCK_WIDTH + pixel.x % BLOCK_WIDTH) as usize
    }

    /// Blends a footprint behind the earlier ones. Returns true if all eight pixels are then opaque.
    #[inline(always)]
    fn blend<S: Simd>(&mut self, simd: S, footprint: &Footprint, corner: Pixel) -> bool {
        let Footprint { centre, exponent, alpha, fragment, colour, .. } = *footprint;
        let dx = Floats::load_array(simd, ACROSS) + (corner.x as f32 - centre.x);
        let dy = Floats::load_array(simd, DOWN) + (corner.y as f32 - centre.y);
        let power = (dx * exponent.x + dy * exponent.y) * dx + dy * dy * exponent.z;
        let alphas = (exp(power.max(LEAST_POWER).min(0.0)) * alpha).min(GREATEST_ALPHA);

        let before = Floats::load_array_ref(simd, &self.transmittance);
        let is_in_front = Floats::load_array_ref(simd, &self.opaque_depths).simd_gt(fragment.depth);
        let counts = power.simd_ge(LEAST_POWER) & is_in_front & before.simd_gt(LEAST_TRANSMITTANCE);
        let weights = counts.select(before * alphas, Floats::splat(simd, 0.0));
        let after = before - weights;
        self.transmittance = after.to_array();
        for (sums, value) in self.colours.iter_mut().zip(colour) {
            *sums = (Floats::load_array_ref(simd, sums) + weights * f32::from(value)).to_array();
        }

        let gets_half_opaque = before.simd_gt(HALF_OPAQUE) & after.simd_le(HALF_OPAQUE);
        let gets_visible = before.simd_gt(JUST_VISIBLE) & after.simd_le(JUST_VISIBLE);
        for lane in SetLanes::of(gets_half_opaque | gets_visible) {
            self.showing[lane] = fragment;
        }
        after.simd_gt(LEAST_TRANSMITTANCE).to_bitmask() == 0
    }

    /// Composites one of the block's pixels over a colour.
    fn over(&self, lane: usize, behind: Rgba) -> Rgba {
        let transmittance = self.transmittance[lane];
        if transmittance == 1.0 {
            return behind;
        }
        let [red, green, blue, alpha] = behind.map(f32::from);
        let is_finished = transmittance <= LEAST_TRANSMITTANCE;
        let of_behind = if is_finished { 0.0 } else { transmittance * alpha / 255.0 };
        let own = Vec3::new(self.colours[0][lane], self.colours[1][lane], self.colours[2][lane]);
        let premultiplied = own + Vec3::new(red, green, blue) * of_behind;
        // A translucent pixel cannot be brighter than white, so one that would be gets a greater alpha instead.
        let alpha = (1.0 - transmittance + of_behind).max(premultiplied.max_element() / 255.0).min(1.0);
        let colour = premultiplied / alpha;
        colour.extend(if is_finished { 255.0 } else { alpha * 255.0 }).to_array().map(|value| (value + 0.5) as u8)
    }
}
