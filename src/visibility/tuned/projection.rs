//! Projects eight points at once from scene space to the screen, and finds the pixels that eight triangles may cover.

use std::ops::Range;

use fearless_simd::prelude::*;

use crate::camera::{ClipTransform, ScreenPoint};
use crate::partition::Leaf;
use crate::raster::{GeometryStage, SUBPIXEL_BITS, SUBPIXELS};
use crate::scene::Section;
use crate::simd::{Floats, Integers, Mask, Vectors};

/// Tells whether the contents of a box may need clipping by the frustum or the section.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::visibility) enum Containment {
    Inside,
    MaybeCut,
}

#[derive(Clone, Copy)]
pub(super) struct ScreenPoints<S: Simd> {
    pub x: Floats<S>,
    pub y: Floats<S>,
    pub depth: Floats<S>,
}

impl<S: Simd> ScreenPoints<S> {
    /// Projects eight points as [`ClipTransform::to_screen`] does one. The result is valid only inside the frustum.
    #[inline(always)]
    pub fn project(simd: S, points: Vectors<S>, transform: &ClipTransform) -> Self {
        let clip = to_clip(points, transform);
        let one = Floats::splat(simd, 1.0);
        let reciprocal_w = if transform.is_perspective() { one / clip.z } else { one };
        Self {
            x: clip.x * reciprocal_w + transform.half_size.x,
            y: clip.y * reciprocal_w + transform.half_size.y,
            depth: if transform.is_perspective() { -reciprocal_w } else { clip.z },
        }
    }

    /// Returns the points that project onto the screen's plane, even if they fall outside the picture.
    #[inline(always)]
    pub fn are_before_eye(&self, transform: &ClipTransform) -> Mask<S> {
        if transform.is_perspective() {
            self.depth.simd_lt(0.0) & self.depth.is_finite()
        } else {
            Mask::splat(self.depth.simd, true)
        }
    }

    #[inline(always)]
    pub fn in_lane(&self, lane: usize) -> ScreenPoint {
        ScreenPoint { x: self.x[lane], y: self.y[lane], depth: self.depth[lane] }
    }
}

/// A leaf's eight triangles on the screen.
pub(super) struct ProjectedLeaf<S: Simd> {
    pub corners: [ScreenPoints<S>; 3],
    /// The triangles that need no clipping, so that their projected corners are valid.
    pub whole: Mask<S>,
    /// The triangles that must be clipped first.
    pub cut: Mask<S>,
}

impl<S: Simd> ProjectedLeaf<S> {
    #[inline(always)]
    pub fn new(simd: S, leaf: &Leaf<3>, containment: Containment, offset: glam::Vec3, stage: &GeometryStage) -> Self {
        let mut a = leaf.corner(simd, 0);
        let mut b = leaf.corner(simd, 1);
        let mut c = leaf.corner(simd, 2);
        if offset != glam::Vec3::ZERO {
            [a, b, c] = [a.plus(offset), b.plus(offset), c.plus(offset)];
        }
        let transform = &stage.view.transform;
        let corners = [
            ScreenPoints::project(simd, a, transform),
            ScreenPoints::project(simd, b, transform),
            ScreenPoints::project(simd, c, transform),
        ];
        let in_use = leaf.lanes_in_use(simd);
        let mut whole = in_use;
        if containment == Containment::MaybeCut {
            whole &= are_unclipped(simd, a, stage) & are_unclipped(simd, b, stage) & are_unclipped(simd, c, stage);
        }
        Self { corners, whole, cut: in_use & !whole }
    }
}

/// Returns the points that neither the frustum nor the section cuts away, exactly as [`GeometryStage::visible_part`]
/// decides it.
#[inline(always)]
pub(super) fn are_unclipped<S: Simd>(simd: S, points: Vectors<S>, stage: &GeometryStage) -> Mask<S> {
    let transform = &stage.view.transform;
    let clip = to_clip(points, transform);
    let w = if transform.is_perspective() { clip.z } else { Floats::splat(simd, 1.0) };
    let mut is_inside = clip.z.simd_ge(transform.near) & clip.z.simd_le(transform.far);
    is_inside &= clip.x.abs().simd_le(w * transform.half_size.x);
    is_inside &= clip.y.abs().simd_le(w * transform.half_size.y);
    if let Some(section) = stage.pose.section {
        is_inside &= height_above(points, section).simd_ge(0.0);
    }
    is_inside
}

/// Transforms eight points as [`ClipTransform::to_clip`] does one, and puts the distance from the eye in `z`.
#[inline(always)]
pub(super) fn to_clip<S: Simd>(points: Vectors<S>, transform: &ClipTransform) -> Vectors<S> {
    let from_eye = points.plus(-transform.eye);
    let [x, y, z] = transform.rows;
    Vectors { x: from_eye.dot_with(x), y: from_eye.dot_with(y), z: from_eye.dot_with(z) }.plus(transform.remainder)
}

/// Returns the signed distances of eight points from a section's plane, as [`Section::height`] does for one.
#[inline(always)]
pub(super) fn height_above<S: Simd>(points: Vectors<S>, section: Section) -> Floats<S> {
    (points.axis(section.axis) - section.at) * section.sign()
}

/// Eight ranges along one axis of the screen.
#[derive(Clone, Copy)]
pub(super) struct Intervals<S: Simd> {
    pub low: Floats<S>,
    pub high: Floats<S>,
}

impl<S: Simd> Intervals<S> {
    #[inline(always)]
    pub fn around([a, b, c]: [Floats<S>; 3]) -> Self {
        Self { low: a.min(b).min(c), high: a.max(b).max(c) }
    }

    #[inline(always)]
    pub fn grown(self, margin: f32) -> Self {
        Self { low: self.low - margin, high: self.high + margin }
    }

    /// Returns the first pixel whose centre is in each interval, and the pixel after the last, both clamped to
    /// `within`. The intervals are measured from `origin` pixels past the picture's edge.
    #[inline(always)]
    pub fn centres(self, origin: f32, within: Range<i32>) -> [Integers<S>; 2] {
        let first = (self.low + (origin - 0.5)).ceil();
        let end = (self.high + (origin + 0.5)).floor();
        [
            first.max(within.start as f32).min(within.end as f32).to_int(),
            end.max(within.start as f32).min(within.end as f32).to_int(),
        ]
    }

    /// Returns the pixels whose centres are in the intervals, once their ends are snapped to subpixels.
    #[inline(always)]
    pub fn pixels(self, within: Range<i32>) -> PixelRanges<S> {
        let low = snap(self.low);
        let high = snap(self.high);
        let first = ((low + (SUBPIXELS - 1)) >> SUBPIXEL_BITS).max(within.start);
        let end = ((high >> SUBPIXEL_BITS) + 1).min(within.end);
        PixelRanges { first, count: end - first, subpixels: high - low }
    }
}

/// The pixels that eight triangles may cover, along one axis of the screen.
pub(super) struct PixelRanges<S: Simd> {
    pub first: Integers<S>,
    pub count: Integers<S>,
    /// Each triangle's whole size in subpixels, including any part outside the band.
    pub subpixels: Integers<S>,
}

/// Snaps coordinates to fixed point, in units of 1/256 pixel from the centre of the first pixel.
#[inline(always)]
pub(super) fn snap<S: Simd>(coordinate: Floats<S>) -> Integers<S> {
    (coordinate * SUBPIXELS as f32 + 0.5).to_int::<Integers<S>>() - SUBPIXELS / 2
}
