//! Tests a cluster's eight boxes at once. A box is dropped if it is outside the frustum, if its image holds no pixel
//! centre, or if all that is in it faces away. Every doubt goes in the box's favour, so the picture stays exact.

use fearless_simd::prelude::*;

use super::projection::{Containment, Intervals, height_above, to_clip};
use crate::camera::ClipTransform;
use crate::geometry::{Pixel, PixelRect, Side};
use crate::partition::{Boxes, Cluster, Cones, Link};
use crate::raster::{DrawState, GeometryStage, SNAP_MARGIN};
use crate::simd::{Floats, Integers, Mask, Vectors};
use crate::visibility::buffer::Band;

/// As a fraction of a coordinate: more than the few roundings on the way to the screen can lose.
pub(super) const ROUNDING: f32 = 5e-7;

/// A node of the hierarchy whose box may show.
#[derive(Clone, Copy)]
pub(super) struct VisibleNode {
    pub link: Link,
    /// The least depth of anything in it.
    pub nearest: f32,
    pub pixels: PixelRect,
    pub containment: Containment,
}

/// What the test found of eight boxes.
pub(super) struct TestedBoxes<S: Simd> {
    /// It means nothing in a lane that is not in use.
    pub may_show: Mask<S>,
    pub is_inside: Mask<S>,
    nearest: Floats<S>,
    left: Integers<S>,
    top: Integers<S>,
    right: Integers<S>,
    bottom: Integers<S>,
}

impl<S: Simd> TestedBoxes<S> {
    #[inline(always)]
    pub fn node(&self, lane: usize, link: Link) -> VisibleNode {
        let Self { left, top, right, bottom, .. } = self;
        let pixels = PixelRect { left: left[lane], top: top[lane], right: right[lane], bottom: bottom[lane] };
        let is_inside = self.is_inside.to_bitmask() >> lane & 1 == 1;
        let containment = if is_inside { Containment::Inside } else { Containment::MaybeCut };
        VisibleNode { link, nearest: self.nearest[lane], pixels, containment }
    }

    /// The occlusion test for all eight at once, which suits boxes that have nothing outside a few `pixels`.
    #[inline(always)]
    pub fn drop_occluded(&mut self, pixels: PixelRect, band: &Band) {
        let simd = self.nearest.simd;
        let mut shows = Mask::splat(simd, false);
        for y in pixels.rows() {
            let is_in_row = self.top.simd_le(y) & self.bottom.simd_gt(y);
            let stored = &band.depths[band.index(Pixel { x: pixels.left, y })..];
            for (x, &stored) in pixels.columns().zip(stored) {
                shows |= is_in_row & self.left.simd_le(x) & self.right.simd_gt(x) & self.nearest.simd_le(stored);
            }
        }
        self.may_show &= shows;
    }
}

#[inline(always)]
pub(super) fn test<S: Simd>(
    simd: S,
    cluster: &Cluster,
    stage: &GeometryStage,
    state: DrawState,
    stroke_width: i32,
    within: PixelRect,
) -> TestedBoxes<S> {
    let transform = &stage.view.transform;
    let Boxes { centre, extent } = cluster.boxes(simd);
    let centre = centre.plus(state.offset);
    let from_eye = centre.plus(-transform.eye);
    let magnitude = from_eye.manhattan_length() + state.offset.abs().element_sum();
    let slack = magnitude * ROUNDING;
    let extent = extent + Vectors { x: slack, y: slack, z: slack };
    let boxes = ClipBoxes::new(simd, to_clip(centre, transform), extent, transform);

    // The near and far planes, and the section.
    let Intervals { low: least, high: most } = boxes.distances;
    let mut may_show = most.simd_ge(transform.near) & least.simd_le(transform.far);
    let mut is_inside = least.simd_gt(transform.near) & most.simd_lt(transform.far);
    if let Some(section) = stage.pose.section {
        let height = height_above(centre, section);
        may_show &= (height + extent.axis(section.axis)).simd_ge(0.0);
        is_inside &= (height - extent.axis(section.axis)).simd_gt(0.0);
    }

    if state.culls(Side::Back) && stage.frozen.is_none() {
        may_show &= !faces_away(simd, cluster, from_eye, extent, transform);
    }

    // The four sides, and the pixel centres.
    let half_size = transform.half_size;
    let margin = SNAP_MARGIN as f32 + half_size.max_element() * ROUNDING + stroke_width as f32 / 2.0;
    let across = boxes.screen_bounds(0, transform).grown(margin);
    let down = boxes.screen_bounds(1, transform).grown(margin);
    is_inside &= (-across.low).max(across.high).simd_lt(half_size.x);
    is_inside &= (-down.low).max(down.high).simd_lt(half_size.y);
    let [left, right] = across.centres(half_size.x, within.columns());
    let [top, bottom] = down.centres(half_size.y, within.rows());
    may_show &= left.simd_lt(right) & top.simd_lt(bottom);

    let nearest = if transform.is_perspective() { -boxes.reciprocal_w_at_front } else { least };
    TestedBoxes { may_show, is_inside, nearest, left, top, right, bottom }
}

/// Whether every line of sight into a box is within a right angle of every normal in its cone.
#[inline(always)]
fn faces_away<S: Simd>(
    simd: S,
    cluster: &Cluster,
    from_eye: Vectors<S>,
    extent: Vectors<S>,
    transform: &ClipTransform,
) -> Mask<S> {
    let Cones { axis, sine } = cluster.cones(simd);
    if !transform.is_perspective() {
        return axis.dot_with(transform.rows[2]).simd_gt(sine);
    }
    let radius = extent.length();
    (axis.dot(from_eye) - radius).simd_gt(sine * (from_eye.length() + radius))
}

/// Eight boxes, with their centres in clip space.
struct ClipBoxes<S: Simd> {
    centre: Vectors<S>,
    /// Half their size, along the scene's axes.
    extent: Vectors<S>,
    distances: Intervals<S>,
    reciprocal_w_at_front: Floats<S>,
    reciprocal_w_at_back: Floats<S>,
    /// Zero for a box that the near plane cuts, and without perspective.
    reciprocal_w_at_centre: Floats<S>,
}

impl<S: Simd> ClipBoxes<S> {
    #[inline(always)]
    fn new(simd: S, centre: Vectors<S>, extent: Vectors<S>, transform: &ClipTransform) -> Self {
        let half_depth = extent.dot_with(transform.rows[2].abs());
        let distances = Intervals { low: centre.z - half_depth, high: centre.z + half_depth };
        let zero = Floats::splat(simd, 0.0);
        let one = Floats::splat(simd, 1.0);
        let mut boxes = Self {
            centre,
            extent,
            distances,
            reciprocal_w_at_front: one,
            reciprocal_w_at_back: one,
            reciprocal_w_at_centre: zero,
        };
        if transform.is_perspective() {
            boxes.reciprocal_w_at_front = one / distances.low.max(transform.near);
            boxes.reciprocal_w_at_back = one / distances.high;
            boxes.reciprocal_w_at_centre = distances.low.simd_ge(transform.near).select(one / centre.z, zero);
        }
        boxes
    }

    /// Where they begin and end along one axis of the screen, in pixels from the picture's middle.
    ///
    /// It measures how far a box reaches from the line of sight through its centre, which stays tight at the edges of
    /// a wide view.
    #[inline(always)]
    fn screen_bounds(&self, axis: usize, transform: &ClipTransform) -> Intervals<S> {
        let row = transform.rows[axis];
        let forward = transform.rows[2];
        let middle = self.centre.axis(axis) * self.reciprocal_w_at_centre;
        let off_line = self.centre.axis(axis) - middle * self.centre.z;
        let reach = (middle * forward.x - row.x).abs() * self.extent.x
            + (middle * forward.y - row.y).abs() * self.extent.y
            + (middle * forward.z - row.z).abs() * self.extent.z;
        let low = off_line - reach;
        let high = off_line + reach;
        Intervals {
            low: middle + (low * self.reciprocal_w_at_front).min(low * self.reciprocal_w_at_back),
            high: middle + (high * self.reciprocal_w_at_front).max(high * self.reciprocal_w_at_back),
        }
    }
}
