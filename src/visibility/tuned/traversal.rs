//! Goes down the bounding hierarchy from near to far, so that what is drawn first hides as much as it can.

use bytemuck::Zeroable;
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};
use fearless_simd_macros::simd;

use super::boxes::{self, VisibleNode};
use super::fill::OutputMerger;
use super::pending::PendingPackets;
use super::pixel_ray::{PixelRays, RayHits};
use super::projection::Containment;
use super::tile::{Drawable, TileRasteriser};
use crate::geometry::{Pixel, PixelRect, Side};
use crate::parallel::CancelToken;
use crate::partition::{Children, Cluster, Link, Nodes, Packet};
use crate::raster::{DrawState, GeometryStage};
use crate::simd::{LANES, Mask, SetLanes, prefetch};
use crate::visibility::buffer::Band;
use crate::visibility::depth_bits::Quantiser;

/// A packet is prefetched this many packets before it is drawn.
const PREFETCH_DISTANCE: usize = LANES;
/// In a box of so few pixels, it is quicker to test each against all its children than each child against its own.
const FEW_PIXELS: i32 = 24;
const RAYS_TESTED_TOGETHER: usize = 12;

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
        rays: PixelRays::of(stage.view),
        tile: TileRasteriser::new(stage, OutputMerger::new(stage, band, pass.quantiser), D::stroke(stage)),
        stack: Vec::with_capacity(128),
        on_one_ray: Vec::new(),
        takes_short_cuts: false,
        pending: PendingPackets::default(),
        drawn: PixelRect::NOWHERE,
    };
    // One loop for both kinds of root, so that the inlined traversal is compiled only once.
    let whole = hierarchy.root.map(|root| (root, None));
    let moved =
        hierarchy.moved_parts(stage.pose).filter_map(|part| Some((part.root, Some(stage.draw_state(part.run)?))));
    for (root, state) in whole.into_iter().chain(moved) {
        if let Some(state) = state {
            traversal.enter_part(state);
        }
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
    rays: PixelRays,
    tile: TileRasteriser<'a>,
    /// The nearest is on top.
    stack: Vec<VisibleNode>,
    /// Clusters whose faces may cover one pixel only, with that pixel.
    on_one_ray: Vec<(u32, Pixel)>,
    /// Whether a part's faces are being drawn, with their depths neither biased nor rounded. The short cuts need that.
    takes_short_cuts: bool,
    pending: PendingPackets,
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
                        self.enter_part(state);
                        part_base = Some(self.stack.len());
                        self.stack.push(VisibleNode { link: part.root, ..node });
                    }
                }
                Link::Cluster(index) => {
                    self.open(simd, self.nodes.cluster(index), node.pixels);
                    if self.on_one_ray.len() >= RAYS_TESTED_TOGETHER {
                        self.follow_rays(simd);
                    }
                }
                Link::Packet(index) => self.add_pending(index, node),
            }
            if self.pending.is_full() {
                self.draw_pending(simd, PREFETCH_DISTANCE);
            }
        }
    }

    /// Tests a cluster's boxes, and takes on those that may show.
    #[inline(always)]
    fn open<S: Simd>(&mut self, simd: S, cluster: &Cluster, pixels: PixelRect) {
        let tile = &self.tile;
        let mut tested = boxes::test(simd, cluster, tile.stage, tile.state, tile.stroke.width, pixels);
        let occludes_together = self.takes_short_cuts && pixels.width() * pixels.height() <= FEW_PIXELS;
        if occludes_together {
            tested.drop_occluded(pixels, &tile.merger.band);
            let Children { indices, are_packets, .. } = cluster.children(simd);
            self.pending.add_some(indices, tested.is_inside, tested.may_show & are_packets);
            self.drawn = self.drawn.union(pixels);
            tested.may_show &= !are_packets;
        }
        let base = self.stack.len();
        for lane in SetLanes(tested.may_show.to_bitmask() as u8 & cluster.lanes_in_use(simd)) {
            let child = tested.node(lane, cluster.child(lane));
            match child.link {
                // Neighbouring packets seldom hide each other, so they are not worth sorting.
                Link::Packet(index) => {
                    if !self.is_occluded(simd, child) {
                        self.add_pending(index, child);
                    }
                }
                Link::Cluster(index) if self.is_on_one_ray(child) => {
                    if occludes_together || !self.is_occluded(simd, child) {
                        self.add_on_one_ray(index, Pixel { x: child.pixels.left, y: child.pixels.top });
                        self.drawn = self.drawn.union(child.pixels);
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

    /// Whether a node holds faces of the present part, which may cover one pixel only.
    #[inline(always)]
    fn is_on_one_ray(&self, node: VisibleNode) -> bool {
        self.takes_short_cuts & node.pixels.is_one_pixel() & (node.containment == Containment::Inside)
    }

    #[inline(always)]
    fn add_on_one_ray(&mut self, cluster: u32, pixel: Pixel) {
        prefetch(self.nodes.cluster(cluster));
        self.on_one_ray.push((cluster, pixel));
    }

    /// Goes down from the clusters that are on one ray. No test waits for another, so several are under way at once.
    #[simd]
    fn follow_rays<S: Simd>(&mut self, simd: S) {
        let state = self.tile.state;
        let mut next = 0;
        while let Some(&(index, pixel)) = self.on_one_ray.get(next) {
            next += 1;
            let cluster = self.nodes.cluster(index);
            let RayHits { mut is_hit, nearest } =
                self.rays.test(simd, pixel, cluster, state.offset, state.culls(Side::Back));
            let band = &self.tile.merger.band;
            is_hit &= nearest.simd_le(band.depths[band.index(pixel)]);
            let Children { indices, are_packets, are_clusters } = cluster.children(simd);
            if self.pending.is_full() {
                self.draw_pending(simd, PREFETCH_DISTANCE);
            }
            self.pending.add_some(indices, Mask::splat(simd, true), is_hit & are_packets);
            for lane in SetLanes::of(is_hit & are_clusters) {
                self.add_on_one_ray(indices[lane], pixel);
            }
        }
        self.on_one_ray.clear();
    }

    #[inline(always)]
    fn is_occluded<S: Simd>(&self, simd: S, node: VisibleNode) -> bool {
        self.tile.occludes(simd, node.pixels, self.tile.stroke.biased_depth(node.nearest))
    }

    #[inline(always)]
    fn add_pending(&mut self, packet: u32, node: VisibleNode) {
        self.pending.add(packet, node.containment);
        self.drawn = self.drawn.union(node.pixels);
    }

    /// Draws the oldest packets, until only `left` are pending.
    #[simd]
    fn draw_pending<S: Simd>(&mut self, simd: S, left: usize) {
        for place in 0..self.pending.count() - left {
            if place + PREFETCH_DISTANCE < self.pending.count() {
                self.nodes.prefetch_packet(self.pending.get(place + PREFETCH_DISTANCE).0);
            }
            let (index, containment) = self.pending.get(place);
            let packet = self.nodes.stored_packet(index).unwrap_or_else(|| {
                self.nodes.gather_packet(index, &mut self.gathered);
                &self.gathered
            });
            self.drawable.draw(simd, packet, containment, &mut self.tile);
        }
        self.pending.keep_last(simd, left);
    }

    /// The draw state is that of a part from now on, until it is finished.
    #[inline(always)]
    fn enter_part(&mut self, state: DrawState) {
        self.tile.set_state(state);
        self.takes_short_cuts = self.tile.stroke.width == 0 && self.tile.merger.quantiser.is_none();
    }
}

/// Draws all that is pending or queued, while its draw state still holds.
#[simd]
fn finish_part<S: Simd, D: Drawable<N>, const N: usize>(simd: S, traversal: &mut Traversal<D, N>) {
    traversal.follow_rays(simd);
    traversal.draw_pending(simd, 0);
    traversal.tile.flush(simd);
    traversal.tile.set_state(DrawState::PLAIN);
    traversal.takes_short_cuts = false;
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
