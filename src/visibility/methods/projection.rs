//! Takes triangles through the geometry stage for a method.

use super::target::RenderTarget;
use crate::raster::{GeometryStage, PosedTriangle, ScreenTriangle, ScreenTriangles};

/// What is left of a triangle on the screen, all within the target.
#[inline]
pub(super) fn project(stage: &GeometryStage, triangle: &PosedTriangle, target: &RenderTarget) -> ScreenTriangles {
    stage.project(triangle, target.rect()).unwrap_or_default()
}

/// The triangles that cover a pixel centre, in file order. No other can change the picture.
pub(super) fn project_all(stage: &GeometryStage, target: &RenderTarget) -> Vec<ScreenTriangle> {
    let mut polygons = Vec::new();
    for triangle in stage.triangles() {
        if target.is_cancelled() {
            break;
        }
        polygons.extend(project(stage, &triangle, target).iter().filter(|piece| piece.covers_a_pixel()));
    }
    polygons
}
