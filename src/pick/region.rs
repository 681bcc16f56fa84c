//! Picking as OpenGL's select mode did it: shrink the frustum to a small rectangle about the cursor, and clip
//! everything to it without drawing. Each object of which anything is left gets a *hit record*.

use std::collections::BTreeMap;

use glam::dvec2;

use super::{HitRecord, record_at};
use crate::camera::ScreenPoint;
use crate::geometry::PixelRect;
use crate::scene::{Primitive, PrimitiveId};
use crate::visibility::{Cull, GeometryStage};

struct Survivors {
    nearest: ScreenPoint,
    primitive: PrimitiveId,
    farthest: f32,
}

pub(super) fn select(stage: &GeometryStage, region: PixelRect) -> Vec<HitRecord> {
    let (scene, view) = (stage.scene(), stage.view);
    let touches_region =
        |bounds| view.pixels_under(bounds, 0.51).is_some_and(|pixels| !pixels.intersection(region).is_empty());
    let mut objects = BTreeMap::new();
    stage.world.primitives_within(stage.pose, touches_region, |primitive| {
        let object = scene.run_of(primitive).object;
        let moved = |corner| corner + stage.pose.offset(object);
        let left = match scene.primitive(primitive) {
            Primitive::Triangle(index) if stage.options.cull != Cull::Auto && stage.culls(index) => return,
            Primitive::Triangle(index) => stage.visible_part(&scene.triangle(index).map(moved), region),
            Primitive::Line(index) => {
                stage.visible_part(&scene.positions_of(scene.lines.corners[index]).map(moved), region)
            }
            Primitive::Point(index) => {
                stage.visible_part(&scene.positions_of(scene.points.corners[index]).map(moved), region)
            }
        };
        for corner in left {
            let known =
                objects.entry(object).or_insert(Survivors { nearest: corner, primitive, farthest: corner.depth });
            known.farthest = known.farthest.max(corner.depth);
            if corner.depth < known.nearest.depth {
                (known.nearest, known.primitive) = (corner, primitive);
            }
        }
    });
    let scaled = |depth: f32| (view.window_depth(view.distance_at(depth)) * f64::from(u32::MAX)).round() as u32;
    let hit_record = |Survivors { nearest, primitive, farthest }| {
        let distance = view.distance_at(nearest.depth);
        let point = view.ray(dvec2(nearest.x.into(), nearest.y.into())).at(distance);
        HitRecord {
            window_depths: Some([nearest.depth, farthest].map(scaled)),
            ..record_at(stage, primitive, point, distance)
        }
    };
    objects.into_values().map(hit_record).collect()
}
