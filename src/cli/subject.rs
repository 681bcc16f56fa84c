//! What every command with a view starts from: a model, posed, with a camera before it.

use super::Failure;
use super::output::complain;
use crate::camera::{Camera, PixelGrid};
use crate::load::{Progress, Request};
use crate::partition::Packing;
use crate::render::{FrameRequest, Model, Preset};
use crate::scene::Pose;
use crate::visibility::Method;

/// How many frames a command will draw.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Frames {
    One,
    Many,
}

pub(super) struct Subject {
    pub model: Model,
    pub camera: Camera,
    preset: Preset,
    pose: Pose,
    grid: PixelGrid,
}

impl Subject {
    /// Loads the model, and prints its warnings.
    pub fn load(request: &Request, preset: Preset, grid: PixelGrid, frames: Frames) -> Result<Self, Failure> {
        let order = if frames == Frames::One && preset.settings.visibility.method != Method::Raycast {
            Packing::File
        } else {
            Packing::Spatial
        };
        let model = Model::load_in(order, request, &Progress::default())?;
        model.warnings().iter().for_each(|warning| complain(&format_args!("warning: {warning}")));
        if let Some(unknown) = preset.pose.unknown_name(model.scene()) {
            return Err(Failure::Usage(unknown.to_string()));
        }
        let pose = preset.pose.resolve(model.scene());
        let camera = preset.framing.camera(model.scene(), &pose, grid.aspect());
        Ok(Self { model, camera, preset, pose, grid })
    }

    pub fn frame_request(&self) -> FrameRequest {
        self.frame_request_from(&self.camera)
    }

    pub fn frame_request_from(&self, camera: &Camera) -> FrameRequest {
        FrameRequest::new(self.model.scene(), camera, self.pose.clone(), self.grid, self.preset.settings.clone())
    }

    /// Aims at the model's middle, and backs away until it stays in the picture from every side.
    pub fn make_room_to_turn(&mut self) {
        let (scene, aspect) = (self.model.scene(), self.grid.aspect());
        let centre = self.preset.framing.target.unwrap_or(scene.to_file_space(self.pose.bounds(scene).centre()));
        self.camera.shift(centre - self.camera.target);
        let needed = |mut camera: Camera| {
            camera.fit(scene, &self.pose, aspect, |_| true);
            let (basis, off_centre) = (camera.basis(), centre - camera.target);
            let aside = (off_centre.dot(basis.right).abs() / aspect).max(off_centre.dot(basis.up).abs());
            (centre - camera.eye).dot(basis.forward) + aside / camera.slope()
        };
        let distance = self.circle(12).map(needed).fold(self.camera.distance(), f64::max);
        self.camera.zoom(self.camera.distance() / distance);
    }

    /// Cameras that circle the target about the up axis in equal steps, and end at the given one.
    pub fn circle(&self, steps: u32) -> impl Iterator<Item = Camera> + use<> {
        let last = self.camera;
        (0..steps).rev().map(move |left| {
            let turn =
                glam::DQuat::from_axis_angle(last.up, std::f64::consts::TAU * f64::from(left) / f64::from(steps));
            if left == 0 { last } else { Camera { eye: last.target + turn * (last.eye - last.target), ..last } }
        })
    }
}
