//! Marks for a method at work: Warnock's squares, and whatever the present step of slow motion is about.

use glam::dvec2;

use crate::app::jobs::PictureJob;
use crate::app::model::Lab;
use crate::app::paint::palette;
use crate::colour::Rgb;
use crate::geometry::{Pixel, PixelRect};
use crate::render::overlay::{Pen, marks};
use crate::shade::Image;
use crate::visibility::{Event, Face, RecordedStep, Trace};

/// In pixels. The lines of smaller squares would cover the whole picture.
const SMALLEST_SQUARE_SHOWN: i32 = 7;
const QUADTREE_TINT: f32 = 0.55;

pub(super) fn mark_work(image: &mut Image, picture: &PictureJob, lab: &Lab) {
    let trace = &picture.drawn.frame.trace;
    let step = picture.steps.and_then(|played| step_in_progress(trace, played));
    if lab.options().shows_quadtree {
        let areas_divided = match step {
            Some(step) => step.areas_divided,
            None if picture.steps == Some(0) => 0,
            None => trace.quadtree.len(),
        };
        for &area in trace.quadtree.iter().take(areas_divided) {
            mark_division(image, area);
        }
    }
    if let Some(step) = step {
        mark_event(image, &step.event);
    }
}

/// A finished frame is left unmarked.
fn step_in_progress(trace: &Trace, played: usize) -> Option<&RecordedStep> {
    let steps = trace.steps().filter(|steps| played < steps.len())?;
    steps[..played].last()
}

fn mark_division(image: &mut Image, area: PixelRect) {
    if area.width().min(area.height()) < SMALLEST_SQUARE_SHOWN {
        return;
    }
    let [.., last_quarter] = area.quarters();
    for x in area.columns() {
        marks::tint(image, Pixel { x, y: last_quarter.top }, palette::QUADTREE, QUADTREE_TINT);
    }
    for y in area.rows() {
        marks::tint(image, Pixel { x: last_quarter.left, y }, palette::QUADTREE, QUADTREE_TINT);
    }
}

fn mark_event(image: &mut Image, event: &Event) {
    match event {
        Event::Kept { face, .. }
        | Event::Hidden { face, .. }
        | Event::PaintedFarthest { face, .. }
        | Event::PaintedAfterTests { face } => outline_face(image, face, palette::SELECTED),
        Event::Swapped { face, with: other } | Event::Split { face, by: other } => {
            outline_face(image, face, palette::SELECTED);
            outline_face(image, other, palette::MARKER);
        }
        Event::RowScanned { y, edges, .. } => mark_scan_line(image, *y, edges),
        Event::AreaExamined { area, .. } => marks::outline(image, *area, palette::SELECTED),
        Event::RayCast { pixel, .. } => Pen::OnePixel.crosshair(image, pixel.centre(), palette::SELECTED),
        _ => {}
    }
}

fn outline_face(image: &mut Image, face: &Face, colour: Rgb) {
    let [a, b, c] = face.corners.map(|corner| dvec2(corner.x.into(), corner.y.into()));
    for (from, to) in [(a, b), (b, c), (c, a)] {
        Pen::OnePixel.line(image, from, to, colour);
    }
}

/// Just under the row, so that the row itself can be seen. Each active edge gets a tick.
fn mark_scan_line(image: &mut Image, row: i32, edges: &[i32]) {
    let y = row + 1;
    for x in image.rect().columns() {
        marks::plot(image, Pixel { x, y }, palette::SELECTED);
    }
    // An edge in the first column is only where a polygon comes into the picture.
    for &x in edges.iter().filter(|&&x| x > 0) {
        marks::plot(image, Pixel { x, y }, palette::MARKER);
        marks::plot(image, Pixel { x, y: y + 1 }, palette::MARKER);
    }
}
