//! One frame: first what is seen, then its colours.

use fearless_simd::Level;

use super::bands::{BandRenderer, Scratch};
use super::passes::{PassInput, Passes};
use super::request::FrameRequest;
use super::{overlay, prepass};
use crate::parallel::CancelToken;
use crate::partition::World;
use crate::raster::GeometryStage;
use crate::shade::{Image, ShaderInput, Shading};
use crate::visibility::{Detail, PolygonMode, Resolver, Trace, VisibilityBuffer, VisibilitySettings};

/// A frame, in buffers that the next one can use again. If it is cancelled, it is left half drawn.
#[derive(Debug, Default)]
pub(crate) struct Frame {
    /// What is at the centre of each pixel.
    pub buffer: VisibilityBuffer,
    pub trace: Trace,
    pub image: Image,
    /// Whether only outlines and creases were drawn, because all the edges would have merged.
    pub has_fewer_edges: bool,
    /// Whether a section shows that has no cap, because the surface is open.
    pub has_open_cut: bool,
    scratch: Scratch,
    passes: Passes,
    /// An anti-aliased picture with passes keeps all its samples here, until the passes have been laid over them.
    sample_buffer: VisibilityBuffer,
    sample_image: Image,
}

impl Frame {
    /// Decides what is at each pixel's centre, and colours nothing.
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

    /// Makes the image, and resolves the pixels' centres.
    pub fn draw(&mut self, world: &World, request: &FrameRequest, cancel: &CancelToken) {
        self.draw_image(world, request, cancel);
        if !request.is_shaded_at_centres(&world.scene) {
            self.resolve(world, request, cancel);
        }
    }

    /// As [`Self::draw`], for a view whose centres an earlier frame has resolved.
    pub fn refine(&mut self, earlier: &Self, world: &World, request: &FrameRequest, cancel: &CancelToken) {
        self.draw_image(world, request, cancel);
        if !request.is_shaded_at_centres(&world.scene) && !cancel.is_cancelled() {
            self.buffer.copy_from(&earlier.buffer);
            self.trace.clone_from(&earlier.trace);
        }
    }

    /// Makes the image. The buffer and the trace are filled too if it [is shaded at the
    /// centres](FrameRequest::is_shaded_at_centres), and are otherwise left as they were.
    pub fn draw_image(&mut self, world: &World, request: &FrameRequest, cancel: &CancelToken) {
        self.draw_image_with(Level::new(), world, request, cancel);
    }

    /// The same, with one instruction set.
    pub fn draw_image_with(&mut self, level: Level, world: &World, request: &FrameRequest, cancel: &CancelToken) {
        self.draw_scene(level, world, request, cancel);
        self.draw_section(world, request, cancel);
    }

    /// Draws all but the section: the rasterised primitives, and the passes over them.
    fn draw_scene(&mut self, level: Level, world: &World, request: &FrameRequest, cancel: &CancelToken) {
        let samples = request.affordable_samples(&world.scene);
        let resolver = Resolver { level, ..request.resolver(world, cancel) };
        let mut input = ShaderInput { level, ..request.shader_input(&world.scene, cancel) };
        self.has_fewer_edges = prepass::edges_would_merge(&resolver, input.settings, request.medium);
        if self.has_fewer_edges {
            input.settings = input.settings.with_creases_only();
        }
        let has_occlusion = input.settings.has_occlusion(samples);
        let occlusion = if has_occlusion { prepass::find_occlusion(&resolver) } else { None };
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

    /// Becomes a recorded frame as it stood after so many steps of its method. None if they were not recorded.
    pub fn replay(
        &mut self,
        recorded: &Self,
        steps: usize,
        world: &World,
        request: &FrameRequest,
        cancel: &CancelToken,
    ) -> Option<()> {
        let renderer = BandRenderer {
            resolver: request.resolver(world, cancel),
            input: request.shader_input(&world.scene, cancel),
        };
        self.trace = renderer.resolver.replay(&recorded.trace, steps, &mut self.buffer)?;
        renderer.shade(&self.buffer, &mut self.image, &self.scratch);
        self.draw_passes_at_centres(Level::new(), world, request, cancel);
        self.draw_section(world, request, cancel);
        Some(())
    }
}
