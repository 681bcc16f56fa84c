//! One frame: first what is seen, then its colours.

use super::request::FrameRequest;
use crate::parallel::CancelToken;
use crate::partition::World;
use crate::raster::GeometryStage;
use crate::shade::{Image, ShaderInput, Shading, shade};
use crate::visibility::{self, Detail, Trace, VisibilityBuffer, VisibilitySettings};

/// A frame, in buffers that the next one can use again.
#[derive(Debug, Default)]
pub(crate) struct Frame {
    /// What is at the centre of each pixel.
    pub buffer: VisibilityBuffer,
    pub trace: Trace,
    pub image: Image,
    /// What colours come from when that is not the pixels' centres: several samples in each, or a wireframe.
    sample_buffer: VisibilityBuffer,
}

impl Frame {
    /// Decides what is at each pixel's centre, and colours nothing.
    pub fn resolve(&mut self, world: &World, request: &FrameRequest, cancel: &CancelToken) {
        self.trace =
            visibility::resolve(&request.geometry_stage(world), &request.settings.visibility, &mut self.buffer, cancel);
    }

    pub fn draw(&mut self, world: &World, request: &FrameRequest, cancel: &CancelToken) {
        self.resolve(world, request, cancel);
        let samples = request.affordable_samples(&world.scene);
        let is_wireframe = request.settings.shading.mode == Shading::Wire;
        if samples == 1 && !is_wireframe {
            shade(&request.shader_input(&world.scene, &self.buffer), &mut self.image);
            return;
        }

        let view = request.view.magnified(samples);
        let stage = GeometryStage { view: &view, ..request.geometry_stage(world) };
        if is_wireframe {
            visibility::resolve_wireframe(&stage, &mut self.sample_buffer);
        } else {
            let untraced = VisibilitySettings { detail: Detail::Picture, ..request.settings.visibility.clone() };
            visibility::resolve(&stage, &untraced, &mut self.sample_buffer, cancel);
        }
        let input = ShaderInput { view: &view, samples, ..request.shader_input(&world.scene, &self.sample_buffer) };
        shade(&input, &mut self.image);
    }

    /// The frame as it stood after so many steps of its method, or none if they were not recorded.
    #[cfg(feature = "cli")]
    pub fn after_steps(&self, steps: usize, world: &World, request: &FrameRequest) -> Option<Self> {
        let mut partial = Self::default();
        partial.trace = self.trace.replay(steps, &request.geometry_stage(world), &mut partial.buffer)?;
        shade(&request.shader_input(&world.scene, &partial.buffer), &mut partial.image);
        Some(partial)
    }
}
