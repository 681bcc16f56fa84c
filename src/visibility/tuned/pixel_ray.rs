//! Tests a cluster's eight boxes against one pixel's ray.
//!
//! Deep in a large model's hierarchy, a box that may show at all holds a single pixel centre. The slab test then says
//! exactly which of its children hold it too, in a fraction of the sums that projecting them takes.

use fearless_simd::prelude::*;
use glam::{Vec3, Vec3A};

use super::boxes::ROUNDING;
use crate::camera::{PrimaryRays, View};
use crate::geometry::Pixel;
use crate::partition::{Boxes, Cluster, Cones};
use crate::raster::SNAP_MARGIN;
use crate::simd::{Floats, Mask, Vectors};

/// A direction's component is kept from zero by so much, which is far below its rounding.
const LEAST_COMPONENT: f32 = 1e-12;

pub(super) struct PixelRays {
    rays: PrimaryRays,
    /// How far from a triangle a ray may pass that it covers once it is snapped: in all, or for each unit of distance.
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

    /// For a cluster that is wholly inside the frustum, and has been moved by `offset`.
    #[inline(always)]
    pub fn test<S: Simd>(
        &self,
        simd: S,
        pixel: Pixel,
        cluster: &Cluster,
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

        let Boxes { centre, extent } = cluster.boxes(simd);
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
            let Cones { axis, sine } = cluster.cones(simd);
            is_hit &= axis.dot_with(direction.into()).simd_le(sine * direction.length());
        }
        let least = distance - half_depth;
        let nearest = if is_perspective { -least.max(f32::MIN_POSITIVE).recip() } else { least };
        RayHits { is_hit, nearest }
    }
}
