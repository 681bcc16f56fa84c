//! Picking by reading the visibility buffer, which gives exactly what shows.

use glam::DVec3;

use super::record::HitRecord;
use crate::geometry::{Pixel, PixelRect};
use crate::raster::{Fragment, GeometryStage};
use crate::scene::{Primitive, PrimitiveId};
use crate::visibility::VisibilityBuffer;

/// `slop` forgives a miss by so many pixels.
pub(crate) fn pick_by_id(
    stage: &GeometryStage,
    buffer: &VisibilityBuffer,
    pixel: Pixel,
    slop: i32,
) -> Option<HitRecord> {
    let pixel = nearest_covered(buffer, pixel, slop)?;
    if let Some(record) = HitRecord::of_cap(stage, pixel) {
        return Some(record);
    }
    let stored = buffer.front(pixel)?;
    let depth = depth_of_face(stage, stored.primitive, pixel).unwrap_or(stored.depth);
    Some(HitRecord::of_fragment(stage, pixel, Fragment { depth, ..stored }))
}

/// The buffer may hold a face's depth in only a few bits, so it is found again.
fn depth_of_face(stage: &GeometryStage, primitive: PrimitiveId, pixel: Pixel) -> Option<f32> {
    let Primitive::Triangle(index) = stage.scene().primitive(primitive) else { return None };
    let triangle = stage.triangle(index)?;
    if let Some(piece) = stage.covering(&triangle, pixel) {
        return Some(piece.depth.at(pixel));
    }
    // The ray caster also hits a face whose edge the pixel's centre only grazes.
    let areas = stage.view.ray(pixel.centre()).barycentric_areas(triangle.corners.map(DVec3::from));
    let distances = triangle.corners.map(|corner| f64::from(stage.view.transform.to_clip(corner).distance));
    Some(stage.view.depth_at(within_triangle(areas).dot(distances.into())) as f32)
}

/// Barycentrics in proportion to these areas, but none negative.
fn within_triangle(areas: DVec3) -> DVec3 {
    let whole = areas.element_sum();
    let fractions = if whole == 0.0 { DVec3::X } else { areas / whole };
    let of_b = fractions.y.clamp(0.0, 1.0);
    let of_c = fractions.z.max(0.0).min(1.0 - of_b);
    DVec3::new(1.0 - of_b - of_c, of_b, of_c)
}

/// The pixel itself if it shows something, or else the closest one within `slop` that does.
pub(super) fn nearest_covered(buffer: &VisibilityBuffer, pixel: Pixel, slop: i32) -> Option<Pixel> {
    let region = PixelRect::around(pixel, slop).intersection(buffer.rect());
    let covered = region.pixels().filter(|&other| buffer.front(other).is_some());
    covered.min_by_key(|other| (other.x - pixel.x).pow(2) + (other.y - pixel.y).pow(2))
}
