//! The settings of a picture, and the request that applies them to one model and one view.

use fearless_simd::Level;

use crate::camera::{Camera, Framing, PixelGrid, View};
use crate::medium::Medium;
use crate::parallel::CancelToken;
use crate::partition::World;
use crate::raster::GeometryStage;
use crate::scene::{FieldChoice, NamedPose, Pose, Scene, Styles};
use crate::shade::{ShaderInput, Shading, ShadingSettings};
use crate::visibility::{Detail, Method, PolygonMode, Resolver, VisibilitySettings};

/// If a picture would have more samples than this in all, or along one side, each pixel gets fewer.
const MOST_SAMPLES: usize = 1 << 27;
const MOST_SAMPLES_ALONG: i32 = 1 << 15;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct FrameRequest {
    pub view: View,
    pub pose: Pose,
    pub settings: RenderSettings,
    pub styles: Styles,
    pub medium: Medium,
}

impl FrameRequest {
    pub fn new(scene: &Scene, camera: &Camera, pose: Pose, grid: PixelGrid, settings: RenderSettings) -> Self {
        let view = View::new(camera, scene, pose.bounds(scene), grid);
        let styles = Styles::new(&settings.field, scene);
        Self { view, pose, settings, styles, medium: grid.medium }
    }

    /// Returns the same request for another method.
    pub fn by(&self, method: Method, detail: Detail) -> Self {
        let mut request = self.clone();
        request.settings.visibility.method = method;
        request.settings.visibility.detail = detail;
        request
    }

    /// Sets the request up for slow motion. That shows the visibility buffer itself, so it is never anti-aliased.
    pub fn record_steps(&mut self) {
        self.settings.samples = Some(1);
        self.settings.visibility.detail = Detail::Steps;
    }

    pub fn geometry_stage<'a>(&'a self, world: &'a World) -> GeometryStage<'a> {
        let VisibilitySettings { cull, frozen, .. } = &self.settings.visibility;
        GeometryStage { world, pose: &self.pose, view: &self.view, cull: *cull, frozen: frozen.as_ref() }
    }

    /// Returns a resolver that samples each pixel's centre.
    pub fn resolver<'a>(&'a self, world: &'a World, cancel: &'a CancelToken) -> Resolver<'a> {
        let stage = self.geometry_stage(world);
        let settings = &self.settings.visibility;
        Resolver { stage, settings, polygon_mode: PolygonMode::Fill, cancel, level: Level::new() }
    }

    /// Returns the shader's input for a buffer with one sample in each pixel.
    pub(super) fn shader_input<'a>(&'a self, scene: &'a Scene, cancel: &'a CancelToken) -> ShaderInput<'a> {
        ShaderInput {
            scene,
            pose: &self.pose,
            view: &self.view,
            sample_view: &self.view,
            settings: self.settings.shading,
            styles: &self.styles,
            occlusion: None,
            creases: None,
            cancel,
            level: Level::new(),
        }
    }

    /// Returns true if the image is shaded from the pixels' centres, and not from several samples or as a wireframe.
    pub fn is_shaded_at_centres(&self, scene: &Scene) -> bool {
        self.affordable_samples(scene) == 1 && self.settings.shading.mode != Shading::Wire
    }

    /// Returns the wanted number of samples along a pixel's side. By default a large picture gets fewer, because jagged
    /// edges show less in it.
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
        let most_by_area = (budget / pixels).isqrt() as i32;
        let most_by_side = MOST_SAMPLES_ALONG / self.view.rect().longer_side().max(1);
        self.samples().min(most_by_area).min(most_by_side).max(1)
    }

    fn rasterises_anything(&self, scene: &Scene) -> bool {
        let mut runs = scene.triangles.runs.iter().chain(&scene.lines.runs).chain(&scene.points.runs);
        runs.any(|run| self.pose.shows(run.object) && !scene.is_drawn_by_pass(run.object))
    }
}

/// The drawing settings that hold for any model and any camera.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct RenderSettings {
    pub visibility: VisibilitySettings,
    pub shading: ShadingSettings,
    pub field: FieldChoice,
    /// The number of anti-aliasing samples along each side of a pixel. By default it depends on the picture's size.
    pub samples: Option<i32>,
}

impl RenderSettings {
    pub const MOST_SAMPLES: i32 = 8;
}

/// Everything that flags or a lesson can set: the first camera, the pose, and how the model is drawn.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Preset {
    pub framing: Framing,
    pub pose: NamedPose,
    pub settings: RenderSettings,
    pub defects: DefectMarks,
}

/// Chooses whether holes, flipped faces and other defects are marked on the picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::EnumMessage, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum DefectMarks {
    /// Defects are not marked.
    #[default]
    Off,
    /// Every defect is marked, hidden or not.
    On,
}
