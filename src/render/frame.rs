//! Draws one frame: it resolves visibility, shades, and then adds the passes and the section.

use fearless_simd::Level;

use super::bands::{BandRenderer, Scratch};
use super::overlay;
use super::passes::{PassInput, Passes};
use super::request::FrameRequest;
use crate::camera::View;
use crate::medium::Medium;
use crate::parallel::CancelToken;
use crate::partition::World;
use crate::raster::GeometryStage;
use crate::shade::{Edges, Image, OcclusionMap, ShaderInput, Shading, ShadingSettings, edge_density};
use crate::visibility::{Detail, Method, PolygonMode, Resolver, Trace, VisibilityBuffer, VisibilitySettings};

/// A frame, in buffers that the next frame can reuse. A cancelled frame is left half drawn.
#[derive(Default)]
pub(crate) struct Frame {
    /// The visibility at each pixel's centre.
    pub buffer: VisibilityBuffer,
    pub trace: Trace,
    pub image: Image,
    /// True if only outlines and creases were drawn, because the full set of edges would have merged.
    pub has_fewer_edges: bool,
    /// True if the section cuts an open surface, which gets no cap.
    pub has_open_cut: bool,
    scratch: Scratch,
    passes: Passes,
    /// An anti-aliased picture with passes keeps all its samples here, until the passes have been laid over them.
    sample_buffer: VisibilityBuffer,
    sample_image: Image,
}

impl Frame {
    /// Fills the visibility buffer, and shades nothing.
    pub fn resolve(&mut self, world: &World, request: &FrameRequest, cancel: &CancelToken) {
        self.trace = request.resolver(world, cancel).resolve(&mut self.buffer);
        let opaque = Some(self.buffer.view());
        let input = PassInput { scene: &world.scene, request, samples: 1, opaque, level: Level::new(), cancel };
        self.passes.draw(&input, None);
        self.passes.store_in(&mut self.buffer);
        if !cancel.is_cancelled() {
            overlay::store_caps(&mut self.buffer, world, request);
        }
    }

    /// Returns a new visibility buffer, which holds what is at each pixel's centre.
    pub fn resolved(world: &World, request: &FrameRequest, cancel: &CancelToken) -> VisibilityBuffer {
        let mut frame = Self::default();
        frame.resolve(world, request, cancel);
        frame.buffer
    }

    /// Draws the image and fills the visibility buffer.
    pub fn draw(&mut self, world: &World, request: &FrameRequest, cancel: &CancelToken) {
        self.draw_image(world, request, cancel);
        if !request.is_shaded_at_centres(&world.scene) {
            self.resolve(world, request, cancel);
        }
    }

    /// Works like [`Self::draw`], but copies the visibility buffer from an earlier frame of the same view.
    pub fn refine(&mut self, earlier: &Self, world: &World, request: &FrameRequest, cancel: &CancelToken) {
        self.draw_image(world, request, cancel);
        if !request.is_shaded_at_centres(&world.scene) && !cancel.is_cancelled() {
            self.buffer.copy_from(&earlier.buffer);
            self.trace.clone_from(&earlier.trace);
        }
    }

    /// Draws the image. This also fills the buffer and the trace if the request [is shaded at the pixels'
    /// centres](FrameRequest::is_shaded_at_centres), and otherwise leaves them as they were.
    pub fn draw_image(&mut self, world: &World, request: &FrameRequest, cancel: &CancelToken) {
        self.draw_image_with(Level::new(), world, request, cancel);
    }

    /// Draws the image with a given SIMD instruction set.
    pub fn draw_image_with(&mut self, level: Level, world: &World, request: &FrameRequest, cancel: &CancelToken) {
        self.draw_scene(level, world, request, cancel);
        let shading = self.shading_of(request);
        overlay::draw_hidden_edges(&mut self.image, shading, world, request, cancel);
        self.draw_section(world, request, cancel);
        self.keep_resolution(request);
    }

    /// Returns the shading that this frame has, which is not the one that was asked for if it has fewer edges.
    fn shading_of(&self, request: &FrameRequest) -> ShadingSettings {
        let asked = request.settings.shading;
        if self.has_fewer_edges { asked.with_creases_only() } else { asked }
    }

    /// An image-space method's result holds for one size of picture, so enlarging it only enlarges its pixels.
    fn keep_resolution(&mut self, FrameRequest { view, settings, .. }: &FrameRequest) {
        if view.enlargement > 1 && settings.visibility.method != Method::Fragments {
            self.image =
                Image::from_fn(view.rect(), |pixel| self.image.get(view.block_centre(pixel)).unwrap_or_default());
        }
    }

    /// Draws all but the section: the rasterised primitives, and the passes over them.
    fn draw_scene(&mut self, level: Level, world: &World, request: &FrameRequest, cancel: &CancelToken) {
        let samples = request.affordable_samples(&world.scene);
        let resolver = Resolver { level, ..request.resolver(world, cancel) };
        let mut input = ShaderInput { level, ..request.shader_input(&world.scene, cancel) };
        self.has_fewer_edges = edges_would_merge(&resolver, input.settings, request.medium);
        input.settings = self.shading_of(request);
        let has_occlusion = input.settings.has_occlusion(samples);
        let occlusion = if has_occlusion { find_occlusion(&resolver) } else { None };
        input.occlusion = occlusion.as_ref();
        if request.is_shaded_at_centres(&world.scene) {
            self.trace = BandRenderer { resolver, input }.draw(&mut self.buffer, &mut self.image, &self.scratch);
            self.draw_passes_at_centres(level, world, request, cancel);
            return;
        }

        let view = request.view.magnified(samples);
        let is_wireframe = input.settings.mode == Shading::Wire;
        let resolver = Resolver {
            stage: GeometryStage { view: &view, ..resolver.stage },
            settings: &VisibilitySettings { detail: Detail::Picture, ..resolver.settings.clone() },
            polygon_mode: if is_wireframe { PolygonMode::Line } else { PolygonMode::Fill },
            ..resolver
        };
        let input = ShaderInput { sample_view: &view, ..input };
        if !world.scene.has_passes() {
            BandRenderer { resolver, input }.draw_from_samples(&mut self.image, &mut self.scratch);
            return;
        }

        // A pass needs each sample's colour and depth, so this picture is supersampled (SSAA) and not multisampled.
        let input = ShaderInput { view: &view, ..input };
        BandRenderer { resolver, input }.draw(&mut self.sample_buffer, &mut self.sample_image, &self.scratch);
        let opaque = (!is_wireframe).then(|| self.sample_buffer.view());
        let input = PassInput { scene: &world.scene, request, samples, opaque, level, cancel };
        self.passes.draw(&input, Some(&mut self.sample_image));
        self.image.downsample(&self.sample_image, request.view.rect());
    }

    fn draw_passes_at_centres(&mut self, level: Level, world: &World, request: &FrameRequest, cancel: &CancelToken) {
        let opaque = (request.settings.shading.mode != Shading::Wire).then(|| self.buffer.view());
        let input = PassInput { scene: &world.scene, request, samples: 1, opaque, level, cancel };
        self.passes.draw(&input, Some(&mut self.image));
        self.passes.store_in(&mut self.buffer);
    }

    fn draw_section(&mut self, world: &World, request: &FrameRequest, cancel: &CancelToken) {
        if !cancel.is_cancelled() {
            self.has_open_cut = overlay::draw_section(&mut self.image, world, request);
            if request.is_shaded_at_centres(&world.scene) {
                overlay::store_caps(&mut self.buffer, world, request);
            }
        }
    }

    /// Redraws a recorded frame as it stood after `steps` steps of its method. Returns `None` if no steps were
    /// recorded.
    pub fn replay(
        &mut self,
        recorded: &Self,
        steps: usize,
        world: &World,
        request: &FrameRequest,
        cancel: &CancelToken,
    ) -> Option<()> {
        let resolver = request.resolver(world, cancel);
        let input = request.shader_input(&world.scene, cancel);
        self.trace = resolver.replay(&recorded.trace, steps, &mut self.buffer)?;
        BandRenderer { resolver, input }.shade(&self.buffer, &mut self.image, &self.scratch);
        self.draw_passes_at_centres(Level::new(), world, request, cancel);
        self.draw_section(world, request, cancel);
        self.keep_resolution(request);
        Some(())
    }
}

impl std::fmt::Debug for Frame {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("Frame").field("image", &self.image).finish_non_exhaustive()
    }
}

/// Above these [edge densities](edge_density), a picture shows more edge than face. Real pixels can take more, because
/// the edges still read as a fine mesh.
const DENSEST_IN_GLYPHS: f64 = 0.36;
const DENSEST_IN_REAL_PIXELS: f64 = 0.62;
/// A wireframe shows the far side's edges too.
const WIRES_PER_EDGE: f64 = 1.5;

fn edges_would_merge(frame: &Resolver, shading: ShadingSettings, medium: Medium) -> bool {
    let densest = match (shading.edges_drawn(), medium) {
        (Edges::All, Medium::Glyphs(_)) => DENSEST_IN_GLYPHS,
        (Edges::All, Medium::Pixels(_)) => DENSEST_IN_REAL_PIXELS,
        _ => return false,
    };
    let view = frame.stage.view;
    let density = edge_density(frame.stage.scene(), view, prepass(frame, view).view());
    let lines_per_edge = if shading.mode == Shading::Wire { WIRES_PER_EDGE } else { 1.0 };
    density * lines_per_edge > densest
}

/// Computes the SSAO map, unless the scene has no faces or the frame is cancelled.
fn find_occlusion(frame: &Resolver) -> Option<OcclusionMap> {
    let scene = frame.stage.scene();
    if scene.triangles.is_empty() || frame.stage.view.rect().is_empty() {
        return None;
    }
    let view = OcclusionMap::view_for(frame.stage.view);
    let buffer = prepass(frame, &view);
    if frame.cancel.is_cancelled() { None } else { Some(OcclusionMap::find(frame.level, scene, &view, buffer.view())) }
}

/// Runs a depth prepass. It always uses the z-buffer, so what is found from it is the same under every method.
fn prepass(frame: &Resolver, view: &View) -> VisibilityBuffer {
    let settings = VisibilitySettings { frozen: frame.settings.frozen.clone(), ..VisibilitySettings::default() };
    let stage = GeometryStage { view, ..frame.stage };
    let mut buffer = VisibilityBuffer::default();
    Resolver { stage, settings: &settings, ..*frame }.resolve(&mut buffer);
    buffer
}
