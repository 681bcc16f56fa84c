//! The four ways to pick, behind one function.

use super::record::HitRecord;
use super::{bounds, id, ray, region};
use crate::geometry::{Pixel, PixelRect};
use crate::raster::GeometryStage;
use crate::visibility::VisibilityBuffer;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::EnumMessage, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum PickMethod {
    /// Reads the visibility buffer, and finds exactly what shows.
    #[default]
    Id,
    /// Follows the pixel's ray, and also finds what is hidden behind.
    Ray,
    /// Tests each object's screen rectangle, which is cheap and gives false hits.
    Bounds,
    /// Clips to a small rectangle, as OpenGL's select mode does.
    Region,
}

/// What is at a pixel, nearest first. `slop` forgives a miss by so many pixels.
pub(crate) fn pick(
    method: PickMethod,
    stage: &GeometryStage,
    buffer: &VisibilityBuffer,
    pixel: Pixel,
    slop: i32,
) -> Vec<HitRecord> {
    let region = PixelRect::around(pixel, slop).intersection(stage.view.rect());
    let mut records = match method {
        PickMethod::Id => Vec::from_iter(id::pick_by_id(stage, buffer, pixel, slop)),
        PickMethod::Ray => ray::pick_by_ray(stage, buffer, id::nearest_covered(buffer, pixel, slop).unwrap_or(pixel)),
        PickMethod::Bounds => bounds::pick_by_bounds(stage, region),
        PickMethod::Region => region::pick_by_region(stage, region),
    };
    records.sort_by(|a, b| a.distance.total_cmp(&b.distance));
    records
}
