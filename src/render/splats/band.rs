//! Blends the footprints that touch some rows of a picture, from near to far.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use glam::Vec3;

use super::footprint::{Footprint, REACH};
use crate::geometry::{Pixel, PixelRect};
use crate::raster::Fragment;
use crate::shade::Image;
use crate::simd::{Floats, LANES, SetLanes, exp, lane_indices, looking_ahead, prefetch};
use crate::visibility::VisibilityBuffer;

/// A pixel that lets less through is finished.
const LEAST_TRANSMITTANCE: f32 = 1.0 / 512.0;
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
        const INDEX_BITS: u32 = super::SPLATS_PER_TASK.ilog2();

        let mut order = std::mem::take(&mut self.order);
        order.clear();
        for (list, footprints) in lists.iter().enumerate() {
            let places = (list as u64) << INDEX_BITS..;
            order.extend(footprints.iter().zip(places).map(|(footprint, place)| sort_key(footprint) << 32 | place));
        }
        order.sort_unstable();

        let footprint_of = |key: u64| &lists[(key as u32 >> INDEX_BITS) as usize][key as usize % (1 << INDEX_BITS)];
        for (&key, &later) in looking_ahead(&order) {
            prefetch(footprint_of(later));
            self.blend_one(simd, footprint_of(key));
        }
        self.order = order;
    }

    #[inline(always)]
    fn blend_one<S: Simd>(&mut self, simd: S, footprint: &Footprint) {
        let Footprint { centre, exponent, alpha, fragment, .. } = *footprint;
        let [left, right] = footprint.columns.map(i32::from);
        let [top, bottom] = footprint.rows.map(i32::from);
        let colour = footprint.colour.map(f32::from);
        let zero = Floats::splat(simd, 0.0);
        for y in top.max(self.rect.top)..bottom.min(self.rect.bottom) {
            let dy = y as f32 + 0.5 - centre.y;
            for x in (left..right).step_by(LANES) {
                let places = self.index(Pixel { x, y })..self.index(Pixel { x, y }) + LANES;
                let columns = lane_indices(simd) + x;
                let before = Floats::from_slice(simd, &self.transmittance[places.clone()]);
                let is_open = before.simd_gt(LEAST_TRANSMITTANCE) & columns.simd_lt(right);
                if is_open.to_bitmask() == 0 {
                    continue;
                }
                let dx = columns.to_float::<Floats<S>>() + (0.5 - centre.x);
                let power = (dx * exponent.x + dy * exponent.y) * dx + dy * dy * exponent.z;
                let is_in_front = Floats::from_slice(simd, &self.opaque_depths[places.clone()]).simd_gt(fragment.depth);
                let counts = is_open & is_in_front & power.simd_ge(-0.5 * REACH * REACH);
                let alphas = (exp(counts.select(power.min(0.0), zero)) * alpha).min(GREATEST_ALPHA);
                let weights = counts.select(before * alphas, zero);

                let after = before - weights;
                after.store_slice(&mut self.transmittance[places.clone()]);
                for (channel, value) in self.colours.iter_mut().zip(colour) {
                    let sums = &mut channel[places.clone()];
                    (Floats::from_slice(simd, sums) + weights * value).store_slice(sums);
                }
                let passes = |level: f32| before.simd_gt(level) & after.simd_le(level);
                for lane in SetLanes::of(passes(HALF_OPAQUE) | passes(JUST_VISIBLE)) {
                    self.showing[places.start + lane] = fragment;
                }
            }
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
                let own = Vec3::from(self.colours.each_ref().map(|channel| channel[index]));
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

/// Its depth, as an integer that sorts the same way.
#[inline(always)]
fn sort_key(footprint: &Footprint) -> u64 {
    let bits = footprint.fragment.depth.to_bits();
    (if bits >> 31 == 1 { !bits } else { bits | 1 << 31 }).into()
}
