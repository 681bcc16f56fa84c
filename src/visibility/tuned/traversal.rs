//! Traverses the BVH from near to far, so that what is drawn first occludes as much as possible.

use bytemuck::Zeroable;
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};
use fearless_simd_macros::simd;

use super::culling::{PixelRays, RayHits, VisibleNode, cull_children};
use super::merger::OutputMerger;
use super::projection::Containment;
use super::tile::{Drawable, TileRasteriser};
use crate::geometry::{Pixel, PixelRect, Side};
use crate::parallel::CancelToken;
use crate::partition::{BvhNodes, Children, InteriorNode, Leaf, Link};
use crate::raster::{DrawState, GeometryStage};
use crate::simd::{Ids, LANES, LaneArray, Mask, SetLanes, count_set, prefetch};
use crate::visibility::buffer::Band;
use crate::visibility::depth_bits::Quantiser;

/// A leaf is prefetched this many leaves before it is drawn.
const PREFETCH_DISTANCE: usize = LANES;
/// If a node covers at most this many pixels, it is quicker to test each pixel against all eight children than to test
/// each child against its own pixels.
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
        if D::nodes(self.stage.world).bvh.root.is_some() && !band.rect.is_empty() {
            let drawn = dispatch!(self.level, simd => draw_band(simd, drawable, self, band.reborrow()));
            band.mark_drawn(drawn);
        }
    }
}

/// Draws one band, and returns a rectangle that contains every pixel drawn.
#[simd]
fn draw_band<S: Simd, D: Drawable<N>, const N: usize>(simd: S, drawable: D, pass: &Pass, band: Band) -> PixelRect {
    let stage = pass.stage;
    let nodes = D::nodes(stage.world);
    let bvh = nodes.bvh;
    let mut traversal = Traversal {
        drawable,
        nodes,
        gathered: Leaf::zeroed(),
        cancel: pass.cancel,
        rays: PixelRays::of(stage.view),
        tile: TileRasteriser::new(stage, OutputMerger::new(stage, band, pass.quantiser), D::stroke(stage)),
        stack: Vec::with_capacity(128),
        on_one_ray: Vec::new(),
        takes_short_cuts: false,
        pending: PendingLeaves::default(),
        drawn: PixelRect::NOWHERE,
    };
    // One loop serves both kinds of root, so that the inlined traversal is compiled only once.
    let whole = bvh.root.map(|root| (root, None));
    let moved = bvh.moved_parts(stage.pose).filter_map(|part| Some((part.root, Some(stage.draw_state(part.run)?))));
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
    nodes: BvhNodes<'a, N>,
    /// Scratch space for a leaf that the BVH does not store.
    gathered: Leaf<N>,
    cancel: &'a CancelToken,
    rays: PixelRays,
    tile: TileRasteriser<'a>,
    /// The nodes that are still to be visited, with the nearest on top.
    stack: Vec<VisibleNode>,
    /// The interior nodes whose faces may cover only one pixel, each with that pixel.
    on_one_ray: Vec<(u32, Pixel)>,
    /// True while a part's faces are drawn with depths that are neither biased nor quantised. Only then may a node be
    /// tested against a single ray, or all its children for occlusion at once.
    takes_short_cuts: bool,
    pending: PendingLeaves,
    drawn: PixelRect,
}

impl<D: Drawable<N>, const N: usize> Traversal<'_, D, N> {
    #[inline(always)]
    fn descend_from<S: Simd>(&mut self, simd: S, root: Link) {
        let bvh = self.nodes.bvh;
        let stage = self.tile.stage;
        let pixels = self.tile.rect();
        self.stack.push(VisibleNode {
            link: root,
            nearest: f32::NEG_INFINITY,
            pixels,
            containment: Containment::MaybeCut,
        });

        // This is the stack's height when the current part was entered. The entries below it belong to the top level
        // (TLAS), where back faces are never culled.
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
                    let part = &bvh.parts[index as usize];
                    let has_moved = stage.pose.has_moved(part.run.object);
                    if !has_moved && let Some(state) = stage.draw_state(part.run) {
                        self.enter_part(state);
                        part_base = Some(self.stack.len());
                        self.stack.push(VisibleNode { link: part.root, ..node });
                    }
                }
                Link::Interior(index) => {
                    self.open(simd, self.nodes.interior(index), node.pixels);
                    if self.on_one_ray.len() >= RAYS_TESTED_TOGETHER {
                        self.follow_rays(simd);
                    }
                }
                Link::Leaf(index) => self.add_pending(index, node),
            }
            if self.pending.is_full() {
                self.draw_pending(simd, PREFETCH_DISTANCE);
            }
        }
    }

    /// Culls a node's children, and schedules those that may be visible.
    #[inline(always)]
    fn open<S: Simd>(&mut self, simd: S, interior: &InteriorNode, pixels: PixelRect) {
        let tile = &self.tile;
        let mut tested = cull_children(simd, interior, tile.stage, tile.state, tile.stroke.width, pixels);
        let occludes_together = self.takes_short_cuts && pixels.width() * pixels.height() <= FEW_PIXELS;
        if occludes_together {
            tested.drop_occluded(pixels, &tile.merger.band);
            let Children { indices, are_leaves, .. } = interior.children(simd);
            self.pending.add_some(indices, tested.is_inside, tested.may_show & are_leaves);
            self.drawn = self.drawn.union(pixels);
            tested.may_show &= !are_leaves;
        }
        let base = self.stack.len();
        for lane in SetLanes(tested.may_show.to_bitmask() as u8 & interior.lanes_in_use(simd)) {
            let child = tested.node(lane, interior.child(lane));
            match child.link {
                // Neighbouring leaves seldom hide each other, so they are not worth sorting.
                Link::Leaf(index) => {
                    if !self.is_occluded(simd, child) {
                        self.add_pending(index, child);
                    }
                }
                Link::Interior(index) if self.is_on_one_ray(child) => {
                    if occludes_together || !self.is_occluded(simd, child) {
                        self.add_on_one_ray(index, Pixel { x: child.pixels.left, y: child.pixels.top });
                        self.drawn = self.drawn.union(child.pixels);
                    }
                }
                Link::Interior(index) => {
                    prefetch(self.nodes.interior(index));
                    push_in_order(&mut self.stack, base, child);
                }
                Link::Part(_) => push_in_order(&mut self.stack, base, child),
            }
        }
    }

    /// Returns true if a node is within the current part, needs no clipping, and may cover only one pixel.
    #[inline(always)]
    fn is_on_one_ray(&self, node: VisibleNode) -> bool {
        self.takes_short_cuts & node.pixels.is_one_pixel() & (node.containment == Containment::Inside)
    }

    #[inline(always)]
    fn add_on_one_ray(&mut self, interior: u32, pixel: Pixel) {
        prefetch(self.nodes.interior(interior));
        self.on_one_ray.push((interior, pixel));
    }

    /// Descends from the nodes that cover only one pixel. No test depends on the one before it, so the processor
    /// overlaps several.
    #[simd]
    fn follow_rays<S: Simd>(&mut self, simd: S) {
        let state = self.tile.state;
        let mut next = 0;
        while let Some(&(index, pixel)) = self.on_one_ray.get(next) {
            next += 1;
            let interior = self.nodes.interior(index);
            let RayHits { mut is_hit, nearest } =
                self.rays.test(simd, pixel, interior, state.offset, state.culls(Side::Back));
            let band = &self.tile.merger.band;
            is_hit &= nearest.simd_le(band.depths[band.index(pixel)]);
            let Children { indices, are_leaves, are_interiors } = interior.children(simd);
            if self.pending.is_full() {
                self.draw_pending(simd, PREFETCH_DISTANCE);
            }
            self.pending.add_some(indices, Mask::splat(simd, true), is_hit & are_leaves);
            for lane in SetLanes::of(is_hit & are_interiors) {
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
    fn add_pending(&mut self, leaf: u32, node: VisibleNode) {
        self.pending.add(leaf, node.containment);
        self.drawn = self.drawn.union(node.pixels);
    }

    /// Draws the oldest pending leaves, until only `left` remain.
    #[simd]
    fn draw_pending<S: Simd>(&mut self, simd: S, left: usize) {
        for place in 0..self.pending.count - left {
            if place + PREFETCH_DISTANCE < self.pending.count {
                self.nodes.prefetch_leaf(self.pending.get(place + PREFETCH_DISTANCE).0);
            }
            let (index, containment) = self.pending.get(place);
            let leaf = self.nodes.stored_leaf(index).unwrap_or_else(|| {
                self.nodes.gather_leaf(index, &mut self.gathered);
                &self.gathered
            });
            self.drawable.draw(simd, leaf, containment, &mut self.tile);
        }
        self.pending.keep_last(simd, left);
    }

    /// Switches to a part's draw state, which holds until [`finish_part`].
    #[inline(always)]
    fn enter_part(&mut self, state: DrawState) {
        self.tile.set_state(state);
        self.takes_short_cuts = self.tile.stroke.width == 0 && self.tile.merger.quantiser.is_none();
    }
}

/// Draws everything that is pending or queued, while the part's draw state still holds.
#[simd]
fn finish_part<S: Simd, D: Drawable<N>, const N: usize>(simd: S, traversal: &mut Traversal<D, N>) {
    traversal.follow_rays(simd);
    traversal.draw_pending(simd, 0);
    traversal.tile.flush(simd);
    traversal.tile.set_state(DrawState::PLAIN);
    traversal.takes_short_cuts = false;
}

/// Pushes a node by insertion sort among the entries above `base`, which leaves the nearest on top.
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

/// Some pending leaves are drawn once there are this many.
const MAX_PENDING: usize = 32;

/// The leaves that may be visible, which wait here while they are prefetched into the cache.
#[derive(Default)]
struct PendingLeaves {
    /// Each entry is a leaf's index, above a low bit that is set if the leaf may need clipping. The oldest is first.
    entries: LaneArray<u32, { MAX_PENDING + 2 * LANES }>,
    count: usize,
}

impl PendingLeaves {
    /// Returns false while there is room for eight more leaves.
    #[inline(always)]
    fn is_full(&self) -> bool {
        self.count >= MAX_PENDING
    }

    #[inline(always)]
    fn add(&mut self, index: u32, containment: Containment) {
        self.entries[self.count] = index << 1 | u32::from(containment == Containment::MaybeCut);
        self.count += 1;
    }

    /// Adds the wanted ones of eight leaves.
    #[inline(always)]
    fn add_some<S: Simd>(&mut self, indices: Ids<S>, is_inside: Mask<S>, is_wanted: Mask<S>) {
        let entries = is_inside.select(indices << 1, indices << 1 | 1);
        self.entries.store(self.count, entries.compress(is_wanted));
        self.count += count_set(is_wanted);
    }

    #[inline(always)]
    fn get(&self, place: usize) -> (u32, Containment) {
        let entry = self.entries[place];
        (entry >> 1, if entry & 1 == 1 { Containment::MaybeCut } else { Containment::Inside })
    }

    /// Forgets all but the newest `kept` leaves, which must be eight at most.
    #[inline(always)]
    fn keep_last<S: Simd>(&mut self, simd: S, kept: usize) {
        let newest: Ids<S> = self.entries.load(simd, self.count - kept);
        self.entries.store(0, newest);
        self.count = kept;
    }
}
