//! A surface's base colour, in linear light. It is the material's or the vertices' colour times the texture's, unless a
//! field colours the surface.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use glam::{DVec3, Vec2, Vec3, Vec4};

use super::barycentrics::{Barycentrics, SurfaceInput};
use super::batch::{Batch, Channel, Chunk, VectorChannels};
use super::maps::MapStage;
use super::planes::Planes;
use crate::colour::{opaque, to_linear};
use crate::data::{Material, NO_COLOUR, UvSet, VertexColours};
use crate::scene::{Colouring, CornerValues, PrimitiveId, Scene};
use crate::simd::Vectors;

#[derive(Default)]
pub(crate) struct ColourStage {
    /// This is `None` if the untextured colour is constant over the chunk.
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

/// Marks the fragments that take the material's colour map.
#[derive(Default)]
pub(super) struct MapMask {
    /// This is `None` if all fragments take the map.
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

    /// Returns 1 for each fragment that takes the map and 0 for the others, or `None` if they all take it.
    #[inline(always)]
    pub fn run<S: Simd>(&mut self, simd: S, batch: Batch) -> Option<&Channel> {
        self.planes.as_ref()?.interpolate(simd, batch, &mut self.values);
        Some(&self.values[0])
    }
}

/// Returns the corners' colours and alphas in linear light, before any texture.
#[inline(always)]
pub(crate) fn corner_colours(id: PrimitiveId, material: &Material, scene: &Scene) -> [Vec4; 3] {
    let mut colours = [material.colour; 3];
    // A scan with both a texture and vertex colours has its colours twice. The texture is finer, so it wins wherever
    // there are UVs.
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

/// Returns a primitive's rough overall colour, in which a texture counts as its mean.
pub(crate) fn mean_colour(id: PrimitiveId, scene: &Scene) -> Vec3 {
    let material = scene.material(scene.run_of(id).material);
    let texel = material.colour_map.as_ref().map_or(Vec3::ONE, |map| map.texture.mean_colour());
    corner_colours(id, material, scene).iter().sum::<Vec4>().truncate() / 3.0 * texel
}

fn has_uvs(id: PrimitiveId, scene: &Scene) -> bool {
    scene.corner_uvs(id, UvSet::First) != [Vec2::ZERO; 3]
}

/// Colours fragments by a field. The value is interpolated across the primitive first, and then mapped to a colour.
#[derive(Default)]
pub(crate) struct FieldStage {
    /// The values for each slot of the chunk. They stay `f64`, because a field may vary only slightly around a large
    /// value.
    corners: Vec<CornerValues>,
    barycentrics: Planes<3>,
    homogeneous: [Channel; 3],
    colours: VectorChannels,
}

impl FieldStage {
    pub fn set_up(&mut self, colouring: &Colouring, chunk: &Chunk, barycentrics: &Barycentrics, scene: &Scene) {
        self.corners.clear();
        self.corners.extend(chunk.primitives.as_flattened().iter().map(|&id| colouring.corner_values(id, scene)));
        self.barycentrics.restart(barycentrics);
        for eight in &barycentrics.eights {
            self.barycentrics.push([eight.of_b, eight.of_c, eight.whole]);
        }
    }

    pub fn run<S: Simd>(&mut self, simd: S, colouring: &Colouring, scene: &Scene, batch: Batch) -> &VectorChannels {
        self.barycentrics.interpolate(simd, batch, &mut self.homogeneous);
        for span in batch.spans {
            let corners = &self.corners[usize::from(span.slot)];
            for place in span.places() {
                let [of_b, of_c, whole] = self.homogeneous.each_ref().map(|channel| f64::from(channel.get(place)));
                // A pixel's centre may lie just outside its primitive.
                let areas = DVec3::new(whole - of_b - of_c, of_b, of_c).max(DVec3::ZERO);
                let value = corners.at(areas / areas.element_sum().max(f64::MIN_POSITIVE));
                self.colours.set(place, to_linear(opaque(colouring.colour(value, scene))).truncate());
            }
        }
        &self.colours
    }
}
