//! Takes triangles through the geometry stage for a method, and records those that do not come out.

use super::target::RenderTarget;
use crate::raster::{GeometryStage, PosedTriangle, Rejection, ScreenTriangle, ScreenTriangles};
use crate::visibility::trace::Event;

/// What is left of a triangle on the screen, all within the target.
#[inline]
pub(super) fn project(stage: &GeometryStage, triangle: &PosedTriangle, target: &mut RenderTarget) -> ScreenTriangles {
    match stage.project(triangle, target.rect()) {
        Ok(pieces) => pieces,
        Err(rejection) => {
            target.record(Event::Rejected(rejection));
            ScreenTriangles::new()
        }
    }
}

/// The triangles that cover a pixel centre, in file order. No other can change the picture.
pub(super) fn project_all(stage: &GeometryStage, target: &mut RenderTarget) -> Vec<ScreenTriangle> {
    let mut polygons = Vec::new();
    for triangle in stage.triangles() {
        if target.is_cancelled() {
            break;
        }
        for piece in &project(stage, &triangle, target) {
            if piece.bounds.rows().all(|y| piece.span(y).is_empty()) {
                target.record(Event::Rejected(Rejection::BetweenPixels));
            } else {
                polygons.push(*piece);
            }
        }
    }
    polygons
}
