//! Marks a model's defects on its picture, through whatever is in front of them.

use glam::DVec3;

use super::marks::Pen;
use crate::camera::View;
use crate::colour::{Rgb, mix};
use crate::geometry::{Pixel, PixelRect};
use crate::inspect::{Defect, DefectKind};
use crate::render::request::FrameRequest;
use crate::shade::Image;
use crate::visibility::VisibilityBuffer;

/// A hidden mark keeps this fraction of its brightness.
const HIDDEN_LIGHT: f32 = 0.36;
/// With more defects than this, their dots would cover the model.
const MOST_DEFECTS_DOTTED: usize = 300;
const MOST_DOTS_EACH: usize = 8;
/// A line is tested for being hidden in stretches of about this many pixels.
const STRETCH: f64 = 4.0;
const MOST_STRETCHES: f64 = 1000.0;

pub(crate) fn colour_of_defect(kind: DefectKind) -> Rgb {
    match kind {
        DefectKind::Hole => [255, 20, 40],
        DefectKind::NonManifoldEdge => [255, 40, 255],
        DefectKind::MisorientedEdge => [255, 120, 0],
        DefectKind::DegenerateFace => [0, 220, 255],
        DefectKind::DuplicateFace => [40, 110, 255],
        DefectKind::IntersectingFace => [160, 60, 255],
        DefectKind::InvertedShell => [20, 220, 60],
    }
}

/// A stretch of one of a defect's lines, or a dot on it.
#[derive(Clone, Copy)]
enum DefectMark {
    Line([DVec3; 2]),
    Dot(DVec3),
}

/// Marks defects on an image. A mark that lies behind the surface in the image's `buffer` is darker.
pub(crate) fn mark_defects(image: &mut Image, defects: &[Defect], request: &FrameRequest, buffer: &VisibilityBuffer) {
    let FrameRequest { view, pose, .. } = request;
    let pen = Pen::for_frame(request);
    let is_kept = |point: DVec3| pose.section.is_none_or(|section| section.height(point.as_vec3()) >= 0.0);
    // Hidden marks and the less serious kinds are drawn first, so that they cover no others.
    let mut in_sight = Vec::new();
    for defect in defects.iter().rev().filter(|defect| pose.shows(defect.object)) {
        let colour = colour_of_defect(defect.kind);
        let darker = mix([0; 3], colour, HIDDEN_LIGHT);
        for mark in marks_of(defect, defects.len(), request, pen).into_iter().filter(|mark| is_kept(mark.middle())) {
            if is_hidden(mark.middle(), view, buffer) {
                mark.draw(image, view, pen, darker);
            } else {
                in_sight.push((mark, colour));
            }
        }
    }
    for (mark, colour) in in_sight {
        mark.draw(image, view, pen, colour);
    }
}

/// Returns the marks of one defect. `count` is the number of defects that are marked in all.
fn marks_of(defect: &Defect, count: usize, request: &FrameRequest, pen: Pen) -> Vec<DefectMark> {
    let FrameRequest { view, pose, .. } = request;
    let offset = pose.offset(defect.object);
    let Some(pixels) = view.pixels_under(defect.bounds.shifted(offset), 1.0) else { return Vec::new() };
    let mut marks = Vec::new();
    for line in &defect.lines {
        marks.extend(stretches(line.map(|end| (end + offset).into()), view).map(DefectMark::Line));
    }
    if count <= MOST_DEFECTS_DOTTED && is_easily_missed(defect, pixels, view, pen) {
        let lines = defect.lines.iter().step_by(defect.lines.len() / MOST_DOTS_EACH + 1);
        marks.extend(lines.map(|&[from, to]| DefectMark::Dot((from.midpoint(to) + offset).into())));
    }
    marks
}

impl DefectMark {
    fn middle(self) -> DVec3 {
        match self {
            Self::Line([from, to]) => from.midpoint(to),
            Self::Dot(point) => point,
        }
    }

    fn draw(self, image: &mut Image, view: &View, pen: Pen, colour: Rgb) {
        match self {
            Self::Line(ends) => pen.line_in_scene(image, view, ends, colour),
            Self::Dot(point) => {
                if let Some(at) = view.project_in_picture(point) {
                    pen.dot(image, at, colour);
                }
            }
        }
    }
}

/// Returns whether a defect is tiny, or is a few short lines far apart. `pixels` are the pixels under its bounding box.
fn is_easily_missed(defect: &Defect, pixels: PixelRect, view: &View, pen: Pen) -> bool {
    let length: f64 = defect.lines.iter().map(|&[from, to]| from.as_dvec3().distance(to.into())).sum();
    let width = f64::from(pixels.width().max(pixels.height()));
    width.min(length / view.pixel_size_at(defect.point.into())) <= pen.marker_width()
}

fn stretches([from, to]: [DVec3; 2], view: &View) -> impl Iterator<Item = [DVec3; 2]> {
    let pixels = view.project(from).zip(view.project(to)).map_or(f64::INFINITY, |(from, to)| from.distance(to));
    let count = (pixels / STRETCH).ceil().clamp(1.0, MOST_STRETCHES);
    (0..count as u32).map(move |step| [step, step + 1].map(|step| from.lerp(to, f64::from(step) / count)))
}

/// A point on a slanted face is behind some of the pixels around it, so it is hidden only if it is behind them all.
fn is_hidden(point: DVec3, view: &View, buffer: &VisibilityBuffer) -> bool {
    let Some(at) = view.project_in_picture(point) else { return false };
    let distance = view.distance_to(point) - 2.0 * view.pixel_size_at(point);
    let is_nearer = |pixel| buffer.front(pixel).is_some_and(|front| view.distance_at(front.depth) < distance);
    PixelRect::around(Pixel::containing(at), 1).intersection(view.rect()).pixels().all(is_nearer)
}
