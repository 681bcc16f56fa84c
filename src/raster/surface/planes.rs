//! Numbers that change evenly across each primitive's image, and their interpolation along spans.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use glam::Vec2;

use super::barycentrics::Barycentrics;
use super::batch::{Batch, Channel};
use super::chunk::Chunk;
use crate::scene::PrimitiveId;
use crate::simd::{Floats, LANES, Lanes, lane_indices};

/// `N` planes for each primitive of a chunk.
#[derive(Default)]
pub(crate) struct Planes<const N: usize> {
    eights: Vec<[[Lanes<f32>; 3]; N]>,
    first_pixel: Vec2,
}

impl<const N: usize> Planes<N> {
    /// Empties it, to be given the planes of the primitives that have these barycentrics.
    #[inline]
    pub fn restart(&mut self, barycentrics: &Barycentrics) {
        self.eights.clear();
        self.first_pixel = barycentrics.first_pixel;
    }

    #[inline(always)]
    pub fn push(&mut self, eight: [[Lanes<f32>; 3]; N]) {
        self.eights.push(eight);
    }

    /// For attributes that have these values at a primitive's three corners.
    ///
    /// They come out *homogeneous*: multiplied by a number that varies across the primitive. So the last attribute is
    /// always 1, to divide the others by.
    #[simd]
    pub fn set_up<S: Simd>(
        &mut self,
        simd: S,
        chunk: &Chunk,
        barycentrics: &Barycentrics,
        values_of: impl Fn(PrimitiveId) -> [[f32; N]; 3],
    ) {
        self.restart(barycentrics);
        for (ids, eight) in chunk.primitives.iter().zip(&barycentrics.eights) {
            let mut values = [[[0.0; LANES]; 3]; N];
            for (lane, &id) in ids.iter().enumerate() {
                for (corner, at_corner) in values_of(id).into_iter().enumerate() {
                    for attribute in 0..N {
                        values[attribute][corner][lane] = at_corner[attribute];
                    }
                }
            }
            let mut planes = [eight.whole; N];
            for (plane, [a, b, c]) in planes.iter_mut().zip(&values).take(N - 1) {
                let a = Floats::load_array_ref(simd, a);
                let b = Floats::load_array_ref(simd, b);
                let c = Floats::load_array_ref(simd, c);
                *plane = eight.plane_through([a, b, c]);
            }
            self.push(planes);
        }
    }

    /// Fills a channel with each plane's values.
    #[inline(always)]
    pub fn interpolate<S: Simd>(&self, simd: S, batch: Batch, channels: &mut [Channel; N]) {
        self.interpolate_at(simd, batch, Vec2::ZERO, channels);
    }

    /// The same, at an offset in pixels from each fragment.
    #[simd]
    pub fn interpolate_at<S: Simd>(&self, simd: S, batch: Batch, offset: Vec2, channels: &mut [Channel; N]) {
        let first_xs = lane_indices(simd).to_float::<Floats<S>>() + (self.first_pixel.x + offset.x);
        let first_y = Floats::splat(simd, self.first_pixel.y + offset.y);
        for span in batch.spans {
            let planes = &self.eights[usize::from(span.slot) / LANES];
            let lane = usize::from(span.slot) % LANES;
            let mut xs = first_xs + span.first.x as f32;
            let y = first_y + span.first.y as f32;
            let mut slopes = [y; N];
            let mut in_row = [y; N];
            for (plane, [per_x, per_y, in_middle]) in planes.iter().enumerate() {
                slopes[plane] = Floats::splat(simd, per_x[lane]);
                in_row[plane] = y * per_y[lane] + in_middle[lane];
            }

            // What runs on beyond this span is overwritten by the next.
            let mut places = span.places();
            loop {
                for plane in 0..N {
                    channels[plane].store(places.start, xs * slopes[plane] + in_row[plane]);
                }
                places.start += LANES;
                if places.is_empty() {
                    break;
                }
                xs += LANES as f32;
            }
        }
    }
}

impl Planes<1> {
    /// For a number that is the same all over each primitive.
    #[inline(always)]
    pub fn set_up_constants(&mut self, barycentrics: &Barycentrics, constants: impl Iterator<Item = Lanes<f32>>) {
        self.restart(barycentrics);
        for constant in constants {
            self.push([[[0.0; LANES], [0.0; LANES], constant]]);
        }
    }
}
