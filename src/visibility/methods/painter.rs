//! The painter's algorithm, the simplest of the list-priority methods. See Foley, van Dam, Feiner and Hughes, *Computer
//! Graphics: Principles and Practice*, second edition, chapter 15.
//!
//! Sort the polygons by depth, and paint them from far to near, each over what is already there.
//!
//! One number cannot represent a whole polygon's depth, so the picture is **wrong** where polygons pierce each other or
//! overlap in a cycle, and sometimes where a large one passes a small one. `depth_sort` corrects this.

use super::target::{RenderTarget, project_all};
use crate::camera::View;
use crate::raster::{GeometryStage, ScreenTriangle};
use crate::visibility::trace::{Event, Face};

pub(super) fn draw(stage: &GeometryStage, target: &mut RenderTarget) {
    let polygons = project_all(stage, target);
    let mut near_to_far: Vec<_> =
        polygons.iter().map(|polygon| (mean_distance(polygon, stage.view), polygon)).collect();
    near_to_far.sort_by(|(one, _), (other, _)| {
        target.record(Event::DepthsCompared { times: 1 });
        one.total_cmp(other)
    });

    for (distance, polygon) in near_to_far.into_iter().rev() {
        if target.is_cancelled() {
            return;
        }
        target.paint_triangle(polygon, &[]);
        target.record(Event::PaintedFarthest { face: Face::of(polygon), distance });
    }
}

fn mean_distance(polygon: &ScreenTriangle, view: &View) -> f64 {
    let [a, b, c] = polygon.corners.map(|corner| view.distance_at(corner.depth));
    (a + b + c) / 3.0
}
