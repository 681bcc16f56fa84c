//! Chooses the first view of a model.

use glam::{DVec2, DVec3};

use super::{Camera, Fit, Projection, Viewpoint};
use crate::data::Sides;
use crate::geometry::triangle_normal;
use crate::scene::{FLAT_SITE_THICKNESS, Pose, Scene};

/// A larger mesh is sampled evenly.
const MOST_TRIANGLES_SAMPLED: usize = 20_000;

/// The user's choices for the first view. Whatever is not given follows from the scene.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Framing {
    pub eye: Option<DVec3>,
    pub target: Option<DVec3>,
    pub up: Option<DVec3>,
    /// The direction of the eye if `eye` is not given, in degrees to the right of the front view and above it.
    pub side: Option<DVec2>,
    pub fit: Fit,
    /// How far to back away from a model that will turn, from 0 to 1. At 1 it stays in the picture from every side.
    pub room_to_turn: Option<f64>,
    pub fov: Option<f64>,
    pub projection: Projection,
    pub near: Option<f64>,
    pub far: Option<f64>,
}

impl Framing {
    /// Returns the first camera for a view whose width over height is `aspect`. By default it is a fitted three-quarter
    /// view.
    pub fn camera(&self, scene: &Scene, pose: &Pose, aspect: f64) -> Camera {
        let mut camera = self.camera_at_origin(scene);
        if let Some(eye) = self.eye {
            camera.eye = eye;
            camera.target = self.target.unwrap_or_else(|| default_target(scene, eye));
            return camera;
        }
        if let Some(degrees) = self.side {
            camera.look_from(Viewpoint::Front);
            camera.orbit(degrees.x, degrees.y);
        } else {
            camera.look_from(Viewpoint::ThreeQuarter);
            look_down_on_ground(&mut camera, scene);
            avoid_flat_side(&mut camera, scene);
            avoid_culled_side(&mut camera, scene);
        }
        camera.fit(scene, pose, aspect, self.fit, |_| true);
        let target = self.target.unwrap_or(camera.target);
        camera.shift(target - camera.target);
        if let Some(share) = self.room_to_turn {
            let framed = if self.fit == Fit::Bulk && scene.has_outliers() { scene.bulk } else { pose.bounds(scene) };
            camera.shift(self.target.unwrap_or(scene.to_file_space(framed.centre())) - camera.target);
            let farther = camera.distance_to_turn_at(scene, pose, aspect, self.fit) / camera.distance() - 1.0;
            camera.zoom(1.0 / (1.0 + share * farther));
        }
        camera
    }

    /// Returns true if [`Self::camera`] frames less than everything that is shown.
    pub fn leaves_out_outliers(&self, scene: &Scene, pose: &Pose) -> bool {
        if self.eye.is_some() || self.fit == Fit::All || !scene.has_outliers() {
            return false;
        }
        let mut shown = scene.drawn_objects().filter(|&object| pose.shows(object));
        shown.any(|object| !scene.bulk.encloses(scene.object(object).bounds))
    }

    /// Returns a camera with all the requested settings except its position.
    fn camera_at_origin(&self, scene: &Scene) -> Camera {
        let up = self.up.unwrap_or(scene.up);
        let usual = Camera::new([0.0, 0.0, 1.0], [0.0; 3], up.into());
        let fov = self.fov.unwrap_or(usual.fov);
        Camera { fov, projection: self.projection, near: self.near, far: self.far, ..usual }
    }
}

/// Returns the scene's centre, unless the eye is there.
fn default_target(scene: &Scene, eye: DVec3) -> DVec3 {
    let centre = scene.to_file_space(scene.bulk.centre());
    if centre == eye { eye + DVec3::X * scene.radius() } else { centre }
}

/// Raises the eye over a flat scan. From the usual height, a lidar's rings on the ground would run together.
fn look_down_on_ground(camera: &mut Camera, scene: &Scene) {
    const DEGREES_HIGHER: f64 = 20.0;

    let size = scene.bulk.size().as_dvec3();
    let is_flat = size.dot(camera.up.abs()) < FLAT_SITE_THICKNESS * size.max_element();
    if scene.core.is_some() && is_flat {
        camera.orbit(0.0, DEGREES_HIGHER);
    }
}

/// Looks from behind if a part turns a flat side to the camera, because that would show as a blank outline.
fn avoid_flat_side(camera: &mut Camera, scene: &Scene) {
    let mut behind = *camera;
    behind.orbit(180.0, 0.0);
    if flat_fraction(scene, camera) > 0.7 && flat_fraction(scene, &behind) < 0.5 {
        *camera = behind;
    }
}

/// Looks from behind or below if a sheet of single-sided faces is turned away, because that would not show at all.
fn avoid_culled_side(camera: &mut Camera, scene: &Scene) {
    if scene.materials.iter().all(|material| material.sides != Sides::Single) {
        return;
    }
    let mut behind = *camera;
    behind.orbit(180.0, 0.0);
    let mut below = *camera;
    below.orbit(0.0, -2.0 * camera.elevation());
    for other in [behind, below] {
        if unculled_area(scene, &other) > 3.0 * unculled_area(scene, camera) {
            *camera = other;
        }
    }
}

/// Returns the projected area of the faces that are not culled for being single-sided.
fn unculled_area(scene: &Scene, camera: &Camera) -> f64 {
    let forward = camera.basis().forward;
    let mut total = 0.0;
    for (index, normal) in sampled_normals(scene) {
        let facing_area = -normal.dot(forward);
        let sides = scene.material(scene.triangles.run_of(index).material).sides;
        total += if sides == Sides::Single { facing_area.max(0.0) } else { facing_area.abs() };
    }
    total
}

/// Returns the greatest fraction of the front-facing area that faces along a single axis.
fn flat_fraction(scene: &Scene, camera: &Camera) -> f64 {
    let forward = camera.basis().forward;
    let mut area_along_axes = DVec3::ZERO;
    let mut total_area = 0.0;
    for (_, normal) in sampled_normals(scene) {
        let projected_area = (-normal.dot(forward)).max(0.0);
        let axis = normal.abs().max_position();
        if normal[axis].abs() > 0.999 * normal.length() {
            area_along_axes[axis] += projected_area;
        }
        total_area += projected_area;
    }
    if total_area > 0.0 { area_along_axes.max_element() / total_area } else { 1.0 }
}

/// Returns an even sample of the triangles, each with a normal whose length is twice its area.
fn sampled_normals(scene: &Scene) -> impl Iterator<Item = (usize, DVec3)> {
    let stride = scene.triangles.len() / MOST_TRIANGLES_SAMPLED + 1;
    (0..scene.triangles.len())
        .step_by(stride)
        .map(|index| (index, triangle_normal(scene.triangle(index).map(DVec3::from))))
}

#[cfg(all(test, feature = "obj"))]
mod tests {
    use crate::Model;

    #[test]
    fn a_flat_back_is_turned_away_but_a_flat_model_is_seen_from_the_front() {
        let base = "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nv 0 0 -0.3\nf 1 2 3 4\n";
        let side_seen = |text: String| Model::from_bytes("m.obj", text).unwrap().camera(1, 1).eye()[2].signum();
        assert_eq!(side_seen(base.to_owned()), 1.0);
        assert_eq!(side_seen(format!("{base}f 2 1 5\nf 3 2 5\nf 4 3 5\nf 1 4 5\n")), -1.0);
    }
}
