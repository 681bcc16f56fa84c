//! A surface's alpha: blending, and the alpha test of cut-outs.
//!
//! Where a cut-out's holes are smaller than a pixel, a dither keeps the same fraction of the fragments as the cut-out
//! covers. This is *alpha to coverage*, and it keeps foliage as dense from afar as from close by.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::barycentrics::{Barycentrics, SurfaceInput};
use super::batch::{Batch, Channel, Chunk};
use super::colour::{MapMask, corner_colours};
use super::maps::MapStage;
use super::planes::Planes;
use crate::data::{Alpha, Material, VertexColours};
use crate::geometry::Pixel;
use crate::scene::PrimitiveId;
use crate::simd::{Floats, Integers, LANES, lane_indices};

#[derive(Default)]
pub(crate) struct AlphaStage {
    /// This is `None` if the untextured alpha is constant over the chunk.
    corners: Option<Planes<2>>,
    homogeneous: [Channel; 2],
    untextured: Channel,
    colour_map: MapStage,
    map_mask: MapMask,
    alpha_map: MapStage,
    texels: Channel,
    thresholds: Channel,
    alphas: Channel,
}

impl AlphaStage {
    pub fn set_up<S: Simd>(&mut self, simd: S, chunk: &Chunk, barycentrics: &Barycentrics, input: &SurfaceInput) {
        let scene = input.scene;
        let material = scene.material(chunk.kind.material);
        if let Some(map) = &material.alpha_map {
            self.alpha_map.set_up(simd, map, chunk, barycentrics, input);
        }
        if material.alpha == Alpha::Opaque {
            return;
        }
        if material.vertex_colours == VertexColours::Multiply && chunk.kind.may_have_corner_colours {
            let alphas_of = |id| corner_colours(id, material, scene).map(|colour| [colour.w, 1.0]);
            self.corners.get_or_insert_default().set_up(simd, chunk, barycentrics, alphas_of);
        } else {
            self.corners = None;
            self.untextured.fill(material.colour.w);
        }
        if let Some(map) = &material.colour_map {
            self.colour_map.set_up(simd, map, chunk, barycentrics, input);
            self.map_mask.set_up(chunk, barycentrics, scene);
        }
    }

    /// Returns the alphas of fragments that have passed the alpha test, and so lie in no hole of a cut-out.
    pub fn run<S: Simd>(&mut self, simd: S, material: &Material, batch: Batch) -> &Channel {
        if material.alpha == Alpha::Blend {
            self.find_own_alphas(simd, material, batch);
            self.blend(simd, material, batch);
        } else {
            self.alphas.fill(material.alpha_factor);
        }
        self.apply_alpha_map(simd, material, batch)
    }

    /// Returns the alphas of any fragments. The alpha is zero in a hole.
    pub fn run_with_holes<S: Simd>(&mut self, simd: S, material: &Material, batch: Batch) -> &Channel {
        let Alpha::Mask(cutoff) = material.alpha else { return self.run(simd, material, batch) };
        self.find_own_alphas(simd, material, batch);
        self.cut_out(simd, material, cutoff, batch);
        self.apply_alpha_map(simd, material, batch)
    }

    /// Fills `untextured` and `texels`.
    #[simd]
    fn find_own_alphas<S: Simd>(&mut self, simd: S, material: &Material, batch: Batch) {
        if let Some(corners) = &self.corners {
            corners.interpolate(simd, batch, &mut self.homogeneous);
            let [alpha, whole] = &self.homogeneous;
            for start in batch.eights() {
                let alpha = alpha.load(simd, start) / whole.load(simd, start).max(f32::MIN_POSITIVE);
                self.untextured.store(start, alpha.max(0.0).min(1.0));
            }
        }
        let Some(map) = &material.colour_map else {
            self.texels.fill(1.0);
            return;
        };
        self.colour_map.locate(simd, map, batch);
        if material.alpha != Alpha::Blend {
            self.colour_map.prefer_finest_level(simd, batch);
        }
        self.colour_map.sample_alphas(simd, map, batch, &mut self.texels);
        if let Some(mask) = self.map_mask.run(simd, batch) {
            for start in batch.eights() {
                let is_mapped = mask.load(simd, start).simd_gt(0.0);
                self.texels.store(start, is_mapped.select(self.texels.load(simd, start), Floats::splat(simd, 1.0)));
            }
        }
    }

    #[simd]
    fn blend<S: Simd>(&mut self, simd: S, material: &Material, batch: Batch) {
        for start in batch.eights() {
            let own = self.untextured.load(simd, start) * self.texels.load(simd, start);
            self.alphas.store(start, own * material.alpha_factor);
        }
    }

    /// From close by, a texel's alpha is compared with the cutoff. From afar, the mipmap holds the fraction of texels
    /// that pass, which is compared with a dither.
    #[simd]
    fn cut_out<S: Simd>(&mut self, simd: S, material: &Material, cutoff: f32, batch: Batch) {
        for span in batch.spans {
            for (x, start) in (span.first.x..).step_by(LANES).zip(span.places().step_by(LANES)) {
                self.thresholds.store(start, dither(simd, Pixel { x, ..span.first }, span.primitive));
            }
        }
        for start in batch.eights() {
            let untextured = self.untextured.load(simd, start);
            let texel = self.texels.load(simd, start);
            let mut is_hole = (untextured * texel).simd_lt(cutoff);
            if material.colour_map.is_some() {
                let is_far = self.colour_map.points(simd, start).level.simd_gt(0.0);
                let is_far_hole = untextured.simd_lt(cutoff) | texel.simd_le(self.thresholds.load(simd, start));
                is_hole = (is_far & is_far_hole) | (!is_far & is_hole);
            }
            let solid = Floats::splat(simd, material.alpha_factor);
            self.alphas.store(start, is_hole.select(Floats::splat(simd, 0.0), solid));
        }
    }

    #[simd]
    fn apply_alpha_map<S: Simd>(&mut self, simd: S, material: &Material, batch: Batch) -> &Channel {
        if let Some(map) = &material.alpha_map {
            self.alpha_map.locate(simd, map, batch);
            self.alpha_map.sample_alphas(simd, map, batch, &mut self.texels);
            for start in batch.eights() {
                self.alphas.store(start, self.alphas.load(simd, start) * self.texels.load(simd, start));
            }
        }
        &self.alphas
    }
}

/// Returns dither thresholds between 0 and 1 for eight pixels in a row. They follow Roberts' low-discrepancy R₂
/// sequence, so they are spread evenly over any few neighbouring pixels.
///
/// Each primitive steps through the sequence in its own direction. Otherwise the holes of all layers would line up.
#[inline(always)]
fn dither<S: Simd>(simd: S, first: Pixel, primitive: PrimitiveId) -> Floats<S> {
    /// The plastic number to the powers −1 and −2, and the golden ratio's reciprocal, as fractions of 2³².
    const STEPS: [u32; 3] = [0xc13f_a9a9, 0x91e1_0da5, 0x9e37_79b9];

    let scrambled = primitive.0.wrapping_mul(STEPS[2]).rotate_left(15).wrapping_mul(STEPS[2]);
    let mut x = lane_indices(simd) + first.x;
    let mut y = Integers::splat(simd, first.y);
    if scrambled & 1 << 16 != 0 {
        x = -x;
    }
    if scrambled & 1 << 17 != 0 {
        std::mem::swap(&mut x, &mut y);
    }
    let fraction = x.cast_unsigned() * STEPS[0] + y.cast_unsigned() * STEPS[1] + scrambled;
    ((fraction >> 16).cast_signed().to_float::<Floats<S>>() + 0.5) / 65_536.0
}
