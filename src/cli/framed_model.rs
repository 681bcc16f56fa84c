//! What every command with a view starts from: a model, posed, with a camera before it.

use super::error::CommandError;
use super::output::{complain, print_warnings};
use super::progress::inspect;
use crate::api::Model;
use crate::camera::{Camera, PixelGrid};
use crate::inspect::Inspection;
use crate::legend::Legend;
use crate::load::{Progress, Request};
use crate::parallel::NEVER_CANCELLED;
use crate::partition::Packing;
use crate::render::overlay::mark_defects;
use crate::render::{DefectMarks, Frame, FrameRequest, Preset};
use crate::scene::Pose;
use crate::shade::Image;
use crate::visibility::{Method, VisibilityBuffer};
use crate::words;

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
}
