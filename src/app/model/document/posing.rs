//! Changes to a pose: hiding, moving and cutting. Each change to an object applies to its descendants too.

use glam::{DVec3, Vec3};

use crate::app::model::step::Step;
use crate::data::ObjectId;
use crate::geometry::{Aabb, Side};
use crate::inspect::Defect;
use crate::scene::{Pose, Scene, Section};

/// How many presses take the section from one end of the model to the other.
const SECTION_STEPS: f32 = 50.0;

pub(super) fn is_wholly_hidden(pose: &Pose, scene: &Scene, root: ObjectId) -> bool {
    scene.subtree(root).all(|object| !pose.shows(object))
}

pub(super) fn hide(pose: &mut Pose, scene: &Scene, root: ObjectId) {
    pose.hidden.extend(scene.subtree(root));
}

pub(super) fn show(pose: &mut Pose, scene: &Scene, root: ObjectId) {
    pose.hidden.retain(|&object| !scene.is_within(object, root));
}

pub(super) fn isolate(pose: &mut Pose, scene: &Scene, root: ObjectId) {
    pose.hidden = scene.object_ids().filter(|&object| !scene.is_within(object, root)).collect();
    for patch in scene.patches_within(root) {
        pose.hidden.remove(&patch);
    }
}

/// Undoes the hiding or the section that keeps a defect out of sight. An isolation moves to the defect's object.
pub(super) fn reveal(pose: &mut Pose, scene: &Scene, defect: &Defect) {
    if !pose.shows(defect.object) && 2 * pose.hidden.len() >= scene.objects.len() {
        isolate(pose, scene, defect.object);
    }
    pose.hidden.remove(&defect.object);
    let point = defect.point + pose.offset(defect.object);
    pose.section.take_if(|section| section.height(point) < 0.0);
}

pub(super) fn shift(pose: &mut Pose, scene: &Scene, root: ObjectId, by: Vec3) {
    for object in scene.subtree(root) {
        *pose.moved.entry(object).or_default() += by;
    }
}

pub(super) fn put_back(pose: &mut Pose, scene: &Scene, root: ObjectId) {
    pose.moved.retain(|&object, _| !scene.is_within(object, root));
}

/// Cycles through the axis that most faces the eye, then the other two, and then no section.
pub(super) fn next_section_axis(pose: &Pose, forward: DVec3) -> Option<usize> {
    let first = forward.abs().max_position();
    match pose.section {
        None => Some(first),
        Some(section) => Some((section.axis + 1) % 3).filter(|&next| next != first),
    }
}

/// Cuts through the middle of a box, and removes the half that is towards the eye, so that the cut can be seen.
pub(super) fn section_across(axis: usize, bounds: Aabb, forward: DVec3) -> Section {
    let keeps = if forward[axis] > 0.0 { Side::Front } else { Side::Back };
    Section { axis, at: bounds.centre()[axis], keeps }
}

pub(super) fn flipped_section(pose: &Pose) -> Option<Section> {
    let section = pose.section?;
    Some(Section { keeps: section.keeps.opposite(), ..section })
}

/// Moves the section by one step. The steps are finer in a close view.
pub(super) fn slid_section(pose: &Pose, scene: &Scene, step: Step, view_height: f64) -> Option<Section> {
    let section = pose.section?;
    let axis = section.axis;
    let bounds = pose.bounds(scene);
    let span = pose.bounds_shown(scene, scene.object_ids()).size()[axis].min(view_height as f32);
    let at = section.at + span * step.sign() as f32 / SECTION_STEPS;
    Some(Section { at: at.clamp(bounds.min[axis], bounds.max[axis]), ..section })
}
