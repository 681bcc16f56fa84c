//! Picking by reading the visibility buffer, which gives exactly what shows.

use super::record::HitRecord;
use crate::geometry::{Pixel, PixelRect};
use crate::raster::GeometryStage;
use crate::visibility::VisibilityBuffer;

/// `slop` forgives a miss by so many pixels.
pub(crate) fn pick_by_id(
    stage: &GeometryStage,
    buffer: &VisibilityBuffer,
    pixel: Pixel,
    slop: i32,
) -> Option<HitRecord> {
    let pixel = nearest_covered(buffer, pixel, slop)?;
    Some(HitRecord::of_fragment(stage, pixel, buffer.front(pixel)?))
}

/// The pixel itself if it shows something, or else the closest one within `slop` that does.
pub(super) fn nearest_covered(buffer: &VisibilityBuffer, pixel: Pixel, slop: i32) -> Option<Pixel> {
    let region = PixelRect::around(pixel, slop).intersection(buffer.rect());
    let covered = region.pixels().filter(|&other| buffer.front(other).is_some());
    covered.min_by_key(|other| (other.x - pixel.x).pow(2) + (other.y - pixel.y).pow(2))
}
