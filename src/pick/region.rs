//! Picking as OpenGL's select mode did it: shrink the frustum to a small rectangle about the cursor, and clip
//! everything to it without drawing. Each object of which anything is left gets a *hit record*.

use std::collections::BTreeMap;

use glam::dvec2;

use super::record::HitRecord;
use crate::camera::{ScreenPoint, View};
use crate::geometry::{PixelRect, Polygon};
use crate::raster::{Cull, GeometryStage};
use crate::scene::{Primitive, PrimitiveId};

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
        for corner in part_within(region, primitive, stage) {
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
        Primitive::Triangle(index) => match stage.triangle(index) {
            // Automatic culling must change nothing, and here a solid's back faces count.
            Some(triangle) if stage.cull == Cull::Auto || !stage.is_culled(&triangle) => {
                stage.visible_part(&triangle.corners, region)
            }
            _ => Polygon::new(),
        },
        Primitive::Line(index) => {
            stage.visible_part(&scene.positions_of(scene.lines.corners[index]).map(moved), region)
        }
        Primitive::Point(index) => {
            stage.visible_part(&scene.positions_of(scene.points.corners[index]).map(moved), region)
        }
    }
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
