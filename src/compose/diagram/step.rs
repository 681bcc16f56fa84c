//! Marks for a method at work: Warnock's squares, and whatever the present step of slow motion is about.

use glam::{DVec2, DVec3};

use super::names::{Names, own_colour};
use super::scan_line::ScanLine;
use crate::camera::View;
use crate::colour::Rgb;
use crate::compose::palette::MarkColours;
use crate::compose::pane::Pane;
use crate::geometry::{Pixel, PixelRect};
use crate::raster::GeometryStage;
use crate::render::Frame;
use crate::render::overlay::{Pen, marks};
use crate::scene::Scene;
use crate::shade::Image;
use crate::visibility::{
    BoxOutcome, EnteredBox, Event, Outlines, PieceId, RayPath, RecordedStep, ScreenPiece, VisibilityBuffer,
};

/// A square of fewer pixels across is not drawn, because such lines would cover the whole picture.
const SMALLEST_SQUARE_SHOWN: i32 = 7;
const QUADTREE: Rgb = [90, 100, 120];
const QUADTREE_TINT: f32 = 0.55;
/// The colour of what is still to be drawn is divided by this.
const UNDRAWN_DARKENING: u8 = 3;
const BOX_TINT: f32 = 0.4;
/// In a picture with fewer rows, the twelve edges of a box would be illegible.
const FEWEST_ROWS_FOR_BOXES: i32 = 64;
/// A piece that is fewer than this many marker widths across gets no name, because the name would hide it.
const SMALLEST_NAMED: f64 = 3.0;

/// A finished frame, and how far its slow motion has been played.
#[derive(Clone, Copy)]
pub(crate) struct Moment<'a> {
    pub whole: &'a Frame,
    /// The number of steps played, or `None` outside slow motion.
    pub played: Option<usize>,
}

impl<'a> Moment<'a> {
    /// Returns all the recorded steps, or none outside slow motion.
    pub fn steps(self) -> &'a [RecordedStep] {
        self.whole.trace.steps().filter(|_| self.played.is_some()).unwrap_or_default()
    }

    pub fn steps_played(self) -> &'a [RecordedStep] {
        &self.steps()[..self.played.unwrap_or(0).min(self.steps().len())]
    }

    pub fn is_finished(self) -> bool {
        self.steps_played().len() == self.steps().len()
    }

    /// Returns the ray that the last step cast, if it cast one.
    pub fn ray(self, stage: &GeometryStage) -> Option<RayPath> {
        let Event::RayCast { pixel, .. } = self.steps_played().last()?.event else { return None };
        Some(RayPath::through(pixel, stage))
    }

    pub fn mark_quadtree(self, image: &mut Image) {
        let divided = &self.whole.trace.quadtree;
        let so_far = self.steps_played().last().map_or(0, |step| step.areas_divided);
        for &area in if self.is_finished() { divided } else { &divided[..so_far] } {
            mark_division(image, area);
        }
    }

    /// Shows faintly what is still to be drawn. `drawn` is the buffer at this moment.
    pub fn hint_at_undrawn(self, image: &mut Image, drawn: &VisibilityBuffer) {
        for (pixel, _) in self.whole.buffer.covered().filter(|&(pixel, _)| drawn.front(pixel).is_none()) {
            let [red, green, blue, _] = self.whole.image.get(pixel).unwrap_or_default();
            marks::plot(image, pixel, [red, green, blue].map(|channel| channel / UNDRAWN_DARKENING));
        }
    }

    /// Returns the number of steps that reach the same polygon in another recording of the view, at another size.
    pub fn same_in(self, other: &Frame) -> Option<usize> {
        let others = other.trace.steps()?;
        if self.is_finished() {
            return Some(others.len());
        }
        let Some(step) = self.steps_played().last() else { return Some(0) };
        if others.len() == self.steps().len() {
            return self.played;
        }
        let polygon = polygon_drawn_in(step)?;
        Some(others.iter().position(|other| polygon_drawn_in(other) == Some(polygon))? + 1)
    }

    /// Marks what the last step was about, unless the frame is finished. `ray` comes from [`Self::ray`].
    pub fn mark_step(self, pane: &mut Pane, ray: Option<&RayPath>, stage: &GeometryStage, pen: Pen) {
        let Some(step) = self.steps_played().last().filter(|_| !self.is_finished()) else { return };
        let colours = MarkColours::against(&self.whole.image);
        let marker = PieceMarker { scene: stage.scene(), pen };
        match &step.event {
            Event::Kept { face, .. } | Event::Hidden { face, .. } | Event::PaintedFarthest { face, .. } => {
                pen.polygon(&mut pane.image, &face.outline(), colours.first);
            }
            Event::PaintedAfterTests { piece } => marker.mark(pane, piece, colours.first),
            Event::Swapped { piece, with } => {
                marker.mark(pane, with, colours.second);
                marker.mark(pane, piece, colours.first);
            }
            Event::Split { by, halves, .. } => {
                marker.outline(pane, by, colours.second);
                for half in halves.iter() {
                    marker.mark(pane, half, colours.third);
                }
                marker.name(pane, by);
                if let Some([from, to]) = cut_line(halves, pen) {
                    pane.draw_lines(|image| pen.line(image, from, to, colours.first));
                }
            }
            Event::CutAway { from, by, left, .. } => {
                marker.mark(pane, by, colours.second);
                marker.mark_pieces(pane, *from, left, colours.first);
            }
            Event::PiecesDrawn { whole, pieces } if pieces.count == 0 => marker.mark(pane, whole, colours.first),
            Event::PiecesDrawn { whole, pieces } => marker.mark_pieces(pane, whole.id, pieces, colours.first),
            Event::RowScanned { y, edges, .. } => {
                let line = ScanLine { y: *y, edges, buffer: &self.whole.buffer, scene: stage.scene() };
                line.mark(&mut pane.image, pen, colours);
            }
            Event::AreaExamined { area, .. } => frame_area(&mut pane.image, *area, colours.first),
            Event::RayCast { pixel, .. } => {
                if let Some(path) = ray {
                    mark_boxes(&mut pane.image, path, stage.view, pen, colours);
                }
                pen.crosshair(&mut pane.image, pixel.centre(), colours.first);
            }
            _ => {}
        }
    }
}

fn polygon_drawn_in(step: &RecordedStep) -> Option<PieceId> {
    match &step.event {
        Event::Kept { face, .. } | Event::Hidden { face, .. } | Event::PaintedFarthest { face, .. } => {
            Some(PieceId::whole(face.primitive))
        }
        Event::PaintedAfterTests { piece } | Event::PiecesDrawn { whole: piece, .. } => Some(piece.id),
        Event::NodePainted { first, .. } => Some(*first),
        _ => None,
    }
}

/// Draws a frame just outside an area, so that a small area is not hidden by it.
fn frame_area(image: &mut Image, area: PixelRect, colour: Rgb) {
    let around = PixelRect { left: area.left - 1, top: area.top - 1, right: area.right + 1, bottom: area.bottom + 1 };
    marks::outline(image, around.intersection(image.rect()), colour);
}

fn mark_division(image: &mut Image, area: PixelRect) {
    if area.width().min(area.height()) < SMALLEST_SQUARE_SHOWN {
        return;
    }
    let [.., last_quarter] = area.quarters();
    for x in area.columns() {
        marks::tint(image, Pixel { x, y: last_quarter.top }, QUADTREE, QUADTREE_TINT);
    }
    for y in area.rows() {
        marks::tint(image, Pixel { x: last_quarter.left, y }, QUADTREE, QUADTREE_TINT);
    }
}

#[derive(Clone, Copy)]
struct PieceMarker<'a> {
    scene: &'a Scene,
    pen: Pen,
}

impl PieceMarker<'_> {
    fn mark(self, pane: &mut Pane, piece: &ScreenPiece, colour: Rgb) {
        self.outline(pane, piece, colour);
        self.name(pane, piece);
    }

    /// Outlines the pieces that are left of a triangle, and names the newest.
    fn mark_pieces(self, pane: &mut Pane, id: PieceId, pieces: &Outlines, colour: Rgb) {
        pane.draw_lines(|image| {
            for outline in &pieces.kept {
                self.pen.polygon(image, outline, colour);
            }
        });
        if let Some(outline) = pieces.kept.first() {
            self.name(pane, &ScreenPiece { id, outline: outline.clone() });
        }
    }

    /// A named polygon is outlined in its own colour, so that one called "red" is outlined in red.
    fn outline(self, pane: &mut Pane, piece: &ScreenPiece, colour: Rgb) {
        let is_known_by_name = Names::of(self.scene).are_of_objects();
        let colour = if is_known_by_name { own_colour(piece.id.primitive, self.scene) } else { colour };
        pane.draw_lines(|image| self.pen.polygon(image, &piece.outline, colour));
    }

    fn name(self, pane: &mut Pane, ScreenPiece { id, outline }: &ScreenPiece) {
        let middle = outline.iter().sum::<DVec2>() / outline.len() as f64;
        let is_large =
            outline.iter().any(|corner| 2.0 * corner.distance(middle) > SMALLEST_NAMED * self.pen.marker_width());
        if is_large {
            pane.label(middle, Names::of(self.scene).piece(*id), own_colour(id.primitive, self.scene));
        }
    }
}

/// Returns a line through the two corners that the halves share, and a little way beyond each.
fn cut_line([back, front]: &[ScreenPiece; 2], pen: Pen) -> Option<[DVec2; 2]> {
    let mut shared =
        back.outline.iter().filter(|corner| front.outline.iter().any(|other| other.distance(**corner) < 1e-6));
    let (&from, &to) = shared.next().zip(shared.next())?;
    let beyond = (to - from).normalize_or_zero() * 1.5 * pen.marker_width();
    Some([from - beyond, to + beyond])
}

/// Outlines the BVH boxes that a ray looked into. Among big pixels, only the boxes of objects and leaves are drawn.
fn mark_boxes(image: &mut Image, path: &RayPath, view: &View, pen: Pen, colours: MarkColours) {
    for EnteredBox { bounds, object, outcome, .. } in path.boxes.iter().filter(|entered| entered.level > 0) {
        let colour = match outcome {
            BoxOutcome::Skipped => continue,
            BoxOutcome::Opened | BoxOutcome::Missed if pen == Pen::OnePixel && object.is_none() => continue,
            BoxOutcome::Opened | BoxOutcome::Missed => colours.third,
            BoxOutcome::Tested { .. } => colours.second,
        };
        if view.height >= FEWEST_ROWS_FOR_BOXES {
            pen.box_in_scene(image, view, *bounds, colour);
        } else if let Some(rect) = view.pixels_under(*bounds, 1.0) {
            for pixel in marks::border(rect) {
                marks::tint(image, pixel, colour, BOX_TINT);
            }
        }
    }
}

/// Draws a ray from the eye to its hit, as the view from outside sees it.
pub(crate) fn mark_ray_from_outside(image: &mut Image, path: &RayPath, view: &View, pen: Pen) {
    let Some(distance) = path.hit else { return };
    let colours = MarkColours::against(image);
    mark_boxes(image, path, view, pen, colours);
    let ends: [DVec3; 2] = [path.ray.origin, path.ray.at(distance)];
    pen.line_in_scene(image, view, ends, colours.first);
}
