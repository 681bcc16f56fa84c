//! Picking by each object's rectangle on the screen, which is cheap and gives false hits.

use super::record::HitRecord;
use crate::geometry::PixelRect;
use crate::raster::GeometryStage;

pub(super) fn pick_by_bounds(stage: &GeometryStage, region: PixelRect) -> Vec<HitRecord> {
    let GeometryStage { pose, view, .. } = stage;
    let mut records = Vec::new();
    for object in stage.scene().drawn_objects().filter(|&object| pose.shows(object)) {
        let bounds = pose.bounds_of(stage.scene(), object);
        let Some(pixels) = view.pixels_under(bounds, 0.5) else { continue };
        if !pixels.intersection(region).is_empty() {
            let distance = view.nearest_distance(bounds).max(view.near);
            records.push(HitRecord { object, distance, surface: None, window_depths: None });
        }
    }
    records
}
