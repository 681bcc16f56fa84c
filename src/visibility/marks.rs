//! Lines and points. They have no area, so they are drawn with a pen of a fixed size in pixels.

use glam::{DVec2, Vec3};

use super::buffer::Band;
use super::stage::Treatment;
use super::triangle::widen;
use super::{Fragment, GeometryStage};
use crate::camera::ScreenPoint;
use crate::geometry::{Pixel, PixelRect};
use crate::scene::{Opacity, Primitive, PrimitiveId};

/// How a mark is drawn in one frame.
#[derive(Clone, Copy)]
pub(super) struct Pen {
    pub size: i32,
    /// A mark that lies on a face should show, so against faces it counts as nearer: `depth · stretch − lead`.
    stretch: f32,
    lead: f32,
    /// The first primitive that is not a triangle.
    first_mark: PrimitiveId,
}

impl Pen {
    pub const NONE: Self = Self { size: 0, stretch: 1.0, lead: 0.0, first_mark: PrimitiveId(0) };

    pub fn new(stage: &GeometryStage, size: i32) -> Self {
        let triangles = stage.scene().triangles.len();
        let slack = if triangles == 0 { 0.0 } else { (1.5 * f64::from(size) / stage.view.scale.y) as f32 };
        let (stretch, lead) = if stage.view.is_perspective() { (1.0 + slack, 0.0) } else { (1.0, slack) };
        Self { size, stretch, lead, first_mark: PrimitiveId(triangles as u32) }
    }

    /// A wireframe has no faces to show against.
    pub fn for_wires(stage: &GeometryStage) -> Self {
        Self { size: stage.view.line_width, ..Self::NONE }
    }

    #[inline(always)]
    pub fn favoured(self, depth: f32) -> f32 {
        depth * self.stretch - self.lead
    }

    /// The pixels that a touch of the pen covers.
    #[inline(always)]
    fn nib(self, at: DVec2) -> PixelRect {
        // The added pixels keep the value positive, where the quick conversion rounds down.
        let corner = (at + (f64::from(self.size) + 1.0) / 2.0).as_ivec2() - self.size;
        PixelRect { left: corner.x, top: corner.y, right: corner.x + self.size, bottom: corner.y + self.size }
    }

    #[inline(always)]
    pub fn dot(self, at: ScreenPoint, primitive: PrimitiveId, opacity: Opacity, band: &mut Band) {
        let fragment = Fragment { depth: at.depth, primitive };
        for pixel in self.nib(widen(at).truncate()).intersection(band.rect).pixels() {
            let index = band.index(pixel);
            let stored = band.stored(index);
            let depth = if stored.primitive < self.first_mark { self.favoured(at.depth) } else { at.depth };
            let is_drawn_already = opacity == Opacity::Translucent && band.has_veil_of(index, primitive);
            if (Fragment { depth, primitive }).is_nearer_than(stored) && !is_drawn_already {
                band.insert(index, fragment, opacity);
            }
        }
    }
}

/// Points along a line, one in each column or row of pixels that it crosses.
fn along(from: ScreenPoint, to: ScreenPoint) -> impl Iterator<Item = ScreenPoint> {
    let (from, to) = (widen(from), widen(to));
    let axis = usize::from((to.y - from.y).abs() > (to.x - from.x).abs());
    let (from, to) = if from[axis] <= to[axis] { (from, to) } else { (to, from) };
    (from[axis] as i32..=to[axis] as i32).map(move |step| {
        let share = (f64::from(step) + 0.5 - from[axis]) / (to[axis] - from[axis]).max(f64::MIN_POSITIVE);
        let at = from.lerp(to, share.clamp(0.0, 1.0)).as_vec3();
        ScreenPoint { x: at.x, y: at.y, depth: at.z }
    })
}

/// The touches of the pen that draw a line, or a point if both ends are the same.
pub(super) fn touches(stage: &GeometryStage, ends: [Vec3; 2]) -> impl Iterator<Item = ScreenPoint> + use<> {
    // As a polygon, a line goes there and back, so the clipper leaves some corners twice.
    let outline = stage.visible_part(&ends, stage.view.rect());
    let ends = outline.first().map(|&from| (from, outline.iter().copied().find(|&to| to != from).unwrap_or(from)));
    ends.into_iter().flat_map(|(from, to)| along(from, to))
}

/// The fragment that a line or a point has at a pixel, if any.
pub(super) fn fragment_at(stage: &GeometryStage, primitive: PrimitiveId, pixel: Pixel) -> Option<Fragment> {
    let scene = stage.scene();
    let (ends, size) = match scene.primitive(primitive) {
        Primitive::Line(index) => (scene.positions_of(scene.lines.corners[index]), stage.view.line_width),
        Primitive::Point(index) => (scene.positions_of([scene.points.corners[index][0]; 2]), stage.dot_size()),
        Primitive::Triangle(_) => return None,
    };
    let (pen, offset) = (Pen::new(stage, size), stage.pose.offset(scene.run_of(primitive).object));
    let touch =
        touches(stage, ends.map(|end| end + offset)).find(|&at| pen.nib(widen(at).truncate()).contains(pixel))?;
    Some(Fragment { depth: touch.depth, primitive })
}

/// Draws the edges of a triangle's face, unless it is culled.
pub(super) fn outline(stage: &GeometryStage, triangle: PrimitiveId, treatment: Treatment, band: &mut Band) {
    if stage.culls_under(treatment, triangle.index()) {
        return;
    }
    let pen = Pen::for_wires(stage);
    for ends in stage.scene().edges(triangle.index()).map(|ends| ends.map(|end| end + treatment.offset)) {
        touches(stage, ends).for_each(|at| pen.dot(at, triangle, Opacity::Opaque, band));
    }
}
