//! The z-buffer, or depth buffer. See Catmull, "A Subdivision Algorithm for Computer Display of Curved Surfaces"
//! (1974).
//!
//! Each pixel remembers the depth of what it shows, and a new fragment is kept only if it is nearer. Polygons may come
//! in any order, and those that pierce each other need no special care.
//!
//! This plain version is written to be read. It is also the reference that `visibility/tuned` must match bit for bit.

use super::target::{RenderTarget, project};
use crate::raster::{GeometryStage, PosedTriangle, ScreenTriangle};
use crate::visibility::trace::{Event, Face};

pub(super) fn draw(stage: &GeometryStage, target: &mut RenderTarget) {
    draw_triangles(stage, stage.triangles(), target);
}

pub(super) fn draw_triangles(
    stage: &GeometryStage,
    triangles: impl Iterator<Item = PosedTriangle>,
    target: &mut RenderTarget,
) {
    for triangle in triangles {
        if target.is_cancelled() {
            return;
        }
        for piece in &project(stage, &triangle, target) {
            rasterise(piece, target);
        }
    }
}

/// Tests each pixel of a triangle's bounding box against its three edge functions, and then against the stored depth.
fn rasterise(triangle: &ScreenTriangle, target: &mut RenderTarget) {
    let mut covered = 0;
    let mut kept = 0;
    for pixel in triangle.bounds.pixels() {
        if !triangle.covers(pixel) {
            continue;
        }
        covered += 1;
        let fragment = target.quantise(triangle.fragment(pixel));
        if fragment.is_nearer_than(target.stored(pixel)) {
            target.store(pixel, fragment, triangle.opacity);
            kept += 1;
        }
    }

    let face = Face::of(triangle);
    if kept > 0 {
        target.record(Event::Kept { face, pixels: kept, covered });
    } else if covered > 0 {
        target.record(Event::Hidden { face, covered });
    }
}
