//! Warnock's area subdivision. See Warnock, "A Hidden Surface Algorithm for Computer Generated Halftone Pictures"
//! (1969).
//!
//! Look at an area of the screen. If what it shows is simple, draw it. If not, divide it into quarters and look at
//! each, which makes a quadtree. A polygon is *disjoint* from an area, *surrounds* it, or covers part of it. An area is
//! simple if it is empty, holds one polygon, has a surrounding polygon in front of all the others, or is a single
//! pixel.

use super::target::{Layer, RenderTarget, project_all};
use crate::data::Opacity;
use crate::geometry::{Pixel, PixelRect};
use crate::raster::{GeometryStage, ScreenTriangle};
use crate::visibility::trace::{AreaVerdict, Event};

pub(super) fn draw(stage: &GeometryStage, target: &mut RenderTarget) {
    let polygons = project_all(stage, target);
    let all: Vec<_> = polygons.iter().collect();
    subdivide(stage.view.rect(), &all, target);
}

/// Draws one area. The recursion is only as deep as the number of times that the picture's size can be halved.
fn subdivide(area: PixelRect, candidates: &[&ScreenTriangle], target: &mut RenderTarget) {
    if area.is_empty() || target.is_cancelled() {
        return;
    }
    let polygons: Vec<_> = candidates.iter().copied().filter(|polygon| !is_disjoint(polygon, area)).collect();

    let verdict = if polygons.is_empty() {
        AreaVerdict::Empty
    } else if let [only] = polygons[..] {
        fill(area, only, target);
        AreaVerdict::OnePolygon { face: only.primitive }
    } else if area.area() == 1 {
        fill_pixel(Pixel { x: area.left, y: area.top }, &polygons, target);
        AreaVerdict::OnePixel { polygons: polygons.len() }
    } else if let Some(front) = surrounding_and_in_front(area, &polygons, target) {
        fill(area, front, target);
        AreaVerdict::Surrounded { face: front.primitive, others: polygons.len() - 1 }
    } else {
        AreaVerdict::Divided { polygons: polygons.len() }
    };
    target.record(Event::AreaExamined { area, tested: candidates.len(), verdict });

    if let AreaVerdict::Divided { .. } = verdict {
        for quarter in area.quarters() {
            subdivide(quarter, &polygons, target);
        }
    }
}

fn corners(area: PixelRect) -> [Pixel; 4] {
    let right = area.right - 1;
    let bottom = area.bottom - 1;
    [(area.left, area.top), (right, area.top), (area.left, bottom), (right, bottom)].map(|(x, y)| Pixel { x, y })
}

/// A polygon is disjoint from the area if its bounding box misses it, or if the whole area is outside one of its edges.
fn is_disjoint(polygon: &ScreenTriangle, area: PixelRect) -> bool {
    if polygon.bounds.intersection(area).is_empty() {
        return true;
    }
    let corners = corners(area);
    polygon.edges.iter().any(|edge| corners.iter().all(|&corner| edge.at(corner) < 0))
}

fn surrounds(polygon: &ScreenTriangle, area: PixelRect) -> bool {
    corners(area).into_iter().all(|corner| polygon.covers(corner))
}

fn surrounding_and_in_front<'a>(
    area: PixelRect,
    polygons: &[&'a ScreenTriangle],
    target: &mut RenderTarget,
) -> Option<&'a ScreenTriangle> {
    let [corner, ..] = corners(area);
    let opaque = polygons.iter().filter(|polygon| polygon.opacity == Opacity::Opaque);
    let surrounding = opaque.filter(|polygon| surrounds(polygon, area));
    let &front = surrounding.min_by(|a, b| a.fragment(corner).near_to_far(&b.fragment(corner)))?;
    for &other in polygons {
        target.record(Event::DepthsCompared { times: 1 });
        if !std::ptr::eq(front, other) && !is_in_front(front, other, area) {
            return None;
        }
    }
    Some(front)
}

/// Returns true if `polygon` is in front of `other` throughout the area. Planes are flat, so it is enough to compare
/// them at the area's four corners.
fn is_in_front(polygon: &ScreenTriangle, other: &ScreenTriangle, area: PixelRect) -> bool {
    if polygon.depth.farthest < other.depth.nearest {
        return true;
    }
    corners(area).into_iter().all(|corner| plane_depth(polygon, corner) < plane_depth(other, corner))
}

/// Returns the depth of a polygon's plane at a pixel, which may be outside the polygon.
fn plane_depth(polygon: &ScreenTriangle, pixel: Pixel) -> f64 {
    polygon.depth.plane().height(pixel.centre().extend(0.0))
}

fn fill(area: PixelRect, polygon: &ScreenTriangle, target: &mut RenderTarget) {
    let within_area = ScreenTriangle { bounds: polygon.bounds.intersection(area), ..*polygon };
    target.paint_triangle(&within_area, &[]);
}

fn fill_pixel(pixel: Pixel, polygons: &[&ScreenTriangle], target: &mut RenderTarget) {
    let mut layers: Vec<_> = polygons.iter().map(|polygon| Layer::of(polygon, pixel)).collect();
    target.record(Event::DepthsCompared { times: layers.len() - 1 });
    target.paint_nearest(pixel, &mut layers);
}
