//! One frame: first what is seen, then its colours.

use fearless_simd::Level;

use super::bands::{BandRenderer, Scratch};
use super::request::FrameRequest;
use super::splats::SplatLayer;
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
    splats: SplatLayer,
}

impl Frame {
    /// Decides what is at each pixel's centre, and colours nothing.
    pub fn resolve(&mut self, world: &World, request: &FrameRequest, cancel: &CancelToken) {
        self.trace = request.resolver(world, cancel).resolve(&mut self.buffer);
        self.splats.blend(Level::new(), world, request, Some(&self.buffer), cancel);
        self.splats.store_in(&mut self.buffer);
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
        self.draw_primitives(level, world, request, cancel);
        self.finish_image(level, world, request, cancel);
    }

    /// Adds what no method draws.
    fn finish_image(&mut self, level: Level, world: &World, request: &FrameRequest, cancel: &CancelToken) {
        self.draw_splats(level, world, request, cancel);
        if !cancel.is_cancelled() {
            self.has_open_cut = overlay::draw_section(&mut self.image, world, request);
            if request.is_shaded_at_centres(&world.scene) {
                overlay::store_caps(&mut self.buffer, world, request);
            }
        }
    }

    /// A wireframe hides none of them.
    fn draw_splats(&mut self, level: Level, world: &World, request: &FrameRequest, cancel: &CancelToken) {
        let is_resolved = request.is_shaded_at_centres(&world.scene);
        self.splats.blend(level, world, request, is_resolved.then_some(&self.buffer), cancel);
        self.splats.lay_over(&mut self.image);
        if is_resolved {
            self.splats.store_in(&mut self.buffer);
        }
    }

    fn draw_primitives(&mut self, level: Level, world: &World, request: &FrameRequest, cancel: &CancelToken) {
        let resolver = Resolver { level, ..request.resolver(world, cancel) };
        let mut input = ShaderInput { level, ..request.shader_input(&world.scene, cancel) };
        self.has_fewer_edges = prepass::edges_would_merge(&resolver, input.settings, request.medium);
        if self.has_fewer_edges {
            input.settings = input.settings.with_creases_only();
        }
        let has_occlusion = input.settings.has_occlusion(request.affordable_samples(&world.scene));
        let occlusion = if has_occlusion { prepass::find_occlusion(&resolver) } else { None };
        input.occlusion = occlusion.as_ref();
        if request.is_shaded_at_centres(&world.scene) {
            self.trace = BandRenderer { resolver, input }.draw(&mut self.buffer, &mut self.image, &self.scratch);
            return;
        }

        let view = request.view.magnified(request.affordable_samples(&world.scene));
        let is_wireframe = input.settings.mode == Shading::Wire;
        let resolver = Resolver {
            stage: GeometryStage { view: &view, ..resolver.stage },
            settings: &VisibilitySettings { detail: Detail::Picture, ..resolver.settings.clone() },
            polygon_mode: if is_wireframe { PolygonMode::Line } else { PolygonMode::Fill },
            ..resolver
        };
        let input = ShaderInput { sample_view: &view, ..input };
        BandRenderer { resolver, input }.draw_from_samples(&mut self.image, &mut self.scratch);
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
        self.finish_image(Level::new(), world, request, cancel);
        Some(())
    }
}
