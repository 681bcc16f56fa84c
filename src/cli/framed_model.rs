//! What every command with a view starts from: a loaded model with its pose and its camera. It turns those into the
//! jobs that `compose` takes.

use super::output::{CommandError, complain, print_warnings};
use super::progress::inspect;
use crate::api::Model;
use crate::camera::{Camera, PixelGrid};
use crate::compose::{
    Beside, Centres, FrameJob, FrameRenderer, MarkedDefects, Overlays, Picture, PictureComposer, PictureJob, Rival,
    Shared,
};
use crate::geometry::PixelRect;
use crate::load::{Progress, Request};
use crate::parallel::NEVER_CANCELLED;
use crate::partition::Packing;
use crate::render::overlay::Pen;
use crate::render::{DefectMarks, FrameRequest, Preset};
use crate::scene::Pose;
use crate::visibility::Method;
use crate::words;

/// How many frames a command will draw.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum FrameCount {
    One,
    Many,
}

/// What a command draws beyond the plain frame.
#[derive(Clone, Copy, Default)]
pub(super) struct Extras {
    pub rival: Option<Rival>,
    /// The number of steps of slow motion to play.
    pub step: Option<usize>,
}

impl Extras {
    pub fn panes(self) -> usize {
        1 + usize::from(self.rival.is_some())
    }
}

pub(super) struct FramedModel {
    pub model: Model,
    pub camera: Camera,
    preset: Preset,
    pose: Pose,
    grid: PixelGrid,
    /// The model's defects, if they are to be marked.
    defects: Option<MarkedDefects>,
}

impl FramedModel {
    /// Loads a model, and frames it in a picture of square pixels.
    pub fn load(request: &Request, preset: Preset, size: PixelRect, frames: FrameCount) -> Result<Self, CommandError> {
        Self::new(Self::load_unframed(request, &preset, frames)?, request, preset, PixelGrid::square(size))
    }

    /// Loads a model and prints its warnings.
    pub fn load_unframed(request: &Request, preset: &Preset, frames: FrameCount) -> Result<Model, CommandError> {
        // Sorting the triangles spatially for the BVH pays off only over many frames or many rays.
        let is_worth_sorting = frames == FrameCount::Many || preset.settings.visibility.method == Method::Raycast;
        let packing = if is_worth_sorting { Packing::Spatial } else { Packing::File };
        let model = Model::load_in(packing, request, &Progress::default())?;
        print_warnings(model.warnings());
        Ok(model)
    }

    pub fn new(model: Model, request: &Request, preset: Preset, grid: PixelGrid) -> Result<Self, CommandError> {
        let scene = model.scene();
        if let Some(unknown) = preset.pose.unknown_name(scene) {
            return Err(CommandError::usage(unknown));
        }
        if let Some(name) = preset.settings.field.unknown_name(scene) {
            return Err(CommandError::usage(words::no_such_field(name, scene)));
        }
        let pose = preset.pose.resolve(scene);
        let camera = preset.framing.camera(scene, &pose, grid.aspect());
        if preset.framing.leaves_out_outliers(scene, &pose) {
            let outliers = words::outliers(scene.outliers);
            complain(&format!("{}: the framing leaves out {outliers}; --fit all frames everything", request.title()));
        }
        let inspection = (preset.defects == DefectMarks::On).then(|| inspect(scene, request));
        let defects = inspection.map(Shared::new).map(MarkedDefects::all);
        Ok(Self { model, camera, preset, pose, grid, defects })
    }

    pub fn frame_job(&self) -> FrameJob {
        self.frame_job_from(&self.camera, Extras::default())
    }

    fn frame_job_from(&self, camera: &Camera, extras: Extras) -> FrameJob {
        let settings = self.preset.settings.clone();
        let mut request = FrameRequest::new(self.model.scene(), camera, self.pose.clone(), self.grid, settings);
        if extras.step.is_some() {
            request.record_steps();
        }
        let world = self.model.world.clone().into();
        let beside = extras.rival.map(Beside::Rival);
        FrameJob { world, pen: Pen::for_frame(&request), request, beside, up: camera.up }
    }

    pub fn marks_defects(&self) -> bool {
        self.defects.is_some()
    }

    /// Draws a frame, and returns the job that makes its picture.
    pub fn draw(&self, renderer: &mut FrameRenderer, camera: &Camera, extras: Extras, centres: Centres) -> PictureJob {
        let centres = if self.marks_defects() { Centres::Needed } else { centres };
        let drawn = renderer.draw_to_the_end(self.frame_job_from(camera, extras), centres).into();
        let overlays = Overlays { defects: self.defects.clone(), ..Overlays::default() };
        let job = PictureJob { drawn, stand_in: None, steps: extras.step, overlays, heatmap: None, probe: None };
        if job.moment().is_finished() { job } else { job.with_method_marks() }
    }

    pub fn picture(&self, extras: Extras) -> Picture {
        let job = self.draw(&mut FrameRenderer::default(), &self.camera, extras, Centres::NotNeeded);
        PictureComposer::default().compose(job, &NEVER_CANCELLED)
    }
}

/// Says which step of slow motion a picture shows, and what that step decided.
pub(super) fn describe_step(job: &PictureJob) -> Option<String> {
    let moment = job.moment();
    Some(format!("step {} of {}: {}", moment.steps_played().len(), moment.steps().len(), job.sentence()?))
}
