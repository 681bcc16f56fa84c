//! Rasterises lines (by a DDA) and points. They have no area, so they are drawn a fixed number of pixels wide.

use glam::Vec3;

use super::{GeometryStage, widen};
use crate::camera::ScreenPoint;
use crate::geometry::PixelRect;
use crate::scene::PrimitiveId;

/// The width and the depth bias with which lines or points are drawn in one frame.
#[derive(Clone, Copy)]
pub(crate) struct Stroke {
    /// The width in pixels.
    pub width: i32,
    /// A line or a point that lies on a face should show, so it has a *depth bias* (a polygon offset) against faces.
    bias_factor: f32,
    bias_offset: f32,
    /// The bias applies against primitives whose ids are below this.
    faces: u32,
}

impl Stroke {
    pub const NONE: Self = Self { width: 0, bias_factor: 1.0, bias_offset: 0.0, faces: 0 };

    pub fn for_points(stage: &GeometryStage) -> Self {
        Self::biased(stage, stage.view.point_size)
    }

    pub fn for_lines(stage: &GeometryStage) -> Self {
        Self::biased(stage, stage.view.line_width)
    }

    /// A wireframe has no faces, so it needs no bias.
    pub fn for_wireframe(stage: &GeometryStage) -> Self {
        Self { width: stage.view.line_width, ..Self::NONE }
    }

    fn biased(stage: &GeometryStage, width: i32) -> Self {
        let faces = stage.scene().triangles.len() as u32;
        let bias = if faces == 0 { 0.0 } else { (1.5 * f64::from(width) / stage.view.scale.y) as f32 };
        if stage.view.is_perspective() {
            Self { width, bias_factor: 1.0 + bias, bias_offset: 0.0, faces }
        } else {
            Self { width, bias_factor: 1.0, bias_offset: bias, faces }
        }
    }

    #[inline(always)]
    pub fn biased_depth(self, depth: f32) -> f32 {
        depth * self.bias_factor - self.bias_offset
    }

    /// Returns the depth to use in a depth test against another primitive.
    #[inline(always)]
    pub fn depth_against(self, other: PrimitiveId, depth: f32) -> f32 {
        if other.0 < self.faces { self.biased_depth(depth) } else { depth }
    }

    /// Returns the square of pixels that the stroke covers around a point.
    #[inline(always)]
    pub fn pixels_at(self, point: ScreenPoint) -> PixelRect {
        // The far corner is never negative, so truncating rounds it down.
        let end = (widen(point).truncate() + (f64::from(self.width) + 1.0) / 2.0).as_ivec2();
        PixelRect { left: end.x - self.width, top: end.y - self.width, right: end.x, bottom: end.y }
    }
}

/// Returns points along the visible part of a line, if it has one. A line whose ends are equal gives one point.
#[inline]
pub(crate) fn line_samples(
    stage: &GeometryStage,
    ends: [Vec3; 2],
) -> Option<impl Iterator<Item = ScreenPoint> + use<>> {
    // As a polygon, a line goes there and back, so the clipper gives some corners twice.
    let outline = stage.visible_part(&ends, stage.view.rect());
    let from = *outline.first()?;
    let to = outline.iter().copied().find(|&corner| corner != from);
    Some(samples_between([from, to.unwrap_or(from)]))
}

/// Returns one point in each column that a shallow line crosses, or in each row that a steep line crosses.
#[inline]
fn samples_between(ends: [ScreenPoint; 2]) -> impl Iterator<Item = ScreenPoint> {
    let [mut from, mut to] = ends.map(widen);
    let is_steep = (to.y - from.y).abs() > (to.x - from.x).abs();
    let axis = usize::from(is_steep);
    if from[axis] > to[axis] {
        std::mem::swap(&mut from, &mut to);
    }
    let length = (to[axis] - from[axis]).max(f64::MIN_POSITIVE);
    (from[axis] as i32..=to[axis] as i32).map(move |step| {
        let t = (f64::from(step) + 0.5 - from[axis]) / length;
        let point = from.lerp(to, t.clamp(0.0, 1.0)).as_vec3();
        ScreenPoint { x: point.x, y: point.y, depth: point.z }
    })
}
