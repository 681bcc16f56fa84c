//! The rasteriser of one thread. Its *tile* is a band of whole rows. It queues triangles by size, until there are
//! enough to fill the SIMD lanes.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::fill::{self, LargeTriangle, MAX_SMALL_WIDTH};
use super::merger::OutputMerger;
use super::occlusion::HierarchicalZ;
use super::projection::Containment;
use super::setup::{EightTriangles, TriangleQueue, TriangleSetup};
use crate::geometry::PixelRect;
use crate::partition::{BvhNodes, Leaf, World};
use crate::raster::{DrawState, GeometryStage, ScreenTriangle, Stroke};
use crate::simd::{LANES, SetLanes};

/// One way to draw the primitives that have `N` corners.
pub(in crate::visibility) trait Drawable<const N: usize>: Copy + Sync {
    fn nodes(world: &World) -> BvhNodes<'_, N>;
    fn stroke(stage: &GeometryStage) -> Stroke;
    fn draw<S: Simd>(self, simd: S, leaf: &Leaf<N>, containment: Containment, tile: &mut TileRasteriser);
}

pub(in crate::visibility) struct TileRasteriser<'a> {
    pub(super) stage: &'a GeometryStage<'a>,
    pub(super) merger: OutputMerger<'a>,
    pub(super) stroke: Stroke,
    /// The current draw state, which also applies to all the queued triangles.
    pub(super) state: DrawState,
    hi_z: HierarchicalZ,
    tiny: TriangleQueue,
    larger: TriangleQueue,
}

impl<'a> TileRasteriser<'a> {
    pub(super) fn new(stage: &'a GeometryStage<'a>, merger: OutputMerger<'a>, stroke: Stroke) -> Self {
        Self {
            stage,
            hi_z: HierarchicalZ::new(&merger.band),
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

    /// Changes the draw state. The queues must have been flushed first.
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

    /// Draws a triangle that has already been set up, without queueing it.
    #[inline(always)]
    pub(super) fn draw_triangle<S: Simd>(&mut self, simd: S, triangle: &ScreenTriangle) {
        fill::draw_large(simd, &LargeTriangle::of(triangle), &mut self.merger, &mut self.hi_z);
    }

    /// Draws all the queued triangles.
    #[inline(always)]
    pub(super) fn flush<S: Simd>(&mut self, simd: S) {
        self.draw_larger(simd, 1);
        self.draw_tiny(simd, 1);
    }

    /// Returns true if all of `pixels` already show something nearer than the depth `nearest`.
    #[inline(always)]
    pub(super) fn occludes<S: Simd>(&self, simd: S, pixels: PixelRect, mut nearest: f32) -> bool {
        if let Some(quantiser) = self.merger.quantiser {
            nearest = quantiser.quantise(nearest);
        }
        self.hi_z.occludes(simd, &self.merger.band, pixels, nearest)
    }

    /// Draws from the queue of tiny triangles, for as long as it holds at least `fewest_lanes` of them.
    #[simd]
    fn draw_tiny<S: Simd>(&mut self, simd: S, fewest_lanes: usize) {
        while self.tiny.count >= fewest_lanes {
            let triangles = TriangleSetup::new(simd, self.tiny.pop(simd), self.state, self.rect());
            fill::draw_tiny(simd, &triangles, &mut self.merger);
        }
        self.merger.flush(simd);
    }

    #[simd]
    fn draw_larger<S: Simd>(&mut self, simd: S, fewest_lanes: usize) {
        while self.larger.count >= fewest_lanes {
            let triangles = TriangleSetup::new(simd, self.larger.pop(simd), self.state, self.rect());
            let is_large = triangles.columns.simd_gt(MAX_SMALL_WIDTH);
            let small = SetLanes::of(triangles.columns.simd_gt(0) & !is_large);
            fill::draw_small(simd, &triangles, small, &mut self.merger);
            for lane in SetLanes::of(is_large) {
                fill::draw_large(simd, &LargeTriangle::in_lane(&triangles, lane), &mut self.merger, &mut self.hi_z);
            }
        }
    }
}
