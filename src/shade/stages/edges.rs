//! The edges of the file's faces: which fragments lie on one, and how those look over the shading.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use glam::Vec3;

use crate::raster::{Barycentrics, Batch, Channel, Chunk, Planes, SurfaceInput, VectorChannels};
use crate::simd::{Floats, Ids, Vectors};

/// In line widths: an edge is drawn this far into each of its two faces.
const HALF_AN_EDGE: f32 = 0.6;
/// An edge keeps this fraction of a surface's light. On a surface that is dark already, it is grey.
const EDGE_BRIGHTNESS: f32 = 0.07;
const DARK_SURFACE: f32 = 0.05;
const GREY_EDGE: Vec3 = Vec3::splat(0.25);

#[derive(Default)]
pub(in crate::shade) struct EdgeStage {
    /// The distance to the edge opposite each corner, in widths of the part of an edge that one face draws.
    planes: Planes<3>,
    distances: [Channel; 3],
    on_edge: Channel,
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
                let far_away = Vectors::splat(simd, Vec3::Z * 2.0);
                planes[corner] = Vectors::select(is_diagonal, far_away, barycentric * scale).to_array();
            }
            self.planes.push(planes);
        }
    }

    /// Gives 1 to each fragment that is on an edge, and 0 to the others.
    #[simd]
    pub fn run<S: Simd>(&mut self, simd: S, batch: Batch) -> &Channel {
        self.planes.interpolate(simd, batch, &mut self.distances);
        let [a, b, c] = &self.distances;
        for start in batch.eights() {
            let nearest = a.load(simd, start).abs().min(b.load(simd, start).abs()).min(c.load(simd, start).abs());
            self.on_edge.store(start, nearest.simd_lt(1.0).select(Floats::splat(simd, 1.0), Floats::splat(simd, 0.0)));
        }
        &self.on_edge
    }
}

#[simd]
pub(in crate::shade) fn draw_edges_over<S: Simd>(
    simd: S,
    batch: Batch,
    on_edge: &Channel,
    colours: &VectorChannels,
    light: &VectorChannels,
    result: &mut VectorChannels,
) {
    for start in batch.eights() {
        let colour = colours.load(simd, start);
        let light = light.load(simd, start);
        let is_dark = colour.x.max(colour.y).max(colour.z).simd_lt(DARK_SURFACE);
        let edge =
            Vectors::select(is_dark, Vectors::splat(simd, GREY_EDGE), light * Floats::splat(simd, EDGE_BRIGHTNESS));
        result.store(start, Vectors::select(on_edge.load(simd, start).simd_gt(0.0), edge, light));
    }
}
