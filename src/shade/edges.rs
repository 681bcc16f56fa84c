//! Hidden-line: a face shows only near those of its edges that the file has.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use crate::raster::{Barycentrics, Batch, Channel, Chunk, Planes, SurfaceInput};
use crate::simd::{Floats, Ids, Vectors};

/// In line widths: an edge is drawn this far into each of its two faces.
const HALF_AN_EDGE: f32 = 0.6;

#[derive(Default)]
pub(super) struct EdgeStage {
    /// The distance to the edge opposite each corner, in widths of the part of an edge that one face draws.
    planes: Planes<3>,
    distances: [Channel; 3],
    alphas: Channel,
}

impl EdgeStage {
    #[simd]
    pub fn set_up<S: Simd>(&mut self, simd: S, chunk: &Chunk, barycentrics: &Barycentrics, input: &SurfaceInput) {
        let width = HALF_AN_EDGE * input.view.line_width as f32;
        let diagonals = &input.scene.triangles.diagonals;
        self.planes.restart(barycentrics);
        for (ids, eight) in chunk.primitives.iter().zip(&barycentrics.eights) {
            let diagonals = Ids::load_array(simd, ids.map(|id| diagonals.get(id.index()).unwrap_or(0).into()));
            let of_b = Vectors::load(simd, &eight.of_b);
            let of_c = Vectors::load(simd, &eight.of_c);
            let of_a = Vectors::load(simd, &eight.whole) - of_b - of_c;
            let mut planes = [eight.whole; 3];
            for (corner, barycentric) in [of_a, of_b, of_c].into_iter().enumerate() {
                let slope = (barycentric.x * barycentric.x + barycentric.y * barycentric.y).sqrt();
                // A triangle that is too thin to have a slope is all edge.
                let scale = slope.simd_gt(0.0).select((slope * width).recip(), Floats::splat(simd, 0.0));
                let is_diagonal = (diagonals & (1 << corner)).simd_ne(0);
                let far_away = Vectors::splat(simd, glam::Vec3::Z * 2.0);
                planes[corner] = Vectors::select(is_diagonal, far_away, barycentric * scale).to_array();
            }
            self.planes.push(planes);
        }
    }

    #[simd]
    pub fn run<S: Simd>(&mut self, simd: S, batch: Batch) -> &Channel {
        self.planes.interpolate(simd, batch, &mut self.distances);
        let [a, b, c] = &self.distances;
        for start in batch.eights() {
            let nearest = a.load(simd, start).abs().min(b.load(simd, start).abs()).min(c.load(simd, start).abs());
            self.alphas.store(start, nearest.simd_lt(1.0).select(Floats::splat(simd, 1.0), Floats::splat(simd, 0.0)));
        }
        &self.alphas
    }
}
