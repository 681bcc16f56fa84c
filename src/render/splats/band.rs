//! Blends the footprints that touch some rows of a picture, from near to far.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use glam::Vec3;

use super::footprint::{Footprint, REACH};
use super::open::{LEAST_TRANSMITTANCE, OpenPixels};
use crate::geometry::{Pixel, PixelRect};
use crate::raster::Fragment;
use crate::shade::Image;
use crate::simd::{Floats, LANES, SetLanes, exp, lane_indices, looking_ahead, prefetch};
use crate::visibility::VisibilityBuffer;

/// Of footprints. It is a power of two.
pub(super) const LONGEST_LIST: usize = 1 << 15;
const LEAST_POWER: f32 = -0.5 * REACH * REACH;
const FOOTPRINTS_BETWEEN_LOOKS: usize = 1024;
const GREATEST_ALPHA: f32 = 0.99;
/// The splat that *shows* in a pixel is the one that makes it half opaque, or else the first that can be seen at all.
const HALF_OPAQUE: f32 = 0.5;
const JUST_VISIBLE: f32 = 0.95;

#[derive(Default)]
pub(super) struct SplatBand {
    rect: PixelRect,
    /// Each row is padded, so that eight pixels can be loaded from any place in it.
    stride: usize,
    /// How much of what is behind still comes through.
    transmittance: Vec<f32>,
    /// Red, green and blue out of 255, premultiplied.
    colours: [Vec<f32>; 3],
    opaque_depths: Vec<f32>,
    showing: Vec<Fragment>,
    /// A footprint's depth, and then its place among all that the band was given.
    order: Vec<u64>,
    /// For sorting in.
    spare: Vec<u64>,
}

impl SplatBand {
    pub fn clear(&mut self, rect: PixelRect, opaque: Option<&VisibilityBuffer>) {
        self.rect = rect;
        self.stride = rect.columns().len() + LANES;
        let length = self.stride * rect.rows().len();
        refill(&mut self.transmittance, 1.0, length);
        refill(&mut self.opaque_depths, f32::INFINITY, length);
        refill(&mut self.showing, Fragment::BACKGROUND, length);
        for channel in &mut self.colours {
            refill(channel, 0.0, length);
        }
        let Some(opaque) = opaque else { return };
        for y in rect.rows() {
            let start = self.index(Pixel { x: 0, y });
            let width = rect.columns().len();
            self.opaque_depths[start..][..width].copy_from_slice(&opaque.view().depths(y)[..width]);
        }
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
        let mut open = OpenPixels::new(self.rect);
        // Looking for finished pixels takes a pass over them all.
        for keys in order.chunks(FOOTPRINTS_BETWEEN_LOOKS.max(self.rect.columns().len())) {
            if open.in_any_row == 0 {
                break;
            }
            for (&key, &later) in looking_ahead(keys) {
                prefetch(footprint_of(later));
                self.blend_one(simd, footprint_of(key), &open);
            }
            open.update(simd, &self.transmittance, self.stride);
        }
        self.order = order;
    }

    #[inline(always)]
    fn blend_one<S: Simd>(&mut self, simd: S, footprint: &Footprint, open: &OpenPixels) {
        let Footprint { columns: [left, right], rows: [top, bottom], .. } = *footprint;
        let groups = open.groups_of(left.into()..right.into());
        if groups & open.in_any_row == 0 {
            return;
        }
        for y in i32::from(top).max(self.rect.top)..i32::from(bottom).min(self.rect.bottom) {
            let columns = open.columns_of(groups, y - self.rect.top);
            let end = columns.end.min(right.into());
            let mut x = columns.start.max(left.into());
            while x < end {
                self.blend_eight(simd, footprint, Pixel { x, y });
                x += LANES as i32;
            }
        }
    }

    /// Those of the eight that are beyond the footprint's reach stay as they are.
    #[inline(always)]
    fn blend_eight<S: Simd>(&mut self, simd: S, footprint: &Footprint, first: Pixel) {
        let Footprint { centre, exponent, alpha, fragment, colour, .. } = *footprint;
        let places = self.index(first)..self.index(first) + LANES;
        let columns = lane_indices(simd) + first.x;
        let dx = columns.to_float::<Floats<S>>() + (0.5 - centre.x);
        let dy = first.y as f32 + 0.5 - centre.y;
        let power = (dx * exponent.x + dy * exponent.y) * dx + dy * dy * exponent.z;
        let is_within = power.simd_ge(LEAST_POWER) & columns.simd_lt(i32::from(footprint.columns[1]));
        let alphas = (exp(power.max(LEAST_POWER).min(0.0)) * alpha).min(GREATEST_ALPHA);

        let before = Floats::from_slice(simd, &self.transmittance[places.clone()]);
        let is_in_front = Floats::from_slice(simd, &self.opaque_depths[places.clone()]).simd_gt(fragment.depth);
        let counts = is_within & is_in_front & before.simd_gt(LEAST_TRANSMITTANCE);
        let weights = counts.select(before * alphas, Floats::splat(simd, 0.0));
        let after = before - weights;
        after.store_slice(&mut self.transmittance[places.clone()]);
        for (channel, value) in self.colours.iter_mut().zip(colour) {
            let sums = &mut channel[places.clone()];
            (Floats::from_slice(simd, sums) + weights * f32::from(value)).store_slice(sums);
        }

        let gets_half_opaque = before.simd_gt(HALF_OPAQUE) & after.simd_le(HALF_OPAQUE);
        let gets_visible = before.simd_gt(JUST_VISIBLE) & after.simd_le(JUST_VISIBLE);
        for lane in SetLanes::of(gets_half_opaque | gets_visible) {
            self.showing[places.start + lane] = fragment;
        }
    }

    pub fn lay_over(&self, image: &mut Image) {
        for y in self.rect.rows() {
            for (pixel, index) in image.row_mut(y).iter_mut().zip(self.index(Pixel { x: 0, y })..) {
                let transmittance = self.transmittance[index];
                if transmittance == 1.0 {
                    continue;
                }
                let [red, green, blue, alpha] = pixel.map(f32::from);
                let transmittance = if transmittance > LEAST_TRANSMITTANCE { transmittance } else { 0.0 };
                let of_behind = transmittance * alpha / 255.0;
                let own = Vec3::new(self.colours[0][index], self.colours[1][index], self.colours[2][index]);
                let colour =
                    (own + Vec3::new(red, green, blue) * of_behind) / (1.0 - self.transmittance[index] + of_behind);
                let alpha = (1.0 - transmittance + of_behind) * 255.0;
                *pixel = colour.extend(alpha).to_array().map(|value| (value + 0.5) as u8);
            }
        }
    }

    pub fn store_in(&self, buffer: &mut VisibilityBuffer) {
        for y in self.rect.rows() {
            let row = &self.showing[self.index(Pixel { x: 0, y })..][..self.rect.columns().len()];
            let mut x = 0;
            for run in row.chunk_by(|a, b| a.depth.is_finite() == b.depth.is_finite()) {
                let end = x + run.len() as i32;
                if run[0].depth.is_finite() {
                    buffer.cover(y, x..end, |pixel| row[pixel.x as usize]);
                }
                x = end;
            }
        }
    }

    #[inline(always)]
    fn index(&self, Pixel { x, y }: Pixel) -> usize {
        (y - self.rect.top) as usize * self.stride + x as usize
    }
}

fn refill<T: Clone>(values: &mut Vec<T>, value: T, length: usize) {
    values.clear();
    values.resize(length, value);
}

/// A radix sort, which keeps equal keys in their order.
fn sort_by_upper_half(keys: &mut Vec<u64>, spare: &mut Vec<u64>) {
    const DIGIT_BITS: u32 = 11;

    spare.resize(keys.len(), 0);
    for shift in (32..u64::BITS).step_by(DIGIT_BITS as usize) {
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
