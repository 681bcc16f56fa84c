//! Area subdivision (Warnock, 1969).
//!
//! Look at an area of the screen. If what it shows is simple, draw it; if not, divide it into quarters and look at
//! each. A polygon is *disjoint* from an area, *surrounds* it, or merely meets it. An area is simple when it is empty,
//! holds one polygon, has a surrounding polygon in front of all the others, or is a single pixel.

use crate::geometry::{Pixel, PixelRect};
use crate::scene::Opacity;
use crate::visibility::canvas::{Canvas, Layer};
use crate::visibility::triangle::ScreenTriangle;
use crate::visibility::{Count, Focus, GeometryStage};

pub(super) fn draw(stage: &GeometryStage, canvas: &mut Canvas) {
    let polygons = canvas.gather();
    look_at(stage.view.rect(), &polygons.iter().collect::<Vec<_>>(), stage, canvas);
}

/// Recurses only as often as the picture's size can be halved.
fn look_at(area: PixelRect, candidates: &[&ScreenTriangle], stage: &GeometryStage, canvas: &mut Canvas) {
    if area.is_empty() || !canvas.is_wanted() {
        return;
    }
    canvas.counts.add(Count::Areas, 1);
    canvas.counts.add(Count::OverlapTests, candidates.len());
    let polygons: Vec<_> = candidates.iter().copied().filter(|polygon| !is_disjoint(polygon, area)).collect();
    let tell = |canvas: &mut Canvas, verdict: &dyn Fn() -> String| {
        let divided = canvas.quadtree.len();
        canvas.step(|| {
            (Focus::Area { rect: area, divided }, format!("{}×{} area: {}", area.width(), area.height(), verdict()))
        });
    };

    if polygons.is_empty() {
        tell(canvas, &|| "it is empty, so the background shows".into());
    } else if let [only] = polygons[..] {
        fill(area, only, canvas);
        tell(canvas, &|| format!("only {} is in it, and is drawn", Canvas::name(stage, only)));
    } else if area.area() == 1 {
        let pixel = Pixel { x: area.left, y: area.top };
        canvas.paint_nearest(pixel, &mut polygons.iter().map(|polygon| Layer::of(polygon, pixel)).collect::<Vec<_>>());
        tell(canvas, &|| format!("it cannot be divided, so the nearest of {} polygons is drawn", polygons.len()));
    } else if let Some(front) = surrounding_and_in_front(area, &polygons, canvas) {
        fill(area, front, canvas);
        tell(canvas, &|| {
            format!(
                "{} surrounds it in front of {} others, and fills it",
                Canvas::name(stage, front),
                polygons.len() - 1
            )
        });
    } else {
        canvas.quadtree.push(area);
        tell(canvas, &|| format!("{} polygons meet it and none hides the rest, so it is divided", polygons.len()));
        area.quarters().into_iter().for_each(|quarter| look_at(quarter, &polygons, stage, canvas));
    }
}

fn corners(area: PixelRect) -> [Pixel; 4] {
    let (right, bottom) = (area.right - 1, area.bottom - 1);
    [(area.left, area.top), (right, area.top), (area.left, bottom), (right, bottom)].map(|(x, y)| Pixel { x, y })
}

fn is_disjoint(polygon: &ScreenTriangle, area: PixelRect) -> bool {
    polygon.bounds.intersection(area).is_empty()
        || polygon.edges.iter().any(|edge| corners(area).iter().all(|&corner| edge.at(corner) < 0))
}

/// Planes are flat, so one that is in front at the area's four corners is in front throughout.
fn surrounding_and_in_front<'a>(
    area: PixelRect,
    polygons: &[&'a ScreenTriangle],
    canvas: &mut Canvas,
) -> Option<&'a ScreenTriangle> {
    let corners = corners(area);
    let surrounding = polygons
        .iter()
        .filter(|polygon| polygon.opacity == Opacity::Opaque && corners.iter().all(|&corner| polygon.covers(corner)));
    let &front = surrounding.min_by(|a, b| a.fragment(corners[0]).near_to_far(&b.fragment(corners[0])))?;
    let hides = |other: &&ScreenTriangle| {
        canvas.counts.add(Count::DepthComparisons, 1);
        let (ours, theirs) = (front.depth.plane(), other.depth.plane());
        let is_nearer_at =
            |corner: Pixel| ours.height(corner.centre().extend(0.0)) < theirs.height(corner.centre().extend(0.0));
        std::ptr::eq(front, *other)
            || front.depth.farthest < other.depth.nearest
            || corners.into_iter().all(is_nearer_at)
    };
    polygons.iter().all(hides).then_some(front)
}

fn fill(area: PixelRect, polygon: &ScreenTriangle, canvas: &mut Canvas) {
    canvas.paint_triangle(&ScreenTriangle { bounds: polygon.bounds.intersection(area), ..*polygon }, &[]);
}
