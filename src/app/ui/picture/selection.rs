//! Marks for what the user has chosen: an object, a point, a tape and a section.

use glam::DVec3;

use crate::app::model::{Document, Selection, ShownFrame};
use crate::app::paint::palette;
use crate::geometry::Aabb;
use crate::pick::Feature;
use crate::scene::{Defect, ObjectId, Scene};
use crate::shade::Image;

/// As a fraction of a side of the section's plane.
const CORNER: f64 = 0.08;

/// A selected object that nothing shows of gets its box, in place of an outline.
pub(super) fn mark_hidden_object(image: &mut Image, document: &Document, shown: ShownFrame) {
    if let Some(selected) = shown.picture.job.selected
        && !shown.picture.selection_shows
        && let Some(bounds) = bounds_of(selected, document, shown)
    {
        shown.medium().pen().box_in_scene(image, shown.view(), bounds, palette::SELECTED);
    }
}

/// Of an object and all below it that is not hidden.
fn bounds_of(root: ObjectId, document: &Document, shown: ShownFrame) -> Option<Aabb> {
    let scene = document.scene();
    let unhidden = scene.subtree(root).filter(|&object| document.pose().shows(object));
    let bounds = unhidden.map(|object| shown.request.pose.bounds_of(scene, object)).reduce(Aabb::union)?;
    if bounds.is_empty() { None } else { Some(bounds) }
}

/// Brackets at the corners of its image, which leave it in view.
pub(super) fn mark_chosen_defect(image: &mut Image, defect: &Defect, shown: ShownFrame) {
    let (view, pen) = (shown.view(), shown.medium().pen());
    let bounds = defect.bounds.shifted(shown.request.pose.offset(defect.object));
    if let Some(pixels) = view.pixels_under(bounds, pen.marker_width()) {
        pen.brackets(image, pixels, palette::SELECTED);
    }
}

/// Only the corners of its plane, which leaves the cut to be looked at.
pub(super) fn mark_section(image: &mut Image, scene: &Scene, shown: ShownFrame) {
    let pose = &shown.request.pose;
    let Some(section) = pose.section else { return };
    let mut cut = pose.bounds_shown(scene, scene.object_ids());
    cut.min[section.axis] = section.at;
    cut.max[section.axis] = section.at;
    for [from, to] in cut.edges().map(|ends| ends.map(DVec3::from)) {
        for ends in [[from, from.lerp(to, CORNER)], [to, to.lerp(from, CORNER)]] {
            shown.medium().pen().line_in_scene(image, shown.view(), ends, palette::AXES[section.axis]);
        }
    }
}

/// The picked point, or else the tape with what it has snapped to.
pub(super) fn mark_points(image: &mut Image, selection: &Selection, shown: ShownFrame) {
    let view = shown.view();
    let pen = shown.medium().pen();
    let Some(tape) = selection.tape() else {
        if let Some(at) = selection.position_in(view) {
            pen.marker(image, at, palette::MARKER);
        }
        return;
    };
    let ends = match selection.reading() {
        Some(reading) => reading.ends.to_vec(),
        None => Vec::from_iter(tape.start),
    };
    for snap in ends.iter().chain(&tape.aimed) {
        if let Feature::Edge { ends } = snap.feature {
            pen.line_in_scene(image, view, ends, palette::SNAPPED);
        }
    }
    if let [start, end] = ends[..] {
        pen.line_in_scene(image, view, [start.point, end.point], palette::MARKER);
    }
    for snap in tape.aimed.iter().chain(&ends) {
        let colour = if matches!(snap.feature, Feature::Face { .. }) { palette::MARKER } else { palette::SNAPPED };
        if let Some(at) = view.project_in_picture(snap.point) {
            pen.marker(image, at, colour);
        }
    }
}
