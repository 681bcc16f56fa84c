//! Texture mapping with mipmaps: finds each fragment's UV and level of detail (LOD), and filters the texture
//! trilinearly.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use glam::Vec2;

use super::barycentrics::{Barycentrics, EightBarycentrics, SurfaceInput};
use super::batch::{Batch, Channel, Chunk, VectorChannels};
use super::planes::Planes;
use crate::data::{Taps, TextureMap, TexturePoints};
use crate::simd::{Floats, LANES, Lanes};

#[derive(Default)]
pub(crate) struct MapStage {
    planes: Planes<3>,
    /// The texture's size in texels, times the filter's width in pixels.
    size: Vec2,
    /// A pixel's squared width in texels, on each primitive that is too thin for its planes to give it. This is `None`
    /// if no primitive is that thin.
    thin_widths: Option<Planes<1>>,
    least_widths: [Channel; 1],
    /// The homogeneous UVs at each fragment, one pixel to its right, and one pixel below it.
    here: VectorChannels,
    across: VectorChannels,
    down: VectorChannels,
    u: Channel,
    v: Channel,
    level: Channel,
    /// The taps in the finer mipmap level for each eight fragments, followed by the taps in the coarser level for the
    /// groups that start at `between_levels`.
    taps: Vec<Taps>,
    between_levels: Vec<usize>,
}

impl MapStage {
    pub fn set_up<S: Simd>(
        &mut self,
        simd: S,
        map: &TextureMap,
        chunk: &Chunk,
        barycentrics: &Barycentrics,
        input: &SurfaceInput,
    ) {
        self.size = map.texture.size() * input.filter_width;
        let uvs_of = |id| input.scene.corner_uvs(id, map.uv_set).map(|uv| map.transform.transform_point2(uv));
        self.planes.set_up(simd, chunk, barycentrics, |id| uvs_of(id).map(|uv| uv.extend(1.0).to_array()));
        if barycentrics.eights.iter().any(EightBarycentrics::has_thin_primitives) {
            let eights = chunk.primitives.iter().zip(&barycentrics.eights);
            let widths =
                eights.map(|(ids, eight)| thin_widths(eight, |lane| uvs_of(ids[lane]).map(|uv| uv * self.size)));
            self.thin_widths.get_or_insert_default().set_up_constants(barycentrics, widths);
        } else {
            self.thin_widths = None;
            self.least_widths[0].fill(0.0);
        }
    }

    /// Computes the [`points`](Self::points) of a batch: each fragment's UV and mipmap level.
    #[simd]
    pub fn locate<S: Simd>(&mut self, simd: S, map: &TextureMap, batch: Batch) {
        self.planes.interpolate_with_neighbours(simd, batch, [&mut self.here.0, &mut self.across.0, &mut self.down.0]);
        if let Some(widths) = &self.thin_widths {
            widths.interpolate(simd, batch, &mut self.least_widths);
        }
        let size = self.size;
        for start in batch.eights() {
            let [u, v] = coordinates(simd, &self.here, start);
            let across = distance_squared([u, v], coordinates(simd, &self.across, start), size);
            let down = distance_squared([u, v], coordinates(simd, &self.down, start), size);
            let width = across.simd_gt(down).select(across, down);
            let level = map.texture.level_for(width + self.least_widths[0].load(simd, start));
            let points = TexturePoints::new([u, v], level, map.sampler);
            self.u.store(start, points.u);
            self.v.store(start, points.v);
            self.level.store(start, points.level);
        }
    }

    #[inline(always)]
    pub fn points<S: Simd>(&self, simd: S, start: usize) -> TexturePoints<S> {
        TexturePoints { u: self.u.load(simd, start), v: self.v.load(simd, start), level: self.level.load(simd, start) }
    }

    /// Fills `colours` from the texture.
    #[simd]
    pub fn sample_colours<S: Simd>(&mut self, simd: S, map: &TextureMap, batch: Batch, colours: &mut VectorChannels) {
        self.locate(simd, map, batch);
        self.find_taps(simd, map, batch);
        map.texture.fetch_colours(&mut self.taps);
        let (finer, coarser) = self.taps.split_at(batch.length.div_ceil(LANES));
        for (start, taps) in batch.eights().zip(finer) {
            colours.store(start, taps.colours(simd));
        }
        for (&start, taps) in self.between_levels.iter().zip(coarser) {
            colours.store(start, colours.load(simd, start) + taps.colours(simd));
        }
    }

    /// Fills `alphas` from the texture, at the points that were last located.
    #[simd]
    pub fn sample_alphas<S: Simd>(&mut self, simd: S, map: &TextureMap, batch: Batch, alphas: &mut Channel) {
        if map.texture.is_opaque() {
            alphas.fill(1.0);
            return;
        }
        self.find_taps(simd, map, batch);
        map.texture.fetch_alphas(&mut self.taps);
        let (finer, coarser) = self.taps.split_at(batch.length.div_ceil(LANES));
        for (start, taps) in batch.eights().zip(finer) {
            alphas.store(start, taps.alphas(simd));
        }
        for (&start, taps) in self.between_levels.iter().zip(coarser) {
            alphas.store(start, alphas.load(simd, start) + taps.alphas(simd));
        }
    }

    #[simd]
    fn find_taps<S: Simd>(&mut self, simd: S, map: &TextureMap, batch: Batch) {
        self.taps.clear();
        self.between_levels.clear();
        for start in batch.eights() {
            let points = self.points(simd, start);
            self.taps.push(map.texture.finer_taps(points, map.sampler));
            if points.lie_between_levels() {
                self.between_levels.push(start);
            }
        }
        for &start in &self.between_levels {
            self.taps.push(map.texture.coarser_taps(self.points(simd, start), map.sampler));
        }
    }

    /// Uses the finest mipmap level alone, wherever it would be blended with the next.
    #[simd]
    pub fn prefer_finest_level<S: Simd>(&mut self, simd: S, batch: Batch) {
        for start in batch.eights() {
            let level = self.level.load(simd, start);
            self.level.store(start, level.simd_lt(1.0).select(Floats::splat(simd, 0.0), level));
        }
    }
}

/// Returns a pixel's squared width on each thin primitive, in the units of the corners' UVs.
fn thin_widths(eight: &EightBarycentrics, corners_in: impl Fn(usize) -> [Vec2; 3]) -> Lanes<f32> {
    if !eight.has_thin_primitives() {
        return [0.0; LANES];
    }
    std::array::from_fn(|lane| {
        let [a, b, c] = corners_in(lane);
        let [across, down] = eight.thin_slopes.map(|[of_b, of_c]| (b - a) * of_b[lane] + (c - a) * of_c[lane]);
        across.length_squared().max(down.length_squared())
    })
}

#[inline(always)]
fn coordinates<S: Simd>(simd: S, homogeneous: &VectorChannels, start: usize) -> [Floats<S>; 2] {
    let point = homogeneous.load(simd, start);
    let per_whole = point.z.recip();
    [point.x * per_whole, point.y * per_whole]
}

/// Returns the squared distance in texels between two UVs, on a texture of this size.
#[inline(always)]
fn distance_squared<S: Simd>(from: [Floats<S>; 2], to: [Floats<S>; 2], size: Vec2) -> Floats<S> {
    let across = (to[0] - from[0]) * size.x;
    let down = (to[1] - from[1]) * size.y;
    across * across + down * down
}
