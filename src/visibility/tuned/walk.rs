//! Goes down the bounding hierarchy from near to far, so that what is drawn first hides as much as it can.

use std::collections::VecDeque;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::Tally;
use super::boxes::{self, Fit, Sighting};
use super::easel::Easel;
use super::packets::Drawable;
use crate::partition::{Hierarchy, Link, Packet};
use crate::simd::{LANES, SetLanes, prefetch};
use crate::visibility::buffer::Band;
use crate::visibility::stage::Treatment;
use crate::visibility::{Count, GeometryStage};

/// A packet is sent for this many packets before it is drawn.
const LEAD: usize = 8;

#[simd]
pub(super) fn walk<S: Simd, D: Drawable<N>, const N: usize>(
    simd: S,
    what: D,
    stage: &GeometryStage,
    band: Band,
) -> Tally {
    let (hierarchy, easel) = (D::hierarchy(stage.world), Easel::new(stage, band, D::pen(stage)));
    let (stack, awaited) = (Vec::with_capacity(128), VecDeque::with_capacity(LEAD + LANES));
    let mut walk = Walk { what, hierarchy, easel, stack, awaited, tally: Tally::default() };
    let moved = hierarchy.moved_parts(stage.pose).filter_map(|part| Some((part.root, stage.treatment(part.run)?)));
    for (root, treatment) in hierarchy.root.map(|root| (root, Treatment::PLAIN)).into_iter().chain(moved) {
        walk.easel.treatment = treatment;
        walk.descend_from(simd, root);
        finish_part(simd, &mut walk);
    }
    walk.tally
}

struct Walk<'a, D, const N: usize> {
    what: D,
    hierarchy: &'a Hierarchy<N>,
    easel: Easel<'a>,
    stack: Vec<Sighting>,
    awaited: VecDeque<(&'a Packet<N>, Fit)>,
    tally: Tally,
}

impl<D: Drawable<N>, const N: usize> Walk<'_, D, N> {
    #[inline(always)]
    fn descend_from<S: Simd>(&mut self, simd: S, root: Link) {
        let (hierarchy, stage, band) = (self.hierarchy, self.easel.stage, self.easel.band.rect);
        // The stack's height when the present part was entered. Below that are boxes of whole parts, never culled.
        let mut part_base = None;
        self.stack.push(Sighting { link: root, nearest: f32::NEG_INFINITY, pixels: band, fit: Fit::MaybeCut });
        while let Some(sighting) = self.stack.pop() {
            if part_base.take_if(|base| self.stack.len() < *base).is_some() {
                finish_part(simd, self);
            }
            if !self.may_show(simd, sighting) {
                continue;
            }
            match sighting.link {
                Link::Part(index) => {
                    let part = &hierarchy.parts[index as usize];
                    if let Some(own) =
                        stage.treatment(part.run).filter(|_| !stage.pose.moved.contains_key(&part.run.object))
                    {
                        (self.easel.treatment, part_base) = (own, Some(self.stack.len()));
                        self.stack.push(Sighting { link: part.root, ..sighting });
                    }
                }
                Link::Cluster(index) => {
                    let (cluster, below) = (&hierarchy.clusters[index as usize], self.stack.len());
                    let seen = boxes::sight(simd, cluster, stage, self.easel.treatment, self.easel.pen.size, band);
                    for lane in SetLanes(seen.lanes) {
                        let child = seen.sighting(lane, cluster.child(lane));
                        match child.link {
                            // Neighbouring packets seldom hide each other, so they are not worth sorting.
                            Link::Packet(index) if self.may_show(simd, child) => self.await_packet(index, child),
                            Link::Packet(_) => {}
                            Link::Cluster(index) => {
                                prefetch(&hierarchy.clusters[index as usize]);
                                push_in_order(&mut self.stack, below, child);
                            }
                            Link::Part(_) => push_in_order(&mut self.stack, below, child),
                        }
                    }
                    self.draw_all_but(simd, LEAD);
                }
                Link::Packet(index) => self.await_packet(index, sighting),
            }
        }
    }

    #[inline(always)]
    fn may_show<S: Simd>(&mut self, simd: S, Sighting { pixels, nearest, .. }: Sighting) -> bool {
        let is_hidden = self.easel.hides(simd, pixels, self.easel.pen.favoured(nearest));
        self.tally.counts.add(if is_hidden { Count::NodesSkipped } else { Count::NodesVisited }, 1);
        !is_hidden
    }

    #[inline(always)]
    fn await_packet(&mut self, index: u32, sighting: Sighting) {
        self.awaited.push_back((&self.hierarchy.packets[index as usize], sighting.fit));
        self.tally.reached = self.tally.reached.union(sighting.pixels);
    }

    #[inline(always)]
    fn draw_all_but<S: Simd>(&mut self, simd: S, newest: usize) {
        while self.awaited.len() > newest {
            if let Some(&(later, _)) = self.awaited.get(LEAD) {
                prefetch(later);
            }
            if let Some((packet, fit)) = self.awaited.pop_front() {
                self.what.draw(simd, packet, fit, &mut self.easel);
            }
        }
    }
}

/// Draws all that is waiting, while its treatment still holds.
#[simd]
fn finish_part<S: Simd, D: Drawable<N>, const N: usize>(simd: S, walk: &mut Walk<D, N>) {
    walk.draw_all_but(simd, 0);
    walk.easel.finish(simd);
    walk.easel.treatment = Treatment::PLAIN;
}

/// An insertion sort above `base`, which leaves the nearest on top.
#[inline(always)]
fn push_in_order(stack: &mut Vec<Sighting>, base: usize, new: Sighting) {
    let mut place = stack.len();
    stack.push(new);
    while place > base && stack[place - 1].nearest < new.nearest {
        stack[place] = stack[place - 1];
        place -= 1;
    }
    stack[place] = new;
}
