//! What one thread draws with: its band, and the triangles that are waiting for enough others of their size.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::fill::large::{self, LargeTriangle};
use super::fill::{EightTriangles, OutputMerger, TriangleQueue, TriangleSetup, small, tiny};
use super::occlusion::CoarseDepths;
use super::projection::Containment;
use crate::geometry::PixelRect;
use crate::partition::{Nodes, Packet, World};
use crate::raster::{DrawState, GeometryStage, ScreenTriangle, Stroke};
use crate::simd::{LANES, SetLanes};

/// One way to draw the primitives that have `N` corners.
pub(in crate::visibility) trait Drawable<const N: usize>: Copy + Sync {
    fn nodes(world: &World) -> Nodes<'_, N>;
    fn stroke(stage: &GeometryStage) -> Stroke;
    fn draw<S: Simd>(self, simd: S, packet: &Packet<N>, containment: Containment, tile: &mut TileRasteriser);
}

pub(in crate::visibility) struct TileRasteriser<'a> {
    pub(super) stage: &'a GeometryStage<'a>,
    pub(super) merger: OutputMerger<'a>,
    pub(super) stroke: Stroke,
    /// Of all that is in the queues, too.
    pub(super) state: DrawState,
    coarse: CoarseDepths,
    tiny: TriangleQueue,
    larger: TriangleQueue,
}

impl<'a> TileRasteriser<'a> {
    pub(super) fn new(stage: &'a GeometryStage<'a>, merger: OutputMerger<'a>, stroke: Stroke) -> Self {
        Self {
            stage,
            coarse: CoarseDepths::new(&merger.band),
            merger,
            stroke,
            state: DrawState::PLAIN,
            tiny: TriangleQueue::default(),
            larger: TriangleQueue::default(),
        }
    }

    #[inline(always)]
    pub(super) fn rect(&self) -> PixelRect {
        self.merger.band.rect
    }

    /// All that was queued must have been flushed.
    #[inline(always)]
    pub(super) fn set_state(&mut self, state: DrawState) {
        self.state = state;
        self.merger.opacity = state.opacity;
    }

    #[inline(always)]
    pub(super) fn queue_tiny<S: Simd>(&mut self, simd: S, triangles: EightTriangles<S>) {
        self.tiny.push(triangles);
        if self.tiny.is_full() {
            self.draw_tiny(simd, LANES);
        }
    }

    #[inline(always)]
    pub(super) fn queue_larger<S: Simd>(&mut self, simd: S, triangles: EightTriangles<S>) {
        self.larger.push(triangles);
        if self.larger.is_full() {
            self.draw_larger(simd, LANES);
        }
    }

    /// For one that has been set up by itself.
    #[inline(always)]
    pub(super) fn draw_triangle<S: Simd>(&mut self, simd: S, triangle: &ScreenTriangle) {
        large::draw(simd, &LargeTriangle::of(triangle), &mut self.merger, &mut self.coarse);
    }

    /// Draws all that is queued.
    #[inline(always)]
    pub(super) fn flush<S: Simd>(&mut self, simd: S) {
        self.draw_larger(simd, 1);
        self.draw_tiny(simd, 1);
    }

    /// Whether every one of these pixels already shows something nearer than all that has this least depth.
    #[inline(always)]
    pub(super) fn occludes<S: Simd>(&self, simd: S, pixels: PixelRect, mut nearest: f32) -> bool {
        if let Some(quantiser) = self.merger.quantiser {
            nearest = quantiser.quantise(nearest);
        }
        self.coarse.occludes(simd, &self.merger.band, pixels, nearest)
    }

    /// Draws from the queue for as long as it can fill `fewest_lanes`.
    #[simd]
    fn draw_tiny<S: Simd>(&mut self, simd: S, fewest_lanes: usize) {
        while self.tiny.count() >= fewest_lanes {
            let triangles = TriangleSetup::new(simd, self.tiny.pop(simd), self.state, self.rect());
            tiny::draw(simd, &triangles, &mut self.merger);
        }
        self.merger.flush(simd);
    }

    #[simd]
    fn draw_larger<S: Simd>(&mut self, simd: S, fewest_lanes: usize) {
        while self.larger.count() >= fewest_lanes {
            let triangles = TriangleSetup::new(simd, self.larger.pop(simd), self.state, self.rect());
            let is_large = triangles.columns.simd_gt(small::WIDEST);
            small::draw(simd, &triangles, SetLanes::of(triangles.columns.simd_gt(0) & !is_large), &mut self.merger);
            for lane in SetLanes::of(is_large) {
                large::draw(simd, &LargeTriangle::in_lane(&triangles, lane), &mut self.merger, &mut self.coarse);
            }
        }
    }
}
