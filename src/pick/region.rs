//! Picking as OpenGL's select mode did it: shrink the frustum to a small rectangle about the cursor, and clip
//! everything to it without drawing. Each object of which anything is left gets a *hit record*.

use std::collections::BTreeMap;

use glam::{DVec2, dvec2};

use super::record::HitRecord;
use crate::camera::{ScreenPoint, View};
use crate::geometry::{PixelRect, Polygon};
use crate::raster::{DrawState, GeometryStage, widen};
use crate::scene::{Primitive, PrimitiveId};
use crate::visibility::passes_alpha_test;

/// Half a pixel and a little more, so that a box which reaches into the region at all is looked into.
const MARGIN: f64 = 0.51;

/// The nearest and the farthest of what is left of one object.
struct DepthRange {
    nearest: ScreenPoint,
    nearest_primitive: PrimitiveId,
    farthest: f32,
}

pub(super) fn pick_by_region(stage: &GeometryStage, region: PixelRect) -> Vec<HitRecord> {
    let touches_region = |bounds| {
        let pixels = stage.view.pixels_under(bounds, MARGIN);
        pixels.is_some_and(|pixels| !pixels.intersection(region).is_empty())
    };
    let mut ranges = BTreeMap::new();
    stage.world.primitives_within(stage.pose, touches_region, |primitive| {
        let object = stage.scene().run_of(primitive).object;
        let outline = part_within(region, primitive, stage);
        if outline.is_empty() || is_all_holes(&outline, region, primitive, stage) {
            return;
        }
        for corner in outline {
            let first = DepthRange { nearest: corner, nearest_primitive: primitive, farthest: corner.depth };
            ranges.entry(object).or_insert(first).include(corner, primitive);
        }
    });
    ranges.into_values().map(|range| range.hit_record(stage)).collect()
}

fn part_within(region: PixelRect, primitive: PrimitiveId, stage: &GeometryStage) -> Polygon<ScreenPoint> {
    let scene = stage.scene();
    let offset = stage.pose.offset(scene.run_of(primitive).object);
    let moved = |corner| corner + offset;
    match scene.primitive(primitive) {
        Primitive::Triangle(index) => {
            // A solid's back faces are culled only to save time, and here they count.
            let cull = stage.meant_cull(scene.triangles.run_of(index));
            let triangle = stage.posed(index, DrawState { offset, cull, ..DrawState::PLAIN });
            if stage.is_culled(&triangle) { Polygon::new() } else { stage.visible_part(&triangle.corners, region) }
        }
        Primitive::Line(index) => {
            stage.visible_part(&scene.positions_of(scene.lines.corners[index]).map(moved), region)
        }
        Primitive::Point(index) => {
            stage.visible_part(&scene.positions_of(scene.points.corners[index]).map(moved), region)
        }
    }
}

/// Whether a cut-out has a hole at every pixel of the region that its outline reaches into.
fn is_all_holes(outline: &[ScreenPoint], region: PixelRect, primitive: PrimitiveId, stage: &GeometryStage) -> bool {
    let corners = outline.iter().map(|&corner| widen(corner).truncate());
    let low = corners.clone().fold(DVec2::MAX, DVec2::min);
    let high = corners.fold(DVec2::MIN, DVec2::max);
    let reached = PixelRect::of_centres_between(low - MARGIN, high + MARGIN).intersection(region);
    !reached.pixels().any(|pixel| passes_alpha_test(stage, pixel, primitive))
}

impl DepthRange {
    fn include(&mut self, corner: ScreenPoint, primitive: PrimitiveId) {
        self.farthest = self.farthest.max(corner.depth);
        if corner.depth < self.nearest.depth {
            self.nearest = corner;
            self.nearest_primitive = primitive;
        }
    }

    fn hit_record(self, stage: &GeometryStage) -> HitRecord {
        let view = stage.view;
        let distance = view.distance_at(self.nearest.depth);
        let point = view.ray(dvec2(self.nearest.x.into(), self.nearest.y.into())).at(distance);
        let window_depths = [self.nearest.depth, self.farthest].map(|depth| scaled_window_depth(depth, view));
        HitRecord {
            window_depths: Some(window_depths),
            ..HitRecord::at(stage, self.nearest_primitive, point, distance)
        }
    }
}

fn scaled_window_depth(depth: f32, view: &View) -> u32 {
    (view.window_depth(view.distance_at(depth)) * f64::from(u32::MAX)).round() as u32
}
