//! A surface's own colour, as linear light: its material's or its corners', times its texture's.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use glam::{Vec2, Vec3, Vec4};

use super::barycentrics::{Barycentrics, SurfaceInput};
use super::batch::{Batch, Channel, VectorChannels};
use super::chunk::Chunk;
use super::maps::MapStage;
use super::planes::Planes;
use crate::colour::to_linear;
use crate::scene::{Material, NO_COLOUR, PrimitiveId, Scene, UvSet, VertexColours};
use crate::simd::Vectors;

#[derive(Default)]
pub(crate) struct ColourStage {
    /// None if the material's colour is the same all over the chunk.
    corners: Option<Planes<4>>,
    homogeneous: [Channel; 4],
    untextured: VectorChannels,
    map: MapStage,
    map_mask: MapMask,
    textured: VectorChannels,
}

impl ColourStage {
    pub fn set_up<S: Simd>(&mut self, simd: S, chunk: &Chunk, barycentrics: &Barycentrics, input: &SurfaceInput) {
        let scene = input.scene;
        let material = scene.material(chunk.kind.material);
        if chunk.kind.may_have_corner_colours {
            self.corners.get_or_insert_default().set_up(simd, chunk, barycentrics, |id| {
                corner_colours(id, material, scene).map(|colour| colour.with_w(1.0).to_array())
            });
        } else {
            self.corners = None;
            self.untextured.fill(material.colour.truncate());
        }
        if let Some(map) = &material.colour_map {
            self.map.set_up(simd, map, chunk, barycentrics, input);
            self.map_mask.set_up(chunk, barycentrics, scene);
        }
    }

    #[simd]
    pub fn run<S: Simd>(&mut self, simd: S, material: &Material, batch: Batch) -> &VectorChannels {
        if let Some(corners) = &self.corners {
            corners.interpolate(simd, batch, &mut self.homogeneous);
            let [red, green, blue, whole] = &self.homogeneous;
            for start in batch.eights() {
                let per_whole = whole.load(simd, start).max(f32::MIN_POSITIVE).recip();
                let x = (red.load(simd, start) * per_whole).max(0.0).min(1.0);
                let y = (green.load(simd, start) * per_whole).max(0.0).min(1.0);
                let z = (blue.load(simd, start) * per_whole).max(0.0).min(1.0);
                self.untextured.store(start, Vectors { x, y, z });
            }
        }
        let Some(map) = &material.colour_map else { return &self.untextured };

        self.map.sample_colours(simd, map, batch, &mut self.textured);
        let mask = self.map_mask.run(simd, batch);
        for start in batch.eights() {
            let mut texel = self.textured.load(simd, start);
            if let Some(mask) = mask {
                texel = Vectors::select(mask.load(simd, start).simd_gt(0.0), texel, Vectors::splat(simd, Vec3::ONE));
            }
            self.textured.store(start, self.untextured.load(simd, start) * texel);
        }
        &self.textured
    }
}

/// Which fragments take the material's colour map.
#[derive(Default)]
pub(super) struct MapMask {
    /// None if they all do.
    planes: Option<Planes<1>>,
    values: [Channel; 1],
}

impl MapMask {
    pub fn set_up(&mut self, chunk: &Chunk, barycentrics: &Barycentrics, scene: &Scene) {
        let material = scene.material(chunk.kind.material);
        if material.vertex_colours != VertexColours::Replace || !chunk.kind.may_have_corner_colours {
            self.planes = None;
            return;
        }
        let is_mapped = |id| has_uvs(id, scene) || scene.corner_colours(id) == [NO_COLOUR; 3];
        let constants = chunk.primitives.iter().map(|ids| ids.map(|id| f32::from(is_mapped(id))));
        self.planes.get_or_insert_default().set_up_constants(barycentrics, constants);
    }

    /// 1 for those that do and 0 for the others, or None.
    #[inline(always)]
    pub fn run<S: Simd>(&mut self, simd: S, batch: Batch) -> Option<&Channel> {
        self.planes.as_ref()?.interpolate(simd, batch, &mut self.values);
        Some(&self.values[0])
    }
}

/// Linear light and alpha, before any texture.
#[inline(always)]
pub(super) fn corner_colours(id: PrimitiveId, material: &Material, scene: &Scene) -> [Vec4; 3] {
    let mut colours = [material.colour; 3];
    // A scan that has both has the same colours twice. The texture is the finer, wherever it has been laid.
    if material.vertex_colours == VertexColours::Replace && material.colour_map.is_some() && has_uvs(id, scene) {
        return colours;
    }
    for (colour, stored) in colours.iter_mut().zip(scene.corner_colours(id)) {
        if stored != NO_COLOUR {
            *colour = match material.vertex_colours {
                VertexColours::Replace => to_linear(stored).with_w(material.colour.w),
                VertexColours::Multiply => to_linear(stored) * material.colour,
            };
        }
    }
    colours
}

/// Roughly, for a whole primitive: a texture counts as its mean.
pub(crate) fn mean_colour(id: PrimitiveId, scene: &Scene) -> Vec3 {
    let material = scene.material(scene.run_of(id).material);
    let texel = material.colour_map.as_ref().map_or(Vec3::ONE, |map| map.texture.mean_colour());
    corner_colours(id, material, scene).iter().sum::<Vec4>().truncate() / 3.0 * texel
}

fn has_uvs(id: PrimitiveId, scene: &Scene) -> bool {
    scene.corner_uvs(id, UvSet::First) != [Vec2::ZERO; 3]
}
