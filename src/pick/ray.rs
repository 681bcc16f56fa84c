//! Picking along a pixel's ray, which finds what is hidden too.
//!
//! The ray finds the boxes to look in. Whether a primitive there is hit is left to the fill rule, so that the first
//! hit is always what the picture shows.

use std::collections::HashSet;

use glam::Vec3;

use super::record::HitRecord;
use crate::camera::View;
use crate::geometry::{Aabb, Pixel};
use crate::raster::{Fragment, GeometryStage, SNAP_MARGIN, Stroke, line_samples};
use crate::scene::{Primitive, PrimitiveId};
use crate::visibility::{VisibilityBuffer, passes_alpha_test};

/// The nearest hit on each object.
pub(super) fn pick_by_ray(stage: &GeometryStage, buffer: &VisibilityBuffer, pixel: Pixel) -> Vec<HitRecord> {
    let mut records = Vec::from_iter(HitRecord::of_cap(stage, pixel));
    // A pass draws no surface for the ray to hit, so the fragment that it stored stands for its object.
    let scene = stage.scene();
    let of_a_pass = buffer.front(pixel).filter(|front| scene.is_drawn_by_pass(scene.run_of(front.primitive).object));
    let fragments = of_a_pass.into_iter().chain(fragments_at(stage, pixel));
    records.extend(fragments.map(|fragment| HitRecord::of_fragment(stage, pixel, fragment)));
    let mut seen = HashSet::new();
    records.retain(|record| seen.insert(record.object));
    records
}

/// Everything that a pixel's ray meets, hidden or not, from near to far.
pub(crate) fn fragments_at(stage: &GeometryStage, pixel: Pixel) -> Vec<Fragment> {
    let (scene, view) = (stage.scene(), stage.view);
    let has_only_faces = scene.lines.is_empty() && scene.points.is_empty();
    let margin = if has_only_faces { SNAP_MARGIN } else { 1.0 + f64::from(view.point_size) };
    let ray = view.ray(pixel.centre());
    let is_entered = |bounds| ray.enters(grown_by_pixels(bounds, margin, view), view.near);

    let mut fragments = Vec::new();
    stage.world.primitives_within(stage.pose, is_entered, |primitive| {
        if let Some(fragment) = fragment_of(primitive, pixel, stage)
            && passes_alpha_test(stage, pixel, primitive)
        {
            fragments.push(fragment);
        }
    });
    fragments.sort_by(Fragment::near_to_far);
    fragments
}

/// A box whose image is larger by at least `margin` pixels on each side.
pub(super) fn grown_by_pixels(bounds: Aabb, margin: f64, view: &View) -> Aabb {
    let to_centre = (bounds.centre().as_dvec3() - view.eye).abs().element_sum();
    let most_distance = to_centre + f64::from(bounds.size().element_sum());
    let most_w = if view.is_perspective() { most_distance } else { 1.0 };
    let pixel_size = most_w / view.scale.min_element();
    let rounding = most_distance * 1e-6;
    bounds.grown((pixel_size * margin + rounding) as f32)
}

fn fragment_of(primitive: PrimitiveId, pixel: Pixel, stage: &GeometryStage) -> Option<Fragment> {
    let scene = stage.scene();
    match scene.primitive(primitive) {
        Primitive::Triangle(index) => Some(stage.covering(&stage.triangle(index)?, pixel)?.fragment(pixel)),
        Primitive::Line(index) => {
            let ends = scene.positions_of(scene.lines.corners[index]);
            fragment_of_stroke(primitive, ends, Stroke::for_lines(stage), pixel, stage)
        }
        Primitive::Point(index) => {
            let [point] = scene.positions_of(scene.points.corners[index]);
            fragment_of_stroke(primitive, [point; 2], Stroke::for_points(stage), pixel, stage)
        }
    }
}

fn fragment_of_stroke(
    primitive: PrimitiveId,
    ends: [Vec3; 2],
    stroke: Stroke,
    pixel: Pixel,
    stage: &GeometryStage,
) -> Option<Fragment> {
    let offset = stage.pose.offset(stage.scene().run_of(primitive).object);
    let mut samples = line_samples(stage, ends.map(|end| end + offset))?;
    let covering = samples.find(|&sample| stroke.pixels_at(sample).contains(pixel))?;
    Some(Fragment { depth: covering.depth, primitive })
}
