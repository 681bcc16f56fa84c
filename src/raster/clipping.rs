//! Sutherland–Hodgman clipping (1974) against the frustum and the section, followed by projection to the screen.
//!
//! A corner's Cohen–Sutherland *outcode* has a bit for each boundary that the corner is beyond. If all corners share a
//! bit, the polygon is outside; if none has a bit, it is inside. So few polygons need to be cut.

use glam::{DVec2, DVec4, Vec3, dvec2, vec4};

use crate::camera::{ClipPoint, ScreenPoint, View};
use crate::geometry::{PixelRect, Polygon, clip};
use crate::scene::Section;

/// Clips and projects a polygon, a line or a point. The frustum's sides are those of `window`.
#[inline]
pub(super) fn clip_and_project<const N: usize>(
    corners: &[Vec3; N],
    view: &View,
    section: Option<Section>,
    window: PixelRect,
) -> Polygon<ScreenPoint> {
    let points = corners.map(|corner| view.transform.to_clip(corner));
    let heights = corners.map(|corner| section.map_or(0.0, |section| section.height(corner)));

    let mut all_beyond = u8::MAX;
    let mut any_beyond = 0;
    for (&point, &height) in points.iter().zip(&heights) {
        let outcode = view.transform.outcode(point) << 1 | u8::from(height < 0.0);
        all_beyond &= outcode;
        any_beyond |= outcode;
    }
    if all_beyond != 0 {
        return Polygon::new();
    }
    if any_beyond == 0 && window == view.rect() {
        return points.iter().map(|&point| view.transform.to_screen(point)).collect();
    }
    cut(&points, &heights, view, window)
}

#[inline(never)]
fn cut(points: &[ClipPoint], heights: &[f32], view: &View, window: PixelRect) -> Polygon<ScreenPoint> {
    let mut outline = Polygon::new();
    for (point, &height) in points.iter().zip(heights) {
        outline.push(vec4(point.x, point.y, point.distance, height).as_dvec4());
    }
    let sides = FrustumSides::of(window, view);
    clip_to_frustum(&mut outline, sides, view);
    outline.into_iter().map(|point| to_screen(point, sides, view)).collect()
}

/// Clips an outline in clip space. Each corner carries its height above the section as a fourth coordinate, so that
/// every boundary is linear in it.
#[inline]
pub(crate) fn clip_to_frustum(outline: &mut Polygon<DVec4>, sides: FrustumSides, view: &View) {
    keep_inside(outline, |point| point.w);
    keep_inside(outline, |point| point.z - f64::from(view.transform.near));
    keep_inside(outline, |point| f64::from(view.transform.far) - point.z);
    keep_inside(outline, |point| point.x - sides.low.x * w(point, view));
    keep_inside(outline, |point| sides.high.x * w(point, view) - point.x);
    keep_inside(outline, |point| point.y - sides.low.y * w(point, view));
    keep_inside(outline, |point| sides.high.y * w(point, view) - point.y);
}

/// Clips only if a corner is outside, because most polygons that are cut cross just one boundary.
#[inline]
fn keep_inside(outline: &mut Polygon<DVec4>, height: impl Fn(DVec4) -> f64) {
    if outline.iter().any(|&point| height(point) < 0.0) {
        *outline = clip(outline, height);
    }
}

/// The frustum's sides, measured from the picture's middle.
#[derive(Clone, Copy)]
pub(crate) struct FrustumSides {
    pub low: DVec2,
    pub high: DVec2,
}

impl FrustumSides {
    fn of(window: PixelRect, view: &View) -> Self {
        let low = dvec2(window.left.into(), window.top.into()) - view.middle();
        let high = dvec2(window.right.into(), window.bottom.into()) - view.middle();
        Self { low, high }
    }
}

/// Returns the homogeneous coordinate, by which perspective divides.
fn w(point: DVec4, view: &View) -> f64 {
    if view.is_perspective() { point.z } else { 1.0 }
}

fn to_screen(point: DVec4, sides: FrustumSides, view: &View) -> ScreenPoint {
    let distance = (point.z as f32).max(view.transform.near);
    let rounded = ClipPoint { x: point.x as f32, y: point.y as f32, distance };
    let projected = view.transform.to_screen(rounded);
    // A corner that was not cut must land exactly where the neighbouring, unclipped triangles put it.
    if view.transform.outcode(rounded) == 0 {
        return projected;
    }
    let from_middle = dvec2(point.x, point.y) / w(point, view);
    let on_screen = from_middle.clamp(sides.low, sides.high) + view.middle();
    ScreenPoint { x: on_screen.x as f32, y: on_screen.y as f32, depth: projected.depth }
}
