//! Culls the eight children of a BVH node at once.
//!
//! A box is dropped if it is outside the frustum (frustum culling), if its image contains no pixel centre
//! (small-primitive culling), or if its normal cone faces away (back-face culling). Every test is conservative, so the
//! picture stays exact.

use fearless_simd::prelude::*;
use glam::{Vec3, Vec3A};

use super::projection::{Containment, Intervals, height_above, to_clip};
use crate::camera::{ClipTransform, PrimaryRays, View};
use crate::geometry::{Pixel, PixelRect, Side};
use crate::partition::{Boxes, Cones, InteriorNode, Link};
use crate::raster::{DrawState, GeometryStage, SNAP_MARGIN};
use crate::simd::{Floats, Integers, Mask, Vectors};
use crate::visibility::buffer::Band;

/// A bound on the relative error that rounding adds to a coordinate on its way to the screen.
const ROUNDING: f32 = 5e-7;

/// A node of the BVH whose box may be visible.
#[derive(Clone, Copy)]
pub(super) struct VisibleNode {
    pub link: Link,
    /// The least depth of anything in the box.
    pub nearest: f32,
    pub pixels: PixelRect,
    pub containment: Containment,
}

/// The results of culling eight boxes.
pub(super) struct TestedBoxes<S: Simd> {
    /// The boxes that survived. The bit of an unused lane is meaningless.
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

    /// Applies the occlusion test to all eight boxes at once. They must lie within `pixels`, which should be few.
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

/// Culls a node's eight children, and finds the pixels of `within` that each may cover.
#[inline(always)]
pub(super) fn cull_children<S: Simd>(
    simd: S,
    interior: &InteriorNode,
    stage: &GeometryStage,
    state: DrawState,
    stroke_width: i32,
    within: PixelRect,
) -> TestedBoxes<S> {
    let transform = &stage.view.transform;
    let Boxes { centre, extent } = interior.boxes(simd);
    let centre = centre.plus(state.offset);
    let from_eye = centre.plus(-transform.eye);
    let magnitude = from_eye.manhattan_length() + state.offset.abs().element_sum();
    let slack = magnitude * ROUNDING;
    let extent = extent + Vectors { x: slack, y: slack, z: slack };
    let boxes = ClipBoxes::new(simd, to_clip(centre, transform), extent, transform);

    // Test against the near and far planes, and the section.
    let Intervals { low: least, high: most } = boxes.distances;
    let mut may_show = most.simd_ge(transform.near) & least.simd_le(transform.far);
    let mut is_inside = least.simd_gt(transform.near) & most.simd_lt(transform.far);
    if let Some(section) = stage.pose.section {
        let height = height_above(centre, section);
        may_show &= (height + extent.axis(section.axis)).simd_ge(0.0);
        is_inside &= (height - extent.axis(section.axis)).simd_gt(0.0);
    }

    if state.culls(Side::Back) && stage.frozen.is_none() {
        may_show &= !faces_away(simd, interior, from_eye, extent, transform);
    }

    // Test against the four sides of the frustum, and the pixel centres.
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

/// The normal cone test. A box faces away if every line of sight into it is within a right angle of every normal in its
/// cone.
#[inline(always)]
fn faces_away<S: Simd>(
    simd: S,
    interior: &InteriorNode,
    from_eye: Vectors<S>,
    extent: Vectors<S>,
    transform: &ClipTransform,
) -> Mask<S> {
    let Cones { axis, sine } = interior.cones(simd);
    if !transform.is_perspective() {
        return axis.dot_with(transform.rows[2]).simd_gt(sine);
    }
    let radius = extent.length();
    (axis.dot(from_eye) - radius).simd_gt(sine * (from_eye.length() + radius))
}

/// Eight boxes, with their centres in clip space.
struct ClipBoxes<S: Simd> {
    centre: Vectors<S>,
    /// Half of each box's size, along the scene's axes.
    extent: Vectors<S>,
    distances: Intervals<S>,
    reciprocal_w_at_front: Floats<S>,
    reciprocal_w_at_back: Floats<S>,
    /// This is zero for a box that the near plane cuts, and in an orthographic view.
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

    /// Returns where the boxes begin and end along one axis of the screen, in pixels from the picture's middle.
    ///
    /// It measures how far a box reaches from the line of sight through its centre, which keeps the bounds tight at the
    /// edges of a wide view.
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

/// A direction's components are kept at least this far from zero. The change is far smaller than their rounding error.
const LEAST_COMPONENT: f32 = 1e-12;

/// Tests a node's eight boxes against one pixel's ray.
///
/// Deep in a large model's BVH, a box that may be visible contains only a single pixel centre. The slab test then tells
/// exactly which of its children contain it too, for a fraction of the cost of projecting them.
pub(super) struct PixelRays {
    rays: PrimaryRays,
    /// The distance by which a ray may miss a triangle that covers its pixel after snapping. Under perspective, it is
    /// per unit of distance from the eye.
    margin: f32,
}

pub(super) struct RayHits<S: Simd> {
    pub is_hit: Mask<S>,
    /// The least depth of anything in each box.
    pub nearest: Floats<S>,
}

impl PixelRays {
    pub fn of(view: &View) -> Self {
        let in_pixels = SNAP_MARGIN as f32 + 2.0 * view.transform.half_size.max_element() * ROUNDING;
        Self { rays: PrimaryRays::of(view), margin: in_pixels / view.scale.min_element() as f32 }
    }

    /// Tests the children of a node that has been moved by `offset`. The node must be wholly inside the frustum.
    #[inline(always)]
    pub fn test<S: Simd>(
        &self,
        simd: S,
        pixel: Pixel,
        interior: &InteriorNode,
        offset: Vec3,
        culls_backs: bool,
    ) -> RayHits<S> {
        let PrimaryRays { is_perspective, eye, eye_remainder, forward, per_x, per_y, half_size } = self.rays;
        let aside = Vec3A::from(per_x) * (pixel.x as f32 + 0.5 - half_size.x)
            + Vec3A::from(per_y) * (pixel.y as f32 + 0.5 - half_size.y);
        let mut direction = Vec3A::from(forward);
        let mut beside_eye = Vec3A::from(eye_remainder);
        if is_perspective {
            direction += aside;
        } else {
            beside_eye += aside;
        }

        let Boxes { centre, extent } = interior.boxes(simd);
        let centre = centre.plus(offset).plus(-eye).plus((-beside_eye).into());
        let distance = centre.dot_with(forward);
        let rounding = (centre.manhattan_length() + (offset.abs().element_sum() + beside_eye.abs().element_sum()))
            * (2.0 * ROUNDING);
        let half_depth = extent.dot_with(forward.abs()) + rounding;
        let margin =
            if is_perspective { (distance + half_depth) * self.margin + rounding } else { rounding + self.margin };

        let per_unit = direction.abs().max(Vec3A::splat(LEAST_COMPONENT)).recip();
        let middle = centre * Vectors::splat(simd, per_unit.copysign(direction).into());
        let reach = (extent + Vectors { x: margin, y: margin, z: margin }) * Vectors::splat(simd, per_unit.into());
        let entry = middle - reach;
        let exit = middle + reach;
        let mut is_hit = entry.x.max(entry.y).max(entry.z).simd_le(exit.x.min(exit.y).min(exit.z));

        if culls_backs {
            let Cones { axis, sine } = interior.cones(simd);
            is_hit &= axis.dot_with(direction.into()).simd_le(sine * direction.length());
        }
        let least = distance - half_depth;
        let nearest = if is_perspective { -least.max(f32::MIN_POSITIVE).recip() } else { least };
        RayHits { is_hit, nearest }
    }
}
