//! What every command with a view starts from: a model, posed, with a camera before it.

use std::f64::consts::TAU;

use glam::{DQuat, DVec3};

use super::error::CommandError;
use super::output::{complain, print_warnings};
use super::progress::inspect;
use crate::camera::{Camera, Fit, PixelGrid};
use crate::legend::Legend;
use crate::load::{Progress, Request};
use crate::parallel::NEVER_CANCELLED;
use crate::partition::Packing;
use crate::render::overlay::mark_defects;
use crate::render::{DefectMarks, Frame, FrameRequest, Model, Preset};
use crate::scene::{Inspection, Pose};
use crate::shade::Image;
use crate::visibility::{Method, VisibilityBuffer};
use crate::words;

/// From how many sides a model that will turn is fitted.
const SIDES_FITTED: u32 = 12;

/// How many frames a command will draw.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum FrameCount {
    One,
    Many,
}

pub(super) struct FramedModel {
    pub model: Model,
    pub camera: Camera,
    preset: Preset,
    pose: Pose,
    grid: PixelGrid,
    /// Only if the defects are to be marked.
    inspection: Option<Inspection>,
}

impl FramedModel {
    pub fn load(request: &Request, preset: Preset, grid: PixelGrid, frames: FrameCount) -> Result<Self, CommandError> {
        let model = Self::load_unframed(request, &preset, frames)?;
        Self::new(model, request, preset, grid)
    }

    /// Prints the model's warnings.
    pub fn load_unframed(request: &Request, preset: &Preset, frames: FrameCount) -> Result<Model, CommandError> {
        // Sorting the triangles by place pays only over many frames, or many rays.
        let is_worth_sorting = frames == FrameCount::Many || preset.settings.visibility.method == Method::Raycast;
        let packing = if is_worth_sorting { Packing::Spatial } else { Packing::File };
        let model = Model::load_in(packing, request, &Progress::default())?;
        print_warnings(model.warnings());
        Ok(model)
    }

    pub fn new(model: Model, request: &Request, preset: Preset, grid: PixelGrid) -> Result<Self, CommandError> {
        if let Some(unknown) = preset.pose.unknown_name(model.scene()) {
            return Err(CommandError::usage(unknown));
        }
        if let Some(name) = preset.settings.field.unknown_name(model.scene()) {
            return Err(CommandError::usage(words::no_such_field(name, model.scene())));
        }
        let pose = preset.pose.resolve(model.scene());
        let camera = preset.framing.camera(model.scene(), &pose, grid.aspect());
        if preset.framing.leaves_out_outliers(model.scene(), &pose) {
            let outliers = words::outliers(model.scene().outliers);
            complain(&format_args!(
                "{}: the framing leaves out {outliers}; --fit all frames everything",
                request.title()
            ));
        }
        let inspection = (preset.defects == DefectMarks::On).then(|| inspect(model.scene(), request));
        Ok(Self { model, camera, preset, pose, grid, inspection })
    }

    /// None unless a field colours it.
    pub fn legend(&self) -> Option<Legend> {
        Legend::of_frame(&self.frame_request(), self.model.scene())
    }

    pub fn frame_request(&self) -> FrameRequest {
        self.frame_request_from(&self.camera)
    }

    pub fn frame_request_from(&self, camera: &Camera) -> FrameRequest {
        FrameRequest::new(self.model.scene(), camera, self.pose.clone(), self.grid, self.preset.settings.clone())
    }

    /// Makes the image, with the defects marked if that was asked for.
    pub fn draw(&self, request: &FrameRequest, frame: &mut Frame) {
        if self.marks_defects() {
            frame.draw(&self.model.world, request, &NEVER_CANCELLED);
            self.mark_defects(&mut frame.image, request, &frame.buffer);
        } else {
            frame.draw_image(&self.model.world, request, &NEVER_CANCELLED);
        }
    }

    pub fn marks_defects(&self) -> bool {
        self.inspection.is_some()
    }

    /// If that was asked for.
    pub fn mark_defects(&self, image: &mut Image, request: &FrameRequest, buffer: &VisibilityBuffer) {
        if let Some(inspection) = &self.inspection {
            mark_defects(image, &inspection.defects, request, buffer);
        }
    }

    /// Cameras that circle the target about the up axis in equal steps, and end at the given one.
    pub fn circle(&self, steps: u32) -> impl Iterator<Item = Camera> + use<> {
        let last = self.camera;
        (0..steps).rev().map(move |steps_left| turned(last, TAU * f64::from(steps_left) / f64::from(steps)))
    }

    /// Aims at the model's middle, and backs away until it stays in the picture from every side.
    pub fn make_room_to_turn(&mut self) {
        let scene = self.model.scene();
        let frames_the_bulk = self.preset.framing.fit == Fit::Bulk && scene.has_outliers();
        let framed = if frames_the_bulk { scene.bulk } else { self.pose.bounds(scene) };
        let middle = scene.to_file_space(framed.centre());
        let pivot = self.preset.framing.target.unwrap_or(middle);
        self.camera.shift(pivot - self.camera.target);

        let mut distance = self.camera.distance();
        for camera in self.circle(SIDES_FITTED) {
            distance = distance.max(self.distance_that_fits(camera, pivot));
        }
        self.camera.zoom(self.camera.distance() / distance);
    }

    /// How far from `pivot` a camera that is aimed at it must be, to see the whole model from this direction.
    fn distance_that_fits(&self, mut camera: Camera, pivot: DVec3) -> f64 {
        let aspect = self.grid.aspect();
        camera.fit(self.model.scene(), &self.pose, aspect, self.preset.framing.fit, |_| true);
        let basis = camera.basis();
        let off_centre = pivot - camera.target;
        let across = off_centre.dot(basis.right).abs() / aspect;
        let upwards = off_centre.dot(basis.up).abs();
        let ahead = (pivot - camera.eye).dot(basis.forward);
        ahead + across.max(upwards) / camera.tan_half_fov()
    }
}

/// The camera carried around its target, about the up axis. With no angle it stays the same to the last bit.
fn turned(camera: Camera, radians: f64) -> Camera {
    if radians == 0.0 {
        return camera;
    }
    let turn = DQuat::from_axis_angle(camera.up, radians);
    Camera { eye: camera.target + turn * (camera.eye - camera.target), ..camera }
}
