//! A whole frame, from a camera to finished pixels. The viewer, the commands and the library all draw through here.

mod comparison;
#[cfg(feature = "cli")]
pub(crate) mod export;
mod model;
mod renderer;
mod setup;

pub(crate) use comparison::{Trial, compare};
pub use model::Model;
pub use renderer::{Hit, Renderer};
pub(crate) use setup::{Move, SectionAt, Setup};

use crate::camera::View;
use crate::geometry::PixelRect;
use crate::parallel::CancelToken;
use crate::partition::World;
use crate::scene::Pose;
use crate::shade::{self, Image, Look, Shading};
use crate::visibility::{self, Detail, Options, Report, Stage, VisibilityBuffer};

/// Beyond this many samples in a picture, or along its side, fewer are taken for each pixel.
const MOST_SAMPLES: usize = 1 << 27;
const MOST_SAMPLES_ALONG: i32 = 1 << 15;

/// All that decides a picture of a given world.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Shot {
    pub view: View,
    pub pose: Pose,
    pub options: Options,
    pub look: Look,
    /// Along each side of a pixel.
    pub samples: i32,
}

/// A frame, in buffers that the next one can use again.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rendering {
    /// What is at the centre of each pixel.
    pub buffer: VisibilityBuffer,
    pub image: Image,
    pub report: Report,
}

/// The buffer that colours come from, when that is not the pixels' centres.
#[derive(Debug, Default)]
pub(crate) struct Scratch(VisibilityBuffer);

impl Shot {
    pub fn stage<'a>(&'a self, world: &'a World) -> Stage<'a> {
        Stage { world, view: &self.view, pose: &self.pose, options: &self.options }
    }

    /// Enough to smooth the edges, and fewer in a large picture, where they show less and cost more.
    pub fn samples_for(size: PixelRect) -> i32 {
        match size.area() {
            ..=100_000 => 3,
            100_001..=4_000_000 => 2,
            _ => 1,
        }
    }

    fn affordable_samples(&self, world: &World) -> i32 {
        // A list of veils takes several times the room of a depth.
        let most = if world.scene.has_translucency() { MOST_SAMPLES / 8 } else { MOST_SAMPLES };
        let by_area = (most / self.view.rect().area().max(1)).isqrt() as i32;
        self.samples.min(by_area).min(MOST_SAMPLES_ALONG / self.view.width.max(self.view.height).max(1)).max(1)
    }
}

impl Rendering {
    /// Decides what is at each pixel's centre, and colours nothing.
    pub fn resolve(&mut self, world: &World, shot: &Shot, stop: &CancelToken) {
        self.report = resolve(&shot.stage(world), &mut self.buffer, stop);
    }

    pub fn draw(&mut self, world: &World, shot: &Shot, Scratch(fine): &mut Scratch, stop: &CancelToken) {
        self.resolve(world, shot, stop);
        let (samples, is_wire) = (shot.affordable_samples(world), shot.look.shading == Shading::Wire);
        if samples == 1 && !is_wire {
            return shade::shade(&shot.stage(world), &self.buffer, shot.look, 1, &mut self.image);
        }
        let (view, options) =
            (shot.view.magnified(samples), Options { detail: Detail::Picture, ..shot.options.clone() });
        let stage = Stage { view: &view, options: &options, ..shot.stage(world) };
        if is_wire {
            visibility::draw_edges(&stage, fine);
        } else {
            resolve(&stage, fine, stop);
        }
        shade::shade(&stage, fine, shot.look, samples, &mut self.image);
    }

    /// The frame as it stood after so many steps of its recording, or none if it was not recorded.
    pub fn after_steps(&self, steps: usize, world: &World, shot: &Shot) -> Option<Self> {
        let (stage, mut partial) = (shot.stage(world), Self::default());
        partial.report.overdraw = self.report.recording.as_ref()?.replay(steps, &stage, &mut partial.buffer);
        partial.report.counts = self.report.counts;
        shade::shade(&stage, &partial.buffer, shot.look, 1, &mut partial.image);
        Some(partial)
    }
}

fn resolve(stage: &Stage, buffer: &mut VisibilityBuffer, stop: &CancelToken) -> Report {
    let report = visibility::resolve(stage, buffer, stop);
    shade::drop_cut_outs(stage, buffer);
    report
}
