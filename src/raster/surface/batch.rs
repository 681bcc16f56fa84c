//! A *batch* is as many fragments as a stage works on at a time, and a *channel* holds one number for each.

use fearless_simd::prelude::*;
use glam::Vec3;

use super::span::Span;
use crate::simd::{Floats, LANES, LaneArray, Vectors};

/// Enough that starting a stage costs little, and few enough that all the channels stay in the first cache.
pub(super) const MOST_FRAGMENTS: usize = Span::LONGEST;

#[derive(Clone, Copy)]
pub(crate) struct Batch<'a> {
    /// Their fragments follow each other without gaps.
    pub spans: &'a [Span],
    pub length: usize,
}

impl Batch<'_> {
    /// Where each eight fragments start. The last eight may run on beyond the batch.
    #[inline(always)]
    pub fn eights(self) -> impl Iterator<Item = usize> {
        (0..self.length.min(MOST_FRAGMENTS).div_ceil(LANES)).map(|eight| eight * LANES)
    }
}

#[derive(Default)]
pub(crate) struct Channel(LaneArray<f32, { MOST_FRAGMENTS + LANES }>);

// Each `% MOST_FRAGMENTS` changes nothing, but spares a bounds check.
impl Channel {
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S, start: usize) -> Floats<S> {
        self.0.load(simd, start % MOST_FRAGMENTS)
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, start: usize, values: Floats<S>) {
        self.0.store(start % MOST_FRAGMENTS, values);
    }

    #[inline(always)]
    pub fn get(&self, place: usize) -> f32 {
        self.0[place % MOST_FRAGMENTS]
    }

    #[inline(always)]
    pub fn set(&mut self, place: usize, value: f32) {
        self.0[place % MOST_FRAGMENTS] = value;
    }

    pub fn fill(&mut self, value: f32) {
        self.0.fill(value);
    }
}

/// A colour or a direction for each fragment.
#[derive(Default)]
pub(crate) struct VectorChannels(pub [Channel; 3]);

impl VectorChannels {
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S, start: usize) -> Vectors<S> {
        let [x, y, z] = &self.0;
        Vectors { x: x.load(simd, start), y: y.load(simd, start), z: z.load(simd, start) }
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, start: usize, vectors: Vectors<S>) {
        let [x, y, z] = &mut self.0;
        x.store(start, vectors.x);
        y.store(start, vectors.y);
        z.store(start, vectors.z);
    }

    #[inline(always)]
    pub fn get(&self, place: usize) -> Vec3 {
        let [x, y, z] = &self.0;
        Vec3::new(x.get(place), y.get(place), z.get(place))
    }

    #[inline(always)]
    pub fn set(&mut self, place: usize, vector: Vec3) {
        for (channel, value) in self.0.iter_mut().zip(vector.to_array()) {
            channel.set(place, value);
        }
    }

    pub fn fill(&mut self, vector: Vec3) {
        for (channel, value) in self.0.iter_mut().zip(vector.to_array()) {
            channel.fill(value);
        }
    }
}
