//! The marks for what the user has chosen: an object, a section, a defect, a point and a tape.

use glam::DVec3;

use super::State;
use crate::app::model::document::{Document, Selection, ShownFrame};
use crate::compose::{Mark, palette};
use crate::geometry::Aabb;
use crate::pick::Feature;
use crate::scene::{Pose, Scene};

/// Each corner mark covers this fraction of a side of the section's plane.
const CORNER: f64 = 0.08;

impl State {
    /// Returns the marks in the order in which they are drawn.
    pub fn marks(&self, shown: ShownFrame) -> Vec<Mark> {
        let Some(document) = self.document() else { return Vec::new() };
        let pose = &shown.request.pose;
        let mut marks = Vec::from_iter(bounds_of_unseen_selection(document, shown).map(Mark::Box));
        marks.extend(corners_of_section(pose, document.scene()));
        if let Some(defect) = document.defects.chosen().filter(|_| shown.picture.job.overlays.defects.is_some()) {
            marks.push(Mark::Brackets(defect.bounds.shifted(pose.offset(defect.object))));
        }
        marks.extend(picked_points(&document.selection));
        marks.extend(self.navigation.crosshair().map(|point| Mark::Crosshair(point.0)));
        if self.screen.shows_gizmo || document.pose.section.is_some() {
            marks.push(Mark::Axes);
        }
        marks
    }
}

/// Returns the bounding box of a selected object that does not show at all, to draw in place of its outline.
fn bounds_of_unseen_selection(document: &Document, shown: ShownFrame) -> Option<Aabb> {
    let selected = shown.picture.job.overlays.selected.filter(|_| !shown.picture.selection_shows)?;
    let scene = document.scene();
    let unhidden = scene.subtree(selected).filter(|&object| document.pose.shows(object));
    let bounds = unhidden.map(|object| shown.request.pose.bounds_of(scene, object)).reduce(Aabb::union)?;
    if bounds.is_empty() { None } else { Some(bounds) }
}

/// Marks only the corners of the section's plane, so that nothing covers the cut.
fn corners_of_section(pose: &Pose, scene: &Scene) -> Vec<Mark> {
    let Some(section) = pose.section else { return Vec::new() };
    let mut cut = pose.bounds_shown(scene, scene.object_ids());
    cut.min[section.axis] = section.at;
    cut.max[section.axis] = section.at;
    let mut marks = Vec::new();
    for [from, to] in cut.edges().map(|ends| ends.map(DVec3::from)) {
        for ends in [[from, from.lerp(to, CORNER)], [to, to.lerp(from, CORNER)]] {
            marks.push(Mark::Line { ends, colour: palette::AXES[section.axis] });
        }
    }
    marks
}

/// Marks the picked point, or else the tape with what it has snapped to.
fn picked_points(selection: &Selection) -> Vec<Mark> {
    let Some(tape) = selection.tape.as_ref() else {
        return Vec::from_iter(selection.point().map(|at| Mark::Point { at, colour: palette::MARKER }));
    };
    let ends = match selection.reading() {
        Some(reading) => reading.ends.to_vec(),
        None => Vec::from_iter(tape.start),
    };
    let mut marks = Vec::new();
    for snap in ends.iter().chain(&tape.aimed) {
        if let Feature::Edge { ends } = snap.feature {
            marks.push(Mark::Line { ends, colour: palette::SNAPPED });
        }
    }
    if let [start, end] = ends[..] {
        marks.push(Mark::Line { ends: [start.point, end.point], colour: palette::MARKER });
    }
    for snap in tape.aimed.iter().chain(&ends) {
        let colour = if matches!(snap.feature, Feature::Face { .. }) { palette::MARKER } else { palette::SNAPPED };
        marks.push(Mark::Point { at: snap.point, colour });
    }
    marks
}
