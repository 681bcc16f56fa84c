//! Goes down the bounding hierarchy from near to far, so that what is drawn first hides as much as it can.
//!
//! The picture is divided into bands of rows, and each thread goes through the hierarchy for one band at a time.

use std::collections::VecDeque;
use std::sync::{Mutex, PoisonError};

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};
use fearless_simd_macros::simd;

use super::boxes::{self, VisibleNode};
use super::projection::Containment;
use super::tile::{Drawable, TileRasteriser};
use crate::geometry::PixelRect;
use crate::parallel;
use crate::partition::{Cluster, Hierarchy, Link, Packet};
use crate::raster::{DrawState, GeometryStage};
use crate::simd::{LANES, prefetch};
use crate::visibility::band::Band;
use crate::visibility::buffer::VisibilityBuffer;

/// Less work than this is done before a second thread could wake. The unit is about one pixel's worth.
const LEAST_PARALLEL_WORK: usize = 40_000;
const WORK_PER_PACKET: usize = 16;
/// A thread that finishes early takes another band.
const BANDS_PER_THREAD: i32 = 3;
/// Each band goes through the top of the hierarchy again, and redraws the triangles that cross its edges.
const FEWEST_ROWS: i32 = 16;
/// A packet is prefetched this many packets before it is drawn.
const PREFETCH_DISTANCE: usize = 8;

/// Returns a rectangle that holds every pixel that it drew.
pub(in crate::visibility) fn draw<D: Drawable<N>, const N: usize>(
    drawable: D,
    stage: &GeometryStage,
    buffer: &mut VisibilityBuffer,
) -> PixelRect {
    let threads = rayon::current_num_threads() as i32;
    let work = buffer.extent().area() + D::hierarchy(stage.world).packets.len() * WORK_PER_PACKET;
    let mut bands = 1;
    if threads > 1 && work > LEAST_PARALLEL_WORK {
        bands = (threads * BANDS_PER_THREAD).min(buffer.extent().height() / FEWEST_ROWS);
    }
    draw_with(Level::new(), bands, drawable, stage, buffer)
}

/// Draws with one instruction set, in so many bands.
pub(in crate::visibility) fn draw_with<D: Drawable<N>, const N: usize>(
    level: Level,
    bands: i32,
    drawable: D,
    stage: &GeometryStage,
    buffer: &mut VisibilityBuffer,
) -> PixelRect {
    if D::hierarchy(stage.world).root.is_none() || buffer.extent().is_empty() {
        return PixelRect::NOWHERE;
    }
    let drawn = Mutex::new(PixelRect::NOWHERE);
    parallel::for_each(buffer.as_band().divided(bands).into_iter(), |band| {
        let in_band = dispatch!(level, simd => draw_band(simd, drawable, stage, band));
        let mut drawn = drawn.lock().unwrap_or_else(PoisonError::into_inner);
        *drawn = drawn.union(in_band);
    });
    drawn.into_inner().unwrap_or_else(PoisonError::into_inner)
}

#[simd]
fn draw_band<S: Simd, D: Drawable<N>, const N: usize>(
    simd: S,
    drawable: D,
    stage: &GeometryStage,
    band: Band,
) -> PixelRect {
    let hierarchy = D::hierarchy(stage.world);
    let mut traversal = Traversal {
        drawable,
        hierarchy,
        tile: TileRasteriser::new(stage, band, D::stroke(stage)),
        stack: Vec::with_capacity(128),
        pending: VecDeque::with_capacity(PREFETCH_DISTANCE + LANES),
        drawn: PixelRect::NOWHERE,
    };
    // One loop for both kinds of root, so that the inlined traversal is compiled only once.
    let whole = hierarchy.root.map(|root| (root, DrawState::PLAIN));
    let moved = hierarchy.moved_parts(stage.pose).filter_map(|part| Some((part.root, stage.draw_state(part.run)?)));
    for (root, state) in whole.into_iter().chain(moved) {
        traversal.tile.state = state;
        traversal.descend_from(simd, root);
        finish_part(simd, &mut traversal);
    }
    traversal.drawn
}

struct Traversal<'a, D, const N: usize> {
    drawable: D,
    hierarchy: &'a Hierarchy<N>,
    tile: TileRasteriser<'a>,
    /// The nearest is on top.
    stack: Vec<VisibleNode>,
    /// The packets that may show, and are on their way into the cache.
    pending: VecDeque<(&'a Packet<N>, Containment)>,
    drawn: PixelRect,
}

impl<D: Drawable<N>, const N: usize> Traversal<'_, D, N> {
    #[inline(always)]
    fn descend_from<S: Simd>(&mut self, simd: S, root: Link) {
        let hierarchy = self.hierarchy;
        let stage = self.tile.stage;
        let pixels = self.tile.band.rect;
        self.stack.push(VisibleNode {
            link: root,
            nearest: f32::NEG_INFINITY,
            pixels,
            containment: Containment::MaybeCut,
        });

        // The stack's height when the present part was entered. Below that are boxes of whole parts, never culled.
        let mut part_base = None;
        while let Some(node) = self.stack.pop() {
            if part_base.is_some_and(|base| self.stack.len() < base) {
                part_base = None;
                finish_part(simd, self);
            }
            if self.is_occluded(simd, node) {
                continue;
            }
            match node.link {
                Link::Part(index) => {
                    let part = &hierarchy.parts[index as usize];
                    let has_moved = stage.pose.has_moved(part.run.object);
                    if !has_moved && let Some(state) = stage.draw_state(part.run) {
                        self.tile.state = state;
                        part_base = Some(self.stack.len());
                        self.stack.push(VisibleNode { link: part.root, ..node });
                    }
                }
                Link::Cluster(index) => {
                    self.open(simd, &hierarchy.clusters[index as usize]);
                    self.draw_pending(simd, PREFETCH_DISTANCE);
                }
                Link::Packet(index) => self.add_pending(index, node),
            }
        }
    }

    /// Tests a cluster's boxes, and takes on those that may show.
    #[inline(always)]
    fn open<S: Simd>(&mut self, simd: S, cluster: &Cluster) {
        let tile = &self.tile;
        let tested = boxes::test(simd, cluster, tile.stage, tile.state, tile.stroke.width, tile.band.rect);
        let base = self.stack.len();
        for lane in tested.visible_lanes() {
            let child = tested.node(lane, cluster.child(lane));
            match child.link {
                // Neighbouring packets seldom hide each other, so they are not worth sorting.
                Link::Packet(index) => {
                    if !self.is_occluded(simd, child) {
                        self.add_pending(index, child);
                    }
                }
                Link::Cluster(index) => {
                    prefetch(&self.hierarchy.clusters[index as usize]);
                    push_in_order(&mut self.stack, base, child);
                }
                Link::Part(_) => push_in_order(&mut self.stack, base, child),
            }
        }
    }

    #[inline(always)]
    fn is_occluded<S: Simd>(&self, simd: S, node: VisibleNode) -> bool {
        self.tile.occludes(simd, node.pixels, self.tile.stroke.biased_depth(node.nearest))
    }

    #[inline(always)]
    fn add_pending(&mut self, packet: u32, node: VisibleNode) {
        self.pending.push_back((&self.hierarchy.packets[packet as usize], node.containment));
        self.drawn = self.drawn.union(node.pixels);
    }

    /// Draws the oldest packets, until only `left` are pending.
    #[inline(always)]
    fn draw_pending<S: Simd>(&mut self, simd: S, left: usize) {
        while self.pending.len() > left {
            if let Some(&(later, _)) = self.pending.get(PREFETCH_DISTANCE) {
                prefetch(later);
            }
            if let Some((packet, containment)) = self.pending.pop_front() {
                self.drawable.draw(simd, packet, containment, &mut self.tile);
            }
        }
    }
}

/// Draws all that is pending or queued, while its draw state still holds.
#[simd]
fn finish_part<S: Simd, D: Drawable<N>, const N: usize>(simd: S, traversal: &mut Traversal<D, N>) {
    traversal.draw_pending(simd, 0);
    traversal.tile.flush(simd);
    traversal.tile.state = DrawState::PLAIN;
}

/// An insertion sort above `base`, which leaves the nearest on top.
#[inline(always)]
fn push_in_order(stack: &mut Vec<VisibleNode>, base: usize, node: VisibleNode) {
    let mut place = stack.len();
    stack.push(node);
    while place > base && stack[place - 1].nearest < node.nearest {
        stack[place] = stack[place - 1];
        place -= 1;
    }
    stack[place] = node;
}
