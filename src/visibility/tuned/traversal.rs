//! Goes down the bounding hierarchy from near to far, so that what is drawn first hides as much as it can.

use std::collections::VecDeque;

use bytemuck::Zeroable;
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};
use fearless_simd_macros::simd;

use super::boxes::{self, VisibleNode};
use super::fill::OutputMerger;
use super::projection::Containment;
use super::tile::{Drawable, TileRasteriser};
use crate::geometry::PixelRect;
use crate::parallel::CancelToken;
use crate::partition::{Cluster, Link, Nodes, Packet};
use crate::raster::{DrawState, GeometryStage};
use crate::simd::{LANES, prefetch};
use crate::visibility::buffer::Band;
use crate::visibility::depth_bits::Quantiser;

/// A packet is prefetched this many packets before it is drawn.
const PREFETCH_DISTANCE: usize = 8;

/// One pass over one kind of primitive.
pub(in crate::visibility) struct Pass<'a> {
    pub stage: &'a GeometryStage<'a>,
    pub quantiser: Option<Quantiser>,
    pub cancel: &'a CancelToken,
    pub level: Level,
}

impl Pass<'_> {
    pub fn draw<D: Drawable<N>, const N: usize>(&self, drawable: D, band: &mut Band) {
        if D::nodes(self.stage.world).hierarchy.root.is_some() && !band.rect.is_empty() {
            let drawn = dispatch!(self.level, simd => draw_band(simd, drawable, self, band.reborrow()));
            band.mark_drawn(drawn);
        }
    }
}

/// Returns a rectangle that holds every pixel that it drew.
#[simd]
fn draw_band<S: Simd, D: Drawable<N>, const N: usize>(simd: S, drawable: D, pass: &Pass, band: Band) -> PixelRect {
    let stage = pass.stage;
    let nodes = D::nodes(stage.world);
    let hierarchy = nodes.hierarchy;
    let mut traversal = Traversal {
        drawable,
        nodes,
        gathered: Packet::zeroed(),
        cancel: pass.cancel,
        tile: TileRasteriser::new(stage, OutputMerger::new(stage, band, pass.quantiser), D::stroke(stage)),
        stack: Vec::with_capacity(128),
        pending: VecDeque::with_capacity(PREFETCH_DISTANCE + LANES),
        drawn: PixelRect::NOWHERE,
    };
    // One loop for both kinds of root, so that the inlined traversal is compiled only once.
    let whole = hierarchy.root.map(|root| (root, DrawState::PLAIN));
    let moved = hierarchy.moved_parts(stage.pose).filter_map(|part| Some((part.root, stage.draw_state(part.run)?)));
    for (root, state) in whole.into_iter().chain(moved) {
        traversal.tile.set_state(state);
        traversal.descend_from(simd, root);
        finish_part(simd, &mut traversal);
    }
    traversal.drawn
}

struct Traversal<'a, D, const N: usize> {
    drawable: D,
    nodes: Nodes<'a, N>,
    /// For a packet that the hierarchy does not store.
    gathered: Packet<N>,
    cancel: &'a CancelToken,
    tile: TileRasteriser<'a>,
    /// The nearest is on top.
    stack: Vec<VisibleNode>,
    /// The packets that may show, and are on their way into the cache.
    pending: VecDeque<(u32, Containment)>,
    drawn: PixelRect,
}

impl<D: Drawable<N>, const N: usize> Traversal<'_, D, N> {
    #[inline(always)]
    fn descend_from<S: Simd>(&mut self, simd: S, root: Link) {
        let hierarchy = self.nodes.hierarchy;
        let stage = self.tile.stage;
        let pixels = self.tile.rect();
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
            if self.cancel.is_cancelled() || self.is_occluded(simd, node) {
                continue;
            }
            match node.link {
                Link::Part(index) => {
                    let part = &hierarchy.parts[index as usize];
                    let has_moved = stage.pose.has_moved(part.run.object);
                    if !has_moved && let Some(state) = stage.draw_state(part.run) {
                        self.tile.set_state(state);
                        part_base = Some(self.stack.len());
                        self.stack.push(VisibleNode { link: part.root, ..node });
                    }
                }
                Link::Cluster(index) => {
                    self.open(simd, self.nodes.cluster(index));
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
        let tested = boxes::test(simd, cluster, tile.stage, tile.state, tile.stroke.width, tile.rect());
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
                    prefetch(self.nodes.cluster(index));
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
        self.pending.push_back((packet, node.containment));
        self.drawn = self.drawn.union(node.pixels);
    }

    /// Draws the oldest packets, until only `left` are pending.
    #[inline(always)]
    fn draw_pending<S: Simd>(&mut self, simd: S, left: usize) {
        while self.pending.len() > left {
            if let Some(&(later, _)) = self.pending.get(PREFETCH_DISTANCE) {
                self.nodes.prefetch_packet(later);
            }
            if let Some((index, containment)) = self.pending.pop_front() {
                let packet = self.nodes.stored_packet(index).unwrap_or_else(|| {
                    self.nodes.gather_packet(index, &mut self.gathered);
                    &self.gathered
                });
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
    traversal.tile.set_state(DrawState::PLAIN);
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
