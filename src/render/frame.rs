//! One frame: first what is seen, then its colours.

use super::FrameRequest;
use crate::parallel::CancelToken;
use crate::partition::World;
use crate::shade::{self, Image, Shading};
use crate::visibility::{self, Detail, GeometryStage, Report, VisibilityBuffer, VisibilitySettings};

/// A frame, in buffers that the next one can use again.
#[derive(Debug, Default)]
pub(crate) struct Frame {
    /// What is at the centre of each pixel.
    pub buffer: VisibilityBuffer,
    pub image: Image,
    pub report: Report,
    /// What colours come from, when that is not the pixels' centres.
    samples: VisibilityBuffer,
}

impl Frame {
    /// Decides what is at each pixel's centre, and colours nothing.
    pub fn resolve(&mut self, world: &World, shot: &FrameRequest, stop: &CancelToken) {
        self.report = resolve(&shot.stage(world), &mut self.buffer, stop);
    }

    pub fn draw(&mut self, world: &World, shot: &FrameRequest, stop: &CancelToken) {
        self.resolve(world, shot, stop);
        let fine = &mut self.samples;
        let (samples, is_wire) = (shot.affordable_samples(&world.scene), shot.settings.shading.mode == Shading::Wire);
        if samples == 1 && !is_wire {
            return shade::shade(&shot.stage(world), &self.buffer, shot.settings.shading, 1, &mut self.image);
        }
        let (view, options) = (
            shot.view.magnified(samples),
            VisibilitySettings { detail: Detail::Picture, ..shot.settings.visibility.clone() },
        );
        let stage = GeometryStage { view: &view, options: &options, ..shot.stage(world) };
        if is_wire {
            visibility::draw_edges(&stage, fine);
        } else {
            resolve(&stage, fine, stop);
        }
        shade::shade(&stage, fine, shot.settings.shading, samples, &mut self.image);
    }

    /// The frame as it stood after so many steps of its recording, or none if it was not recorded.
    pub fn after_steps(&self, steps: usize, world: &World, shot: &FrameRequest) -> Option<Self> {
        let (stage, mut partial) = (shot.stage(world), Self::default());
        partial.report.overdraw = self.report.recording.as_ref()?.replay(steps, &stage, &mut partial.buffer);
        partial.report.counts = self.report.counts;
        shade::shade(&stage, &partial.buffer, shot.settings.shading, 1, &mut partial.image);
        Some(partial)
    }
}

fn resolve(stage: &GeometryStage, buffer: &mut VisibilityBuffer, stop: &CancelToken) -> Report {
    let report = visibility::resolve(stage, buffer, stop);
    shade::drop_cut_outs(stage, buffer);
    report
}
