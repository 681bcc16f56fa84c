//! All that decides one frame of a given model.

use fearless_simd::Level;

use super::RenderSettings;
use crate::camera::{Camera, PixelGrid, View};
use crate::medium::Medium;
use crate::parallel::CancelToken;
use crate::partition::World;
use crate::raster::GeometryStage;
use crate::scene::{Colouring, Pose, Scene};
use crate::shade::{ShaderInput, Shading};
use crate::visibility::{Detail, Method, PolygonMode, Resolver};

/// Beyond this many samples in a picture, or along its side, fewer are taken for each pixel.
const MOST_SAMPLES: usize = 1 << 27;
const MOST_SAMPLES_ALONG: i32 = 1 << 15;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct FrameRequest {
    pub view: View,
    pub pose: Pose,
    pub settings: RenderSettings,
    /// What the settings' choice of field comes to in this model.
    pub colouring: Option<Colouring>,
    pub medium: Medium,
}

impl FrameRequest {
    pub fn new(scene: &Scene, camera: &Camera, pose: Pose, grid: PixelGrid, settings: RenderSettings) -> Self {
        let view = View::new(camera, scene, pose.bounds(scene), grid);
        let colouring = settings.field.resolve(scene);
        Self { view, pose, settings, colouring, medium: grid.medium }
    }

    /// The same frame, drawn by another method.
    pub fn by(&self, method: Method, detail: Detail) -> Self {
        let mut request = self.clone();
        request.settings.visibility.method = method;
        request.settings.visibility.detail = detail;
        request
    }

    /// For slow motion, which shows the buffer itself, and so is never smoothed.
    pub fn record_steps(&mut self) {
        self.settings.samples = Some(1);
        self.settings.visibility.detail = Detail::Steps;
    }

    pub fn geometry_stage<'a>(&'a self, world: &'a World) -> GeometryStage<'a> {
        let visibility = &self.settings.visibility;
        GeometryStage {
            world,
            pose: &self.pose,
            view: &self.view,
            cull: visibility.cull,
            frozen: visibility.frozen.as_ref(),
        }
    }

    /// For the pixels' centres.
    pub fn resolver<'a>(&'a self, world: &'a World, cancel: &'a CancelToken) -> Resolver<'a> {
        let stage = self.geometry_stage(world);
        Resolver {
            stage,
            settings: &self.settings.visibility,
            polygon_mode: PolygonMode::Fill,
            cancel,
            level: Level::new(),
        }
    }

    /// For a buffer of the pixels' centres.
    pub(super) fn shader_input<'a>(&'a self, scene: &'a Scene, cancel: &'a CancelToken) -> ShaderInput<'a> {
        ShaderInput {
            scene,
            pose: &self.pose,
            view: &self.view,
            sample_view: &self.view,
            settings: self.settings.shading,
            colouring: self.colouring.as_ref(),
            occlusion: None,
            creases: None,
            cancel,
            level: Level::new(),
        }
    }

    /// Whether the colours come from what is at the pixels' centres, and not from several samples or a wireframe.
    pub fn is_shaded_at_centres(&self, scene: &Scene) -> bool {
        self.affordable_samples(scene) == 1 && self.settings.shading.mode != Shading::Wire
    }

    /// Unless they are given: enough to smooth the edges, and fewer in a large picture, where they show less.
    pub fn samples(&self) -> i32 {
        let usual = match self.view.rect().area() {
            ..=100_000 => 3,
            100_001..=4_000_000 => 2,
            _ if matches!(self.medium, Medium::Pixels(_)) => 2,
            _ => 1,
        };
        self.settings.samples.unwrap_or(usual)
    }

    pub(super) fn affordable_samples(&self, scene: &Scene) -> i32 {
        // Passes filter what they draw, so by themselves they need no anti-aliasing.
        if scene.has_passes() && !self.rasterises_anything(scene) {
            return 1;
        }
        // A sample takes several times the memory if it has translucent fragments, or must be kept for a pass.
        let budget = if scene.has_translucency() || scene.has_passes() { MOST_SAMPLES / 8 } else { MOST_SAMPLES };
        let pixels = self.view.rect().area().max(1);
        let longest_side = self.view.width.max(self.view.height).max(1);
        let most_by_area = (budget / pixels).isqrt() as i32;
        let most_by_side = MOST_SAMPLES_ALONG / longest_side;
        self.samples().min(most_by_area).min(most_by_side).max(1)
    }

    fn rasterises_anything(&self, scene: &Scene) -> bool {
        let mut runs = scene.triangles.runs.iter().chain(&scene.lines.runs).chain(&scene.points.runs);
        runs.any(|run| self.pose.shows(run.object) && !scene.is_drawn_by_pass(run.object))
    }
}
