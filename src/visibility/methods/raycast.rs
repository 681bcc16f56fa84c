//! Ray casting (Appel, 1968). For each pixel, follow a ray from the eye and find the first thing that it meets.
//!
//! The ray walks the bounding hierarchy from near to far, and stops once every box that is left begins beyond a hit.
//! A triangle is tested as watertight ray tracers do it: projected along the ray, and then by its edge functions. So
//! a ray never slips between two neighbours.

use crate::geometry::{Aabb, Pixel, PixelRect};
use crate::scene::{Opacity, Primitive};
use crate::visibility::canvas::{Canvas, Layer};
use crate::visibility::triangle::SNAP_MARGIN;
use crate::visibility::{Count, Counts, Focus, Fragment, GeometryStage, marks};

pub(super) fn draw(stage: &GeometryStage, canvas: &mut Canvas) {
    let mut hits = Vec::new();
    for pixel in canvas.rect().pixels() {
        let (mut boxes, mut triangles) = (0, 0);
        let mut probe = |bounds| {
            boxes += 1;
            entry(stage, pixel, bounds, SNAP_MARGIN)
        };
        hits.clear();
        stage.world.triangles.search(stage.pose, &mut probe, &mut |primitive| {
            triangles += 1;
            let hit = intersect(stage, primitive.index(), pixel);
            hits.extend(hit);
            let blocker = hit.filter(|hit| hit.opacity == Opacity::Opaque);
            blocker.map_or(f64::INFINITY, |hit| stage.view.distance_at(hit.fragment.depth))
        });
        canvas.counts.add(Count::NodesVisited, boxes);
        canvas.counts.add(Count::TriangleTests, triangles);
        canvas.paint_nearest(pixel, &mut hits);
        if let Some(Layer { fragment, .. }) = hits.first() {
            canvas.step(|| {
                let (face, distance) = (stage.scene().face_of(fragment.primitive), stage.view.distance_at(fragment.depth));
                let Pixel { x, y } = pixel;
                (Focus::Ray(pixel), format!("ray {x},{y} tests {boxes} boxes and {triangles} triangles; the first hit is face {face}, at {distance:.3}"))
            });
        }
        if !canvas.is_wanted() {
            return;
        }
    }
}

/// The distance at which a pixel's ray enters a box that has been grown by `margin` pixels.
fn entry(stage: &GeometryStage, pixel: Pixel, bounds: Aabb, margin: f64) -> Option<f64> {
    let view = stage.view;
    let reach = (bounds.centre().as_dvec3() - view.eye).abs().element_sum() + f64::from(bounds.size().element_sum());
    let pixel_size = if view.is_perspective() { reach } else { 1.0 } / view.scale.min_element();
    let mut ray = view.ray(pixel.centre());
    ray.origin = ray.at(view.near);
    let grown = bounds.grown((pixel_size * margin + reach * 1e-6) as f32);
    // Where snapping covers the pixel, a triangle's depth may be that of any corner, so the nearest of those counts.
    ray.enters(grown).map(|_| view.nearest_of(grown))
}

fn intersect(stage: &GeometryStage, triangle: usize, pixel: Pixel) -> Option<Layer> {
    let mut hit = None;
    stage.project_one(triangle, PixelRect::about(pixel, 0), &mut Counts::default(), |triangle| {
        hit = hit.or(triangle.covers(pixel).then(|| Layer::of(&triangle, pixel)));
    });
    hit
}

/// Everything that a pixel's ray meets, hidden or not, from near to far.
pub(crate) fn fragments_at(stage: &GeometryStage, pixel: Pixel) -> Vec<Fragment> {
    let scene = stage.scene();
    let margin =
        if scene.lines.is_empty() && scene.points.is_empty() { SNAP_MARGIN } else { 1.0 + f64::from(stage.dot_size()) };
    let mut fragments = Vec::new();
    stage.world.primitives_within(
        stage.pose,
        |bounds| entry(stage, pixel, bounds, margin).is_some(),
        |primitive| {
            fragments.extend(match scene.primitive(primitive) {
                Primitive::Triangle(index) => intersect(stage, index, pixel).map(|hit| hit.fragment),
                _ => marks::fragment_at(stage, primitive, pixel),
            });
        },
    );
    fragments.sort_by(Fragment::near_to_far);
    fragments
}
