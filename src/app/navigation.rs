//! Moving the camera.

use std::time::Duration;

use glam::{DVec2, DVec3};

use super::action::{CameraAction, Mode, Step};
use super::state::{Framed, State};
use crate::camera::{Framing, Projection};
use crate::geometry::Pixel;
use crate::words;

const DEGREES_A_PRESS: f64 = 5.0;
/// As a share of the view's height.
const PAN_A_PRESS: f64 = 0.05;
const ZOOM_A_PRESS: f64 = 1.15;
/// As a share of the scene's radius.
const STRIDE: f64 = 0.04;
const SPIN_DEGREES_A_SECOND: f64 = 40.0;

impl State {
    pub fn move_camera(&mut self, action: CameraAction) {
        let Some(model) = self.model.clone() else { return };
        let (scene, aspect, frame) = (model.scene(), self.aspect(), self.camera.basis());
        let stride = scene.radius() * STRIDE;
        match action {
            // The model turns the way that the arrow points, so the eye goes the other way.
            CameraAction::Orbit(way) => self.camera.orbit_about(self.camera.target, -way.vector() * DEGREES_A_PRESS),
            CameraAction::Pan(way) => self.camera.pan(-way.vector().x * PAN_A_PRESS, -way.vector().y * PAN_A_PRESS),
            CameraAction::Zoom(step) => self.zoom(step, (self.mode == Mode::Crosshair).then_some(self.crosshair)),
            CameraAction::Look(way) => self.look(way.vector() * DEGREES_A_PRESS),
            CameraAction::Walk(way) => {
                self.camera.shift((frame.right * way.vector().x + frame.forward * way.vector().y) * stride)
            }
            CameraAction::Climb(step) => self.camera.shift(self.camera.up * step.sign() * stride),
            CameraAction::From(viewpoint) => {
                self.camera.look_from(viewpoint);
                self.camera.fit(scene, &self.pose, aspect, |_| true);
            }
            CameraAction::Reset => {
                self.is_spinning = false;
                self.frame_first_view();
            }
            CameraAction::Spin => self.is_spinning ^= true,
            CameraAction::Projection => {
                self.camera.projection =
                    Step::On.through(&[Projection::Perspective, Projection::Orthographic], self.camera.projection);
                self.say(if self.camera.projection == Projection::Perspective {
                    "perspective"
                } else {
                    "orthographic"
                });
            }
            CameraAction::UpAxis => {
                let up = Step::On
                    .through(&[DVec3::Y, DVec3::Z, DVec3::X, DVec3::NEG_Y, DVec3::NEG_Z, DVec3::NEG_X], self.camera.up);
                self.preset.framing = Framing { up: Some(up), eye: None, target: None, ..self.preset.framing };
                self.frame_first_view();
                self.say(format!(
                    "up is {}{}",
                    if up.element_sum() < 0.0 { "-" } else { "" },
                    words::AXES[up.abs().max_position()]
                ));
            }
            CameraAction::FrameSelection => {
                let head = self.selection.as_ref().map(|selection| selection.object);
                self.camera
                    .fit(scene, &self.pose, aspect, |object| head.is_none_or(|head| scene.is_within(object, head)));
            }
            CameraAction::CentreOnPick => match self.picked_point() {
                Some(point) => {
                    let point = scene.origin + point;
                    let distance = Some((point - self.camera.eye).dot(frame.forward))
                        .filter(|&distance| distance > 0.0 && self.camera.projection == Projection::Perspective);
                    (self.camera.eye, self.camera.target) =
                        (point - frame.forward * distance.unwrap_or(self.camera.distance()), point);
                }
                None => self.say("pick a point first"),
            },
        }
    }

    /// Turns the head: to the right and upwards.
    pub fn look(&mut self, degrees: DVec2) {
        self.camera.orbit_about(self.camera.eye, -degrees);
    }

    /// Zooms so that what shows at `pixel`, or else the target, stays in its place.
    pub fn zoom(&mut self, step: Step, pixel: Option<Pixel>) {
        let under_cursor = pixel.zip(self.shot()).zip(self.scene()).map(|((pixel, shot), scene)| {
            let surface = self
                .shown()
                .and_then(|(drawn, rendering)| Some(drawn.view.distance_at(rendering.buffer.front(pixel)?.depth)));
            scene.origin + shot.view.ray(pixel.centre()).at(surface.unwrap_or(self.camera.distance()))
        });
        self.camera.zoom_towards(under_cursor.unwrap_or(self.camera.target), ZOOM_A_PRESS.powf(step.sign()));
    }

    pub fn frame_first_view(&mut self) {
        let Some(scene) = self.scene() else { return };
        let aspect = self.aspect();
        self.camera = self.preset.framing.camera(scene, &self.pose, aspect);
        self.framed = Some(Framed { camera: self.camera, aspect });
    }

    pub fn follow_the_window(&mut self) {
        if self.framed.is_some_and(|framed| framed.camera == self.camera && framed.aspect != self.aspect()) {
            self.frame_first_view();
        }
    }

    pub fn spin(&mut self, elapsed: Duration) {
        if self.is_spinning && !elapsed.is_zero() {
            self.camera.orbit(-SPIN_DEGREES_A_SECOND * elapsed.as_secs_f64(), 0.0);
        }
    }
}
