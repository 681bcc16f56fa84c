//! Changes to a pose: hiding, moving and cutting. An object is always taken with all that is below it.

use glam::{DVec3, Vec3};

use crate::app::model::step::Step;
use crate::geometry::Side;
use crate::scene::{ObjectId, Pose, Scene, Section};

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
}

pub(super) fn shift(pose: &mut Pose, scene: &Scene, root: ObjectId, by: Vec3) {
    for object in scene.subtree(root) {
        *pose.moved.entry(object).or_default() += by;
    }
}

pub(super) fn put_back(pose: &mut Pose, scene: &Scene, root: ObjectId) {
    pose.moved.retain(|&object, _| !scene.is_within(object, root));
}

/// Across x, y and z in turn, and then none. The half that is towards the eye goes, so that the cut can be seen.
pub(super) fn next_section(pose: &Pose, scene: &Scene, forward: DVec3) -> Option<Section> {
    let axis = pose.section.map_or(0, |section| section.axis + 1);
    if axis == 3 {
        return None;
    }
    let keeps = if forward[axis] > 0.0 { Side::Front } else { Side::Back };
    Some(Section { axis, at: scene.bulk.centre()[axis], keeps })
}

pub(super) fn flipped_section(pose: &Pose) -> Option<Section> {
    let section = pose.section?;
    Some(Section { keeps: section.keeps.opposite(), ..section })
}

pub(super) fn slid_section(pose: &Pose, scene: &Scene, step: Step) -> Option<Section> {
    let section = pose.section?;
    let axis = section.axis;
    let bounds = pose.bounds(scene);
    let at = section.at + scene.bulk.size()[axis] * step.sign() as f32 / SECTION_STEPS;
    Some(Section { at: at.clamp(bounds.min[axis], bounds.max[axis]), ..section })
}
