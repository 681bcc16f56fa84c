//! Tests a cluster's eight boxes at once. A box is dropped if it is outside the frustum, if its image holds no pixel
//! centre, or if all that is in it faces away. Every doubt goes in the box's favour, so the picture stays exact.

use fearless_simd::prelude::*;
use glam::Vec3;

use super::corners::{height_above, to_clip};
use crate::geometry::{PixelRect, Side};
use crate::partition::{Cluster, Link};
use crate::simd::{Floats, Integers, Lanes, Mask, Vectors};
use crate::visibility::GeometryStage;
use crate::visibility::stage::Treatment;
use crate::visibility::triangle::SNAP_MARGIN;

/// As a share of a coordinate: more than the few roundings on the way to the screen can lose.
const ROUNDING: f32 = 5e-7;

/// A box that may show.
#[derive(Clone, Copy)]
pub(super) struct Sighting {
    pub link: Link,
    /// The least depth of anything in it.
    pub nearest: f32,
    pub pixels: PixelRect,
    pub fit: Fit,
}

/// How a box lies in the frustum, and against the section.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::visibility) enum Fit {
    Inside,
    MaybeCut,
}

pub(super) struct Sightings {
    /// A bit for each box that may show.
    pub lanes: u8,
    inside: u8,
    nearest: Lanes<f32>,
    columns: [Lanes<i32>; 2],
    rows: [Lanes<i32>; 2],
}

impl Sightings {
    #[inline(always)]
    pub fn sighting(&self, lane: usize, link: Link) -> Sighting {
        let ([left, right], [top, bottom]) = (&self.columns, &self.rows);
        Sighting {
            link,
            nearest: self.nearest[lane],
            fit: if self.inside >> lane & 1 == 1 { Fit::Inside } else { Fit::MaybeCut },
            pixels: PixelRect { left: left[lane], top: top[lane], right: right[lane], bottom: bottom[lane] },
        }
    }
}

#[inline(always)]
pub(super) fn sight<S: Simd>(
    simd: S,
    cluster: &Cluster,
    stage: &GeometryStage,
    treatment: Treatment,
    pen_size: i32,
    within: PixelRect,
) -> Sightings {
    let transform = &stage.view.transform;
    let centre = Vectors::load(simd, &cluster.centre).plus(treatment.offset);
    let (from_eye, clip) = (centre.plus(-transform.eye), to_clip(centre, transform));
    let slack =
        (from_eye.x.abs() + from_eye.y.abs() + from_eye.z.abs() + treatment.offset.abs().element_sum()) * ROUNDING;
    let tight = Vectors::load(simd, &cluster.extent);
    let extent = Vectors { x: tight.x + slack, y: tight.y + slack, z: tight.z + slack };

    let thickness = extent.dot_with(transform.rows[2].abs());
    let (least, most) = (clip.z - thickness, clip.z + thickness);
    let mut shows = most.simd_ge(transform.near) & least.simd_le(transform.far);
    let mut inside = least.simd_gt(transform.near) & most.simd_lt(transform.far);
    if let Some(section) = stage.pose.section {
        inside &= (height_above(centre, section) - extent.axis(section.axis)).simd_gt(0.0);
        shows &= (height_above(centre, section) + extent.axis(section.axis)).simd_ge(0.0);
    }
    if treatment.culls(Side::Back) && stage.options.frozen.is_none() {
        shows &= !faces_away(simd, cluster, from_eye, extent, stage);
    }

    let (zero, one) = (Floats::splat(simd, 0.0), Floats::splat(simd, 1.0));
    let (shrink, nearest) = if transform.is_perspective() {
        let at_front = one / least.max(transform.near);
        (
            Shrink {
                at_front,
                at_back: one / most,
                at_centre: least.simd_ge(transform.near).select(one / clip.z, zero),
            },
            -at_front,
        )
    } else {
        (Shrink { at_front: one, at_back: one, at_centre: zero }, least)
    };
    let margin = SNAP_MARGIN as f32 + transform.half_size.max_element() * ROUNDING + pen_size as f32 / 2.0;
    let shadows = Shadows { clip, extent, shrink, forward: transform.rows[2], margin };
    let (across, down) = (shadows.span(0, transform.rows[0]), shadows.span(1, transform.rows[1]));
    inside &= (-across[0]).max(across[1]).simd_lt(transform.half_size.x)
        & (-down[0]).max(down[1]).simd_lt(transform.half_size.y);
    let [left, right] = centres_within(across, transform.half_size.x, [within.left, within.right]);
    let [top, bottom] = centres_within(down, transform.half_size.y, [within.top, within.bottom]);
    shows &= left.simd_lt(right) & top.simd_lt(bottom);
    Sightings {
        lanes: shows.to_bitmask() as u8 & cluster.live,
        inside: inside.to_bitmask() as u8,
        nearest: nearest.to_array(),
        columns: [left.to_array(), right.to_array()],
        rows: [top.to_array(), bottom.to_array()],
    }
}

/// Whether every line of sight into the box is within a right angle of every normal in its cone.
#[inline(always)]
fn faces_away<S: Simd>(
    simd: S,
    cluster: &Cluster,
    from_eye: Vectors<S>,
    extent: Vectors<S>,
    stage: &GeometryStage,
) -> Mask<S> {
    let (axis, sine) = (Vectors::load(simd, &cluster.cone_axis), Floats::load_array_ref(simd, &cluster.cone_sine));
    if !stage.view.is_perspective() {
        return axis.dot_with(stage.view.transform.rows[2]).simd_gt(sine);
    }
    let radius = extent.dot(extent).sqrt();
    (axis.dot(from_eye) - radius).simd_gt(sine * (from_eye.dot(from_eye).sqrt() + radius))
}

/// One over the divisor. At the centre it is zero for a box that the near plane cuts.
struct Shrink<S: Simd> {
    at_front: Floats<S>,
    at_back: Floats<S>,
    at_centre: Floats<S>,
}

/// What eight boxes cast on the screen.
struct Shadows<S: Simd> {
    clip: Vectors<S>,
    extent: Vectors<S>,
    shrink: Shrink<S>,
    forward: Vec3,
    margin: f32,
}

impl<S: Simd> Shadows<S> {
    /// Where the boxes begin and end along one axis of the screen, in pixels from the picture's middle.
    ///
    /// It measures how far a box strays from the line of sight through its centre, which stays tight at the edges of
    /// a wide view.
    #[inline(always)]
    fn span(&self, axis: usize, row: Vec3) -> [Floats<S>; 2] {
        let middle = self.clip.axis(axis) * self.shrink.at_centre;
        let aside = self.clip.axis(axis) - middle * self.clip.z;
        let stray = (middle * self.forward.x - row.x).abs() * self.extent.x
            + (middle * self.forward.y - row.y).abs() * self.extent.y
            + (middle * self.forward.z - row.z).abs() * self.extent.z;
        let (low, high) = (aside - stray, aside + stray);
        [
            middle + (low * self.shrink.at_front).min(low * self.shrink.at_back) - self.margin,
            middle + (high * self.shrink.at_front).max(high * self.shrink.at_back) + self.margin,
        ]
    }
}

/// The first pixel whose centre is in a span, and the one after the last.
#[inline(always)]
fn centres_within<S: Simd>([low, high]: [Floats<S>; 2], half_size: f32, [first, end]: [i32; 2]) -> [Integers<S>; 2] {
    let (first, end) = (first as f32, end as f32);
    [
        (low + (half_size - 0.5)).ceil().max(first).min(end).to_int(),
        (high + (half_size + 0.5)).floor().max(first).min(end).to_int(),
    ]
}
