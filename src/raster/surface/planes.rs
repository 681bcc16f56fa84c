//! Plane equations for attributes that vary linearly across a primitive's image, and their interpolation along spans.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use glam::Vec2;

use super::barycentrics::Barycentrics;
use super::batch::{Batch, Channel, Chunk, Span};
use crate::scene::PrimitiveId;
use crate::simd::{Floats, Integers, LANES, Lanes, lane_indices};

/// `N` planes for each primitive of a chunk.
#[derive(Default)]
pub(crate) struct Planes<const N: usize> {
    eights: Vec<[[Lanes<f32>; 3]; N]>,
    first_pixel: Vec2,
}

impl<const N: usize> Planes<N> {
    /// Empties the list, ready for the planes of the primitives that have these barycentrics.
    #[inline]
    pub fn restart(&mut self, barycentrics: &Barycentrics) {
        self.eights.clear();
        self.first_pixel = barycentrics.first_pixel;
    }

    #[inline(always)]
    pub fn push(&mut self, eight: [[Lanes<f32>; 3]; N]) {
        self.eights.push(eight);
    }

    /// Sets up planes for the attributes whose values at a primitive's three corners are given by `values_of`.
    ///
    /// The interpolated values are *homogeneous*: they are multiplied by a factor that varies across the primitive. So
    /// the last attribute must be 1, and the others are divided by it (perspective-correct interpolation).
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
    #[simd]
    pub fn interpolate<S: Simd>(&self, simd: S, batch: Batch, channels: &mut [Channel; N]) {
        for span in batch.spans {
            let mut along = self.along(simd, span);
            loop {
                for (plane, channel) in channels.iter_mut().enumerate() {
                    channel.store(along.places.start, along.values(plane));
                }
                if !along.advance() {
                    break;
                }
            }
        }
    }

    /// Interpolates at each fragment, one pixel to its right, and one pixel below it.
    #[simd]
    pub fn interpolate_with_neighbours<S: Simd>(
        &self,
        simd: S,
        batch: Batch,
        [here, across, down]: [&mut [Channel; N]; 3],
    ) {
        for span in batch.spans {
            let mut along = self.along(simd, span);
            loop {
                for plane in 0..N {
                    let values = along.values(plane);
                    here[plane].store(along.places.start, values);
                    across[plane].store(along.places.start, values + along.per_x[plane]);
                    down[plane].store(along.places.start, values + along.per_y[plane]);
                }
                if !along.advance() {
                    break;
                }
            }
        }
    }

    #[inline(always)]
    fn along<S: Simd>(&self, simd: S, span: &Span) -> AlongSpan<S, N> {
        let planes = &self.eights[usize::from(span.slot) / LANES];
        let lane = usize::from(span.slot) % LANES;
        let xs = (lane_indices(simd) + span.first.x).to_float::<Floats<S>>() + self.first_pixel.x;
        let y = Integers::splat(simd, span.first.y).to_float::<Floats<S>>() + self.first_pixel.y;
        let mut along = AlongSpan { places: span.places(), xs, per_x: [y; N], per_y: [y; N], in_row: [y; N] };
        for (plane, [per_x, per_y, in_middle]) in planes.iter().enumerate() {
            along.per_x[plane] = Floats::splat(simd, per_x[lane]);
            along.per_y[plane] = Floats::splat(simd, per_y[lane]);
            along.in_row[plane] = y * per_y[lane] + in_middle[lane];
        }
        along
    }
}

/// One primitive's planes at eight fragments of a span. Values past the span's end are overwritten by the next span.
struct AlongSpan<S: Simd, const N: usize> {
    /// The places from the first of the eight fragments to the span's end.
    places: Range<usize>,
    xs: Floats<S>,
    per_x: [Floats<S>; N],
    per_y: [Floats<S>; N],
    in_row: [Floats<S>; N],
}

impl<S: Simd, const N: usize> AlongSpan<S, N> {
    #[inline(always)]
    fn values(&self, plane: usize) -> Floats<S> {
        self.xs * self.per_x[plane] + self.in_row[plane]
    }

    /// Moves to the next eight fragments, and returns false if there are none.
    #[inline(always)]
    fn advance(&mut self) -> bool {
        self.places.start += LANES;
        self.xs += LANES as f32;
        !self.places.is_empty()
    }
}

impl Planes<1> {
    /// Sets up a value that is constant over each primitive.
    #[inline(always)]
    pub fn set_up_constants(&mut self, barycentrics: &Barycentrics, constants: impl Iterator<Item = Lanes<f32>>) {
        self.restart(barycentrics);
        for constant in constants {
            self.push([[[0.0; LANES], [0.0; LANES], constant]]);
        }
    }
}
