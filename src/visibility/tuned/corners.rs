//! Eight corners on the screen, and the pixels that eight triangles may cover.

use std::ops::Range;

use fearless_simd::prelude::*;

use crate::camera::{ClipTransform, ScreenPoint};
use crate::scene::Section;
use crate::simd::{Floats, Integers, Vectors};
use crate::visibility::triangle::{SUBPIXEL_BITS, SUBPIXELS};

#[derive(Clone, Copy)]
pub(super) struct Corners<S: Simd> {
    pub x: Floats<S>,
    pub y: Floats<S>,
    pub depth: Floats<S>,
}

impl<S: Simd> Corners<S> {
    /// As [`ClipTransform::to_screen`]. It means something only for the points that are inside the frustum.
    #[inline(always)]
    pub fn project(simd: S, positions: Vectors<S>, transform: &ClipTransform) -> Self {
        let (clip, one) = (to_clip(positions, transform), Floats::splat(simd, 1.0));
        let shrink = if transform.is_perspective() { one / clip.z } else { one };
        Self {
            x: clip.x * shrink + transform.half_size.x,
            y: clip.y * shrink + transform.half_size.y,
            depth: if transform.is_perspective() { -shrink } else { clip.z },
        }
    }

    #[inline(always)]
    pub fn in_lane(&self, lane: usize) -> ScreenPoint {
        ScreenPoint { x: self.x[lane], y: self.y[lane], depth: self.depth[lane] }
    }
}

/// As [`ClipTransform::to_clip`], with the distance in `z`.
#[inline(always)]
pub(super) fn to_clip<S: Simd>(points: Vectors<S>, transform: &ClipTransform) -> Vectors<S> {
    let from_eye = points.plus(-transform.eye);
    let [x, y, z] = transform.rows;
    Vectors { x: from_eye.dot_with(x), y: from_eye.dot_with(y), z: from_eye.dot_with(z) }.plus(transform.remainder)
}

/// As [`Section::height`].
#[inline(always)]
pub(super) fn height_above<S: Simd>(points: Vectors<S>, section: Section) -> Floats<S> {
    (points.axis(section.axis) - section.at) * section.sign()
}

/// The pixels that eight triangles may cover, along one axis of the screen.
pub(super) struct Reach<S: Simd> {
    /// The first pixel whose centre they may cover, and how many.
    pub first: Integers<S>,
    pub count: Integers<S>,
    /// In 1/256 pixel, even of what is outside the band.
    pub size: Integers<S>,
}

impl<S: Simd> Reach<S> {
    #[inline(always)]
    pub fn of([a, b, c]: [Floats<S>; 3], band: Range<i32>) -> Self {
        Self::between(a.min(b).min(c), a.max(b).max(c), band)
    }

    #[inline(always)]
    pub fn between(low: Floats<S>, high: Floats<S>, band: Range<i32>) -> Self {
        let (low, high) = (snap(low), snap(high));
        let first = ((low + (SUBPIXELS - 1)) >> SUBPIXEL_BITS).max(band.start);
        let end = ((high >> SUBPIXEL_BITS) + 1).min(band.end);
        Self { first, count: end - first, size: high - low }
    }
}

/// In units of 1/256 pixel, measured from the centre of the first pixel.
#[inline(always)]
pub(super) fn snap<S: Simd>(coordinate: Floats<S>) -> Integers<S> {
    (coordinate * SUBPIXELS as f32 + 0.5).to_int::<Integers<S>>() - SUBPIXELS / 2
}
