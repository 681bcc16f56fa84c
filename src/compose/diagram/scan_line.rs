//! Marks the row that the scan-line method has just filled. No mark lies on the row's spans.

use glam::dvec2;

use super::names::{Names, own_colour};
use crate::colour::Rgb;
use crate::compose::palette::MarkColours;
use crate::geometry::Pixel;
use crate::render::overlay::{Pen, marks};
use crate::scene::Scene;
use crate::shade::Image;
use crate::visibility::{ActiveEdge, VisibilityBuffer};

/// The earlier rows are darkened by this fraction, so that the present row's spans stand out.
const FADING: f32 = 0.7;
const LINE: Rgb = [95; 3];

pub(super) struct ScanLine<'a> {
    pub y: i32,
    pub edges: &'a [ActiveEdge],
    /// The buffer of the finished frame.
    pub buffer: &'a VisibilityBuffer,
    pub scene: &'a Scene,
}

impl ScanLine<'_> {
    pub fn mark(&self, image: &mut Image, pen: Pen, colours: MarkColours) {
        for (pixel, _) in self.buffer.covered().filter(|(pixel, _)| pixel.y < self.y) {
            marks::tint(image, pixel, [0; 3], FADING);
        }
        self.draw_between_spans(image, pen);
        self.draw_ticks(image, pen, colours);
    }

    /// Draws the line where the row is empty. It stops short of each span.
    fn draw_between_spans(&self, image: &mut Image, pen: Pen) {
        let is_empty = |pixel: &Pixel| self.buffer.front(*pixel).is_none();
        let row: Vec<_> = image.rect().columns().map(|x| Pixel { x, y: self.y }).collect();
        let gap = dvec2(pen.marker_width() / 3.0, 0.0);
        for run in row.chunk_by(|one, next| is_empty(one) == is_empty(next)).filter(|run| is_empty(&run[0])) {
            let from = run[0].centre() + gap;
            let to = run[run.len() - 1].centre() - gap;
            if from.x < to.x {
                pen.line(image, from, to, LINE);
            }
        }
    }

    /// Draws a tick under each active edge. A named polygon's ticks have its own colour, as in the list of edges.
    fn draw_ticks(&self, image: &mut Image, pen: Pen, colours: MarkColours) {
        let are_named = Names::of(self.scene).are_of_objects();
        let third = dvec2(0.0, pen.marker_width() / 3.0);
        // An edge in the first column only marks where a polygon enters the picture.
        for edge in self.edges.iter().filter(|edge| edge.x > 0) {
            let colour = if are_named { own_colour(edge.primitive, self.scene) } else { colours.first };
            let crossing = Pixel { x: edge.x, y: self.y }.centre();
            pen.line(image, crossing + 2.0 * third, crossing + 4.0 * third, colour);
        }
    }
}
