//! A *block* is eight pixels, four across and two down, which a footprint is blended into at once.

use fearless_simd::prelude::*;
use glam::Vec3;

use super::footprint::{Footprint, REACH};
use crate::colour::Rgba;
use crate::geometry::Pixel;
use crate::raster::Fragment;
use crate::simd::{Floats, LANES, Lanes, SetLanes, exp};

pub(super) const WIDTH: i32 = 4;
pub(super) const HEIGHT: i32 = 2;
/// From the block's corner to its pixels' centres.
const ACROSS: Lanes<f32> = [0.5, 1.5, 2.5, 3.5, 0.5, 1.5, 2.5, 3.5];
const DOWN: Lanes<f32> = [0.5, 0.5, 0.5, 0.5, 1.5, 1.5, 1.5, 1.5];

/// A pixel that lets less through is finished.
const LEAST_TRANSMITTANCE: f32 = 1.0 / 512.0;
const LEAST_POWER: f32 = -0.5 * REACH * REACH;
const GREATEST_ALPHA: f32 = 0.99;
/// The splat that *shows* in a pixel is the one that makes it half opaque, or else the first that can be seen at all.
const HALF_OPAQUE: f32 = 0.5;
const JUST_VISIBLE: f32 = 0.95;

#[derive(Clone, Copy)]
#[repr(C, align(32))]
pub(super) struct Block {
    /// How much of what is behind still comes through.
    transmittance: Lanes<f32>,
    /// Red, green and blue out of 255, premultiplied.
    colours: [Lanes<f32>; 3],
    pub opaque_depths: Lanes<f32>,
    pub showing: Lanes<Fragment>,
}

impl Block {
    /// `depth_at` gives that of what is opaque at a pixel, and None outside the picture.
    pub fn new(corner: Pixel, depth_at: impl Fn(Pixel) -> Option<f32>) -> Self {
        let mut block = Self {
            transmittance: [0.0; LANES],
            colours: [[0.0; LANES]; 3],
            opaque_depths: [0.0; LANES],
            showing: [Fragment::BACKGROUND; LANES],
        };
        for lane in 0..LANES {
            if let Some(depth) =
                depth_at(Pixel { x: corner.x + lane as i32 % WIDTH, y: corner.y + lane as i32 / WIDTH })
            {
                block.transmittance[lane] = 1.0;
                block.opaque_depths[lane] = depth;
            }
        }
        block
    }

    pub fn is_open(&self) -> bool {
        self.transmittance.iter().any(|&transmittance| transmittance > LEAST_TRANSMITTANCE)
    }

    pub fn lane_of(pixel: Pixel) -> usize {
        (pixel.y % HEIGHT * WIDTH + pixel.x % WIDTH) as usize
    }

    /// Behind those that it has. Returns whether all its pixels are then finished.
    #[inline(always)]
    pub fn blend<S: Simd>(&mut self, simd: S, footprint: &Footprint, corner: Pixel) -> bool {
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

    /// One of its pixels, over another.
    pub fn over(&self, lane: usize, behind: Rgba) -> Rgba {
        let transmittance = self.transmittance[lane];
        if transmittance == 1.0 {
            return behind;
        }
        let [red, green, blue, alpha] = behind.map(f32::from);
        let is_finished = transmittance <= LEAST_TRANSMITTANCE;
        let of_behind = if is_finished { 0.0 } else { transmittance * alpha / 255.0 };
        let own = Vec3::new(self.colours[0][lane], self.colours[1][lane], self.colours[2][lane]);
        let premultiplied = own + Vec3::new(red, green, blue) * of_behind;
        // A translucent pixel can be no brighter than white, so one that is must cover more instead.
        let alpha = (1.0 - transmittance + of_behind).max(premultiplied.max_element() / 255.0).min(1.0);
        let colour = premultiplied / alpha;
        colour.extend(if is_finished { 255.0 } else { alpha * 255.0 }).to_array().map(|value| (value + 0.5) as u8)
    }
}
