//! The fragment shader. It chooses the stages that a material and a shading mode need, and runs fragments through them.
//!
//! Each stage has a set-up for a chunk's primitives and a loop over a batch's fragments, and leaves its result in
//! channels. To add a source of colour, add a stage before the lighting.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use glam::Vec3;

use super::edges::{EdgeStage, draw_edges_over};
use super::input::{BackFaces, Edges, ShaderInput, Shading};
use super::lighting::{EyeDome, Lights, NormalStage, Normals, darken, dim_by_depth, show_normals};
use crate::data::{Finish, Material, Opacity};
use crate::raster::{
    AlphaStage, Barycentrics, Batch, Channel, Chunk, Chunker, ColourStage, FieldStage, MapStage, Planes, Span,
    SurfaceInput, VectorChannels, sort_by_material,
};
use crate::scene::{Colouring, PrimitiveKind};
use crate::simd::Vectors;
use crate::visibility::BufferView;

const MARKED_BACK: Vec3 = Vec3::new(0.9, 0.03, 0.35);

/// The inputs that a list of spans shares.
pub(super) struct SpanContext<'a> {
    pub input: &'a ShaderInput<'a>,
    pub surface: SurfaceInput<'a>,
    /// The buffer that the spans come from.
    pub buffer: BufferView<'a>,
    /// Says if the spans are the buffer's opaque fragments or its translucent ones.
    pub opacity: Opacity,
}

pub(super) struct Shaded<'a> {
    pub batch: Batch<'a>,
    /// The colours in linear light, not premultiplied by alpha.
    pub light: &'a VectorChannels,
    /// This is `None` if the fragments are opaque.
    pub alphas: Option<&'a Channel>,
}

/// The stages that one chunk goes through.
#[derive(Clone, Copy)]
struct Pipeline<'a> {
    material: &'a Material,
    colouring: Option<&'a Colouring>,
    kind: PrimitiveKind,
    marks_backs: bool,
    lighting: Lighting,
    is_occluded: bool,
    emits: bool,
    edges: Edges,
    darkens_edges: bool,
    alpha: AlphaSource,
}

#[derive(Clone, Copy, PartialEq)]
enum Lighting {
    Unlit,
    Lit(Normals),
    NormalsAsColours,
    DepthCue,
}

#[derive(Clone, Copy, PartialEq)]
enum AlphaSource {
    Opaque,
    Material,
    Edges,
}

impl<'a> Pipeline<'a> {
    fn choose(chunk: &Chunk, context: &SpanContext<'a>) -> Self {
        let material = context.surface.scene.material(chunk.kind.material);
        let kind = chunk.kind.primitive;
        let are_faces = kind == PrimitiveKind::Triangle;
        let settings = context.input.settings;
        let mode = settings.mode;
        let edges = if are_faces && mode != Shading::Wire { settings.edges_drawn() } else { Edges::None };
        let lighting = match mode {
            Shading::Wire => Lighting::DepthCue,
            // An outline lies where a surface turns away from the light, so lighting would darken it.
            Shading::HiddenLine if edges == Edges::Creases => Lighting::Unlit,
            Shading::Normals => Lighting::NormalsAsColours,
            Shading::Unlit => Lighting::Unlit,
            _ if material.finish == Finish::Unlit => Lighting::Unlit,
            Shading::Flat if are_faces => Lighting::Lit(Normals::Flat),
            _ => Lighting::Lit(Normals::Interpolated),
        };
        let alpha = match mode {
            Shading::Wire => AlphaSource::Opaque,
            Shading::HiddenLine if are_faces => AlphaSource::Edges,
            _ if context.opacity == Opacity::Opaque => AlphaSource::Opaque,
            _ => AlphaSource::Material,
        };
        let colouring = context.input.styles.of_layer(chunk.kind.layer).colouring.as_ref();
        let shows_emission = colouring.is_none() && (mode == Shading::Unlit || matches!(lighting, Lighting::Lit(_)));
        let emits = shows_emission && material.emission != Vec3::ZERO;
        let marks_backs = are_faces && settings.back_faces == BackFaces::Marked;
        let is_occluded = are_faces && context.opacity == Opacity::Opaque && matches!(lighting, Lighting::Lit(_));
        // Edges with no faces keep their colours, unless those would be lost on a light background and mean nothing.
        let darkens_edges =
            alpha != AlphaSource::Edges || (settings.is_on_paper() == Some(true) && colouring.is_none());
        Self { material, colouring, kind, marks_backs, lighting, is_occluded, emits, edges, darkens_edges, alpha }
    }
}

#[derive(Default)]
pub(super) struct FragmentShader {
    chunker: Chunker,
    barycentrics: Barycentrics,
    stages: Stages,
}

#[derive(Default)]
struct Stages {
    colour: ColourStage,
    field: FieldStage,
    backs: BackFaceStage,
    normals: NormalStage,
    eye_dome: EyeDome,
    light: VectorChannels,
    brightness: Channel,
    emission: EmissionStage,
    alpha: AlphaStage,
    edges: EdgeStage,
    creases: Channel,
    with_edges: VectorChannels,
}

impl FragmentShader {
    /// Shades the spans in any order, and passes each finished batch to `output`.
    pub fn shade<S: Simd>(
        &mut self,
        simd: S,
        context: &SpanContext,
        spans: &mut [Span],
        output: &mut dyn FnMut(Shaded),
    ) {
        let lights = Lights::following(context.surface.view.basis);
        sort_by_material(spans, context.surface.scene);
        let mut waiting = spans;
        while let Some(chunk) = self.chunker.next(&mut waiting, context.surface.scene) {
            let pipeline = Pipeline::choose(&chunk, context);
            self.barycentrics.set_up(simd, &chunk, &context.surface);
            self.stages.set_up(simd, pipeline, &chunk, &self.barycentrics, &context.surface);
            for batch in chunk.batches() {
                output(self.stages.run(simd, pipeline, context, &lights, batch));
            }
        }
    }
}

impl Stages {
    fn set_up<S: Simd>(
        &mut self,
        simd: S,
        pipeline: Pipeline,
        chunk: &Chunk,
        barycentrics: &Barycentrics,
        input: &SurfaceInput,
    ) {
        match pipeline.colouring {
            Some(colouring) => self.field.set_up(colouring, chunk, barycentrics, input.scene),
            None => self.colour.set_up(simd, chunk, barycentrics, input),
        }
        if pipeline.marks_backs {
            self.backs.facing.set_up_constants(barycentrics, barycentrics.eights.iter().map(|eight| eight.facing));
        }
        match pipeline.lighting {
            Lighting::Lit(normals) => self.normals.set_up(simd, normals, chunk, barycentrics, input.scene),
            Lighting::NormalsAsColours => self.normals.set_up(simd, Normals::Outward, chunk, barycentrics, input.scene),
            Lighting::Unlit | Lighting::DepthCue => {}
        }
        if let Some(map) = &pipeline.material.emission_map {
            self.emission.map.set_up(simd, map, chunk, barycentrics, input);
        }
        if pipeline.edges == Edges::All {
            self.edges.set_up(simd, chunk, barycentrics, input);
        }
        if pipeline.alpha == AlphaSource::Material {
            self.alpha.set_up(simd, chunk, barycentrics, input);
        }
    }

    fn run<'a, S: Simd>(
        &'a mut self,
        simd: S,
        pipeline: Pipeline,
        context: &SpanContext,
        lights: &Lights,
        batch: Batch<'a>,
    ) -> Shaded<'a> {
        let Pipeline { material, kind, .. } = pipeline;
        let mut colours = match pipeline.colouring {
            Some(colouring) => self.field.run(simd, colouring, context.surface.scene, batch),
            None => self.colour.run(simd, material, batch),
        };
        if pipeline.marks_backs {
            colours = self.backs.run(simd, batch, colours);
        }

        let mut light = match pipeline.lighting {
            Lighting::Unlit => colours,
            Lighting::DepthCue => dim_by_depth(simd, context.surface.view, batch, colours, &mut self.light),
            Lighting::Lit(_) | Lighting::NormalsAsColours => {
                let normals = self.normals.run(simd, batch);
                if pipeline.lighting == Lighting::NormalsAsColours {
                    show_normals(simd, batch, normals, &mut self.light);
                } else {
                    lights.shine_on(simd, batch, normals, colours, &mut self.light);
                }
                if kind != PrimitiveKind::Triangle {
                    self.eye_dome.find(simd, kind, context.surface.view, context.buffer, batch);
                    self.eye_dome.apply_where_normals_are_missing(simd, batch, normals, colours, &mut self.light);
                }
                if let Some(occlusion) = context.input.occlusion.filter(|_| pipeline.is_occluded) {
                    let samples = context.input.sample_view.width / context.surface.view.width;
                    occlusion.look_up(batch, context.surface.view, context.buffer, samples, &mut self.brightness);
                    darken(simd, batch, &self.brightness, &mut self.light);
                }
                &self.light
            }
        };
        if pipeline.emits {
            light = self.emission.run(simd, material, batch, light);
        }

        let on_edge = match (pipeline.edges, context.input.creases) {
            (Edges::All, _) => Some(self.edges.run(simd, batch)),
            (Edges::Creases, Some(creases)) => {
                creases.look_up(batch, &mut self.creases);
                Some(&self.creases)
            }
            _ => None,
        };
        if let Some(on_edge) = on_edge.filter(|_| pipeline.darkens_edges) {
            draw_edges_over(simd, batch, on_edge, colours, light, &mut self.with_edges);
            light = &self.with_edges;
        }

        let alphas = match pipeline.alpha {
            AlphaSource::Opaque => None,
            AlphaSource::Material => Some(self.alpha.run(simd, material, batch)),
            AlphaSource::Edges => on_edge,
        };
        Shaded { batch, light, alphas }
    }
}

/// Gives back faces a colour of their own.
#[derive(Default)]
struct BackFaceStage {
    facing: Planes<1>,
    signs: [Channel; 1],
    marked: VectorChannels,
}

impl BackFaceStage {
    #[simd]
    fn run<S: Simd>(&mut self, simd: S, batch: Batch, colours: &VectorChannels) -> &VectorChannels {
        self.facing.interpolate(simd, batch, &mut self.signs);
        for start in batch.eights() {
            let is_back = self.signs[0].load(simd, start).simd_lt(0.0);
            self.marked
                .store(start, Vectors::select(is_back, Vectors::splat(simd, MARKED_BACK), colours.load(simd, start)));
        }
        &self.marked
    }
}

/// Adds the light that a surface emits.
#[derive(Default)]
struct EmissionStage {
    map: MapStage,
    sum: VectorChannels,
}

impl EmissionStage {
    #[simd]
    fn run<S: Simd>(&mut self, simd: S, material: &Material, batch: Batch, light: &VectorChannels) -> &VectorChannels {
        match &material.emission_map {
            Some(map) => self.map.sample_colours(simd, map, batch, &mut self.sum),
            None => self.sum.fill(Vec3::ONE),
        }
        for start in batch.eights() {
            let emitted = self.sum.load(simd, start) * Vectors::splat(simd, material.emission);
            self.sum.store(start, light.load(simd, start) + emitted);
        }
        &self.sum
    }
}
