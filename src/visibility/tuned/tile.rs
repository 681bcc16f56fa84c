//! What one thread draws with: its band, and the triangles that are waiting for enough others of their size.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::projection::Containment;
use super::queue::{EightTriangles, TriangleQueue};
use super::setup::TriangleSetup;
use super::spans;
use super::tiny::FragmentList;
use crate::geometry::{Pixel, PixelRect};
use crate::partition::{Hierarchy, Packet, World};
use crate::raster::{DrawState, GeometryStage, Stroke};
use crate::simd::{Floats, LANES, lane_indices};
use crate::visibility::band::Band;

/// One way to draw the primitives that have `N` corners.
pub(in crate::visibility) trait Drawable<const N: usize>: Copy + Sync {
    fn hierarchy(world: &World) -> &Hierarchy<N>;
    fn stroke(stage: &GeometryStage) -> Stroke;
    fn draw<S: Simd>(self, simd: S, packet: &Packet<N>, containment: Containment, tile: &mut TileRasteriser);
}

pub(in crate::visibility) struct TileRasteriser<'a> {
    pub(super) stage: &'a GeometryStage<'a>,
    pub(super) band: Band<'a>,
    pub(super) stroke: Stroke,
    /// Of all that is in the queues, too.
    pub(super) state: DrawState,
    tiny: TriangleQueue,
    small: TriangleQueue,
    fragments: FragmentList,
}

impl<'a> TileRasteriser<'a> {
    pub(super) fn new(stage: &'a GeometryStage<'a>, band: Band<'a>, stroke: Stroke) -> Self {
        Self {
            stage,
            band,
            stroke,
            state: DrawState::PLAIN,
            tiny: TriangleQueue::default(),
            small: TriangleQueue::default(),
            fragments: FragmentList::default(),
        }
    }

    #[inline(always)]
    pub(super) fn queue_tiny<S: Simd>(&mut self, simd: S, triangles: EightTriangles<S>) {
        self.tiny.push(triangles);
        if self.tiny.is_full() {
            draw_tiny(simd, self, LANES);
        }
    }

    #[inline(always)]
    pub(super) fn queue_small<S: Simd>(&mut self, simd: S, triangles: EightTriangles<S>) {
        self.small.push(triangles);
        if self.small.is_full() {
            draw_small(simd, self, LANES);
        }
    }

    /// Draws all that is queued.
    #[inline(always)]
    pub(super) fn flush<S: Simd>(&mut self, simd: S) {
        draw_tiny(simd, self, 1);
        draw_small(simd, self, 1);
    }

    /// The occlusion test: whether every one of these pixels already shows something nearer.
    #[inline(always)]
    pub(super) fn occludes<S: Simd>(&self, simd: S, pixels: PixelRect, nearest: f32) -> bool {
        for y in pixels.rows() {
            let mut start = self.band.index(Pixel { x: pixels.left, y });
            let mut columns_left = pixels.width();
            while columns_left > 0 {
                let stored = Floats::from_slice(simd, &self.band.depths[start..start + LANES]);
                if (stored.simd_ge(nearest) & lane_indices(simd).simd_lt(columns_left)).any_true() {
                    return false;
                }
                start += LANES;
                columns_left -= LANES as i32;
            }
        }
        true
    }
}

/// Draws from the queue for as long as it can fill `fewest_lanes`.
#[simd]
fn draw_tiny<S: Simd>(simd: S, tile: &mut TileRasteriser, fewest_lanes: usize) {
    while tile.tiny.count() >= fewest_lanes {
        let triangles = TriangleSetup::new(simd, tile.tiny.pop(simd), tile.state, tile.band.rect);
        tile.fragments.add_covered(&triangles, &tile.band);
    }
    tile.fragments.merge_into(&mut tile.band, tile.state.opacity);
}

#[simd]
fn draw_small<S: Simd>(simd: S, tile: &mut TileRasteriser, fewest_lanes: usize) {
    while tile.small.count() >= fewest_lanes {
        let triangles = TriangleSetup::new(simd, tile.small.pop(simd), tile.state, tile.band.rect);
        spans::draw_small(simd, &triangles, tile.state.opacity, &mut tile.band);
    }
}
