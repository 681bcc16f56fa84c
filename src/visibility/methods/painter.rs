//! The painter's algorithm. Sort the polygons by depth, and paint from far to near, each over what is there.
//!
//! One number cannot stand for a whole polygon's depth, so this is **wrong** where polygons pierce each other or
//! overlap in a cycle, and sometimes where a large one passes a small one.

use crate::visibility::canvas::Canvas;
use crate::visibility::triangle::ScreenTriangle;
use crate::visibility::{Count, Focus, GeometryStage};

pub(super) fn draw(stage: &GeometryStage, canvas: &mut Canvas) {
    let middle = |triangle: &ScreenTriangle| {
        triangle.corners.iter().map(|corner| stage.view.distance_at(corner.depth)).sum::<f64>() / 3.0
    };
    let mut polygons: Vec<_> = canvas.gather().into_iter().map(|triangle| (middle(&triangle), triangle)).collect();
    polygons.sort_by(|(one, _), (other, _)| {
        canvas.counts.add(Count::DepthComparisons, 1);
        one.total_cmp(other)
    });
    for (distance, triangle) in polygons.iter().rev() {
        canvas.paint_triangle(triangle, &[]);
        canvas.step(|| {
            let name = Canvas::name(stage, triangle);
            (
                Focus::on(&[triangle]),
                format!("{name} is painted over all so far: its middle, at {distance:.3}, is the farthest left"),
            )
        });
    }
}
