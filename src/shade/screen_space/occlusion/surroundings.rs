//! What lies around eight pixels of a row, and how much of their sky it hides.

use fearless_simd::prelude::*;
use glam::{IVec2, Vec2, Vec3};

use super::disc::{Disc, TAPS};
use super::padded::Padded;
use crate::camera::View;
use crate::simd::{Floats, Vectors, lane_indices};

/// In radii of the disc. From this far, a surface hides nothing.
const REACH: f32 = 1.7;
/// The sine of the least rise that counts. The facets of a smooth hollow stay below it.
const LEAST_RISE: f32 = 0.15;
const STRENGTH: f32 = 9.5;
/// The blur reaches this fraction of the disc's radius, and only over what bends away by less than this slope.
const BLUR_RADIUS: f32 = 0.16;
const MOST_BEND: f32 = 0.6;
/// Beside that of a bend. It only breaks ties: any more, and a fold would get a ragged edge.
const COST_OF_A_JUMP: f32 = 0.1;

/// Its vectors are to the right, down and away from the eye, in radii of the disc.
pub(super) struct Surroundings<'a, S: Simd> {
    simd: S,
    distances: &'a Padded<f32>,
    disc: &'a Disc,
    first: IVec2,
    pub distance: Floats<S>,
    per_distance: Floats<S>,
    per_pixel: Vec2,
    /// Each pixel's line of sight, for one step away from the eye.
    sight: Vectors<S>,
    /// How much two lines of sight spread in that step.
    spread: f32,
}

impl<'a, S: Simd> Surroundings<'a, S> {
    #[inline(always)]
    pub fn of(simd: S, first: IVec2, distances: &'a Padded<f32>, disc: &'a Disc, view: &View) -> Self {
        let mut surroundings = Self {
            simd,
            distances,
            disc,
            first,
            distance: distances.eight_at(simd, first),
            per_distance: Floats::splat(simd, disc.size.recip()),
            per_pixel: disc.radius.recip(),
            sight: Vectors::splat(simd, Vec3::Z),
            spread: 0.0,
        };
        if view.is_perspective() {
            let slope = ((first.as_dvec2() + 0.5 - view.middle()) / view.scale).as_vec2();
            surroundings.per_distance /= surroundings.distance;
            surroundings.sight.x = lane_indices(simd).to_float::<Floats<S>>() / view.scale.x as f32 + slope.x;
            surroundings.sight.y = Floats::splat(simd, slope.y);
            surroundings.spread = disc.size;
        }
        surroundings
    }

    /// How much light reaches the pixels, from 0 to 1.
    #[inline(always)]
    pub fn brightness(&self) -> Floats<S> {
        let down = self.tangent(IVec2::Y);
        let across = self.tangent(IVec2::X);
        // What is one pixel wide has no plane to be known, and is left alone.
        let has_plane = down.z.abs().max(across.z.abs()).simd_lt(REACH);
        let normal = down.cross(across).normalised();
        let mut hidden = Floats::splat(self.simd, 0.0);
        for &tap in &self.disc.taps {
            let to_tap = self.way_to(tap);
            let length_squared = to_tap.dot(to_tap);
            let rise = normal.dot(to_tap) / length_squared.sqrt() - LEAST_RISE;
            let nearness = length_squared * -(REACH * REACH).recip() + 1.0;
            hidden += rise.max(0.0) * nearness.max(0.0);
        }
        has_plane.select((hidden * (STRENGTH / TAPS as f32) + 1.0).recip(), Floats::splat(self.simd, 1.0))
    }

    /// The mean of some values to both sides, as far as the surface runs straight on.
    #[inline(always)]
    pub fn blurred(&self, values: &Padded<f32>, step: IVec2) -> Floats<S> {
        let radius = (self.disc.radius.dot(step.as_vec2()) * BLUR_RADIUS) as i32;
        let tangent = self.tangent(step);
        let per_bend = (tangent.length() * MOST_BEND).recip();
        let mut sum = values.eight_at(self.simd, self.first);
        let mut weights = Floats::splat(self.simd, 1.0);
        for steps in (-radius..=radius).filter(|&steps| steps != 0) {
            let bend = (self.ahead_at(step * steps) * (steps as f32).recip() - tangent.z).abs() * per_bend;
            let weight = (-bend + 1.0).max(0.0) * (1.0 - steps.abs() as f32 / (radius + 1) as f32);
            sum += values.eight_at(self.simd, self.first + step * steps) * weight;
            weights += weight;
        }
        sum / weights
    }

    /// Along the surface. It is taken from the side on which that jumps and bends less, and so not across an edge.
    #[inline(always)]
    fn tangent(&self, step: IVec2) -> Vectors<S> {
        let forwards = self.way_to(step);
        let backwards = self.way_to(-step);
        let cost_forwards = (self.ahead_at(2 * step) - forwards.z * 2.0).abs() + forwards.z.abs() * COST_OF_A_JUMP;
        let cost_backwards = (self.ahead_at(-2 * step) - backwards.z * 2.0).abs() + backwards.z.abs() * COST_OF_A_JUMP;
        Vectors::select(cost_forwards.simd_lt(cost_backwards), forwards, backwards * Floats::splat(self.simd, -1.0))
    }

    /// To what shows so many pixels aside.
    #[inline(always)]
    fn way_to(&self, offset: IVec2) -> Vectors<S> {
        let ahead = self.ahead_at(offset);
        let widening = ahead * self.spread + 1.0;
        let aside = offset.as_vec2() * self.per_pixel;
        Vectors { x: self.sight.x * ahead + widening * aside.x, y: self.sight.y * ahead + widening * aside.y, z: ahead }
    }

    /// How much farther from the eye that is. Whatever is out of reach is held just out of reach.
    #[inline(always)]
    fn ahead_at(&self, offset: IVec2) -> Floats<S> {
        let ahead = (self.distances.eight_at(self.simd, self.first + offset) - self.distance) * self.per_distance;
        ahead.min(REACH).max(-REACH)
    }
}
