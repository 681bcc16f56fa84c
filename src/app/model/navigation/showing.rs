//! Cameras that show what the user has asked to see: a defect, or the open side of a section.

use glam::DVec3;

use crate::camera::Camera;
use crate::inspect::Defect;
use crate::scene::{Pose, Scene, Section};

/// The view holds so many times a defect's width, as far as that lies between these shares of its object.
const ROOM_AROUND_A_DEFECT: f64 = 2.5;
const SHARE_OF_THE_OBJECT: [f64; 2] = [0.2, 0.5];
const LEAST_ROOM: f64 = 1.4;
/// A defect whose normal is shorter has no side that is better to look from.
const SHORTEST_NORMAL: f64 = 0.2;
/// How far a view from straight ahead is turned towards the last one, so that it has some depth.
const SLANT: f64 = 0.3;
/// Of the angle between the line of sight and a section's plane: below which the camera is turned, and to what.
const LEAST_SINE: f64 = 0.25;
const GOOD_SINE: f64 = 0.6;

pub(super) fn on_defect(camera: Camera, defect: &Defect, scene: &Scene, pose: &Pose, aspect: f64) -> Camera {
    let bounds = defect.bounds.shifted(pose.offset(defect.object));
    let object = pose.bounds_of(scene, defect.object);
    let centre = bounds.centre().as_dvec3();
    let backwards = -camera.basis().forward;
    let normal = defect.normal.as_dvec3();
    let outwards = (centre - object.centre().as_dvec3()) / object.radius();
    let best = [normal, outwards].into_iter().find(|direction| direction.length() > SHORTEST_NORMAL);
    let direction = (best.map_or(backwards, DVec3::normalize) + backwards * SLANT).normalize();

    let [least, most] = SHARE_OF_THE_OBJECT.map(|share| share * object.radius());
    let radius = (bounds.radius() * ROOM_AROUND_A_DEFECT).clamp(least, most).max(bounds.radius() * LEAST_ROOM);
    let radius = if radius > 0.0 { radius } else { scene.radius() };
    let fitting = radius / (camera.tan_half_fov() * aspect.min(1.0));
    // From within the model nothing could be made out.
    let model = pose.bounds_shown(scene, scene.object_ids());
    let far_corner = DVec3::select(direction.cmpgt(DVec3::ZERO), model.max.into(), model.min.into());
    let way_out = ((far_corner - centre).abs() / direction.abs().max(DVec3::splat(1e-9))).min_element();
    let target = scene.origin + centre;
    Camera { eye: target + direction * fitting.max(way_out + radius / 2.0), target, ..camera }
}

/// It stays as it is if the cut can be seen. Otherwise it goes round its target to the open side.
pub(super) fn facing_section(camera: Camera, section: Section) -> Camera {
    let open_side = section.plane().normal;
    let backwards = -camera.basis().forward;
    let sine = backwards.dot(open_side);
    if sine >= LEAST_SINE {
        return camera;
    }
    let sine = if sine < -LEAST_SINE { -sine } else { GOOD_SINE };
    let along_plane = backwards.reject_from_normalized(open_side).normalize_or_zero();
    let direction = open_side * sine + along_plane * (1.0 - sine * sine).max(0.0).sqrt();
    Camera { eye: camera.target + direction * camera.distance(), ..camera }
}
