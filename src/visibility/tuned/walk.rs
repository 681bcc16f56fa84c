//! Goes down the bounding hierarchy from near to far, so that what is drawn first hides as much as it can.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::boxes::{self, Fit, Sighting};
use super::packets::Drawable;
use crate::geometry::{Pixel, PixelRect};
use crate::partition::{Hierarchy, LANES, Link, Packet};
use crate::visibility::buffer::Band;
use crate::visibility::lanes::{EachLane, Floats, ramp};
use crate::visibility::stage::Treatment;
use crate::visibility::{Count, Counts, Stage};

#[simd]
pub(super) fn walk<S: Simd, const N: usize>(simd: S, stage: &Stage, hierarchy: &Hierarchy<N>, band: &mut Band) -> Counts
where
    Packet<N>: Drawable,
{
    let pen = Packet::<N>::pen(stage);
    let (mut counts, mut stack) = (Counts::default(), Vec::with_capacity(128));
    let moved = hierarchy.moved_parts(stage.pose).filter_map(|part| Some((part.root, stage.treatment(part.run)?)));
    for (root, mut treatment) in hierarchy.root.map(|root| (root, Treatment::PLAIN)).into_iter().chain(moved) {
        // The stack's height when the present part was entered. Below that are boxes of whole parts, never culled.
        let mut part_base = None;
        stack.push(Sighting { link: root, nearest: f32::NEG_INFINITY, pixels: band.rect, fit: Fit::MaybeCut });
        while let Some(sighting) = stack.pop() {
            if part_base.take_if(|base| stack.len() < *base).is_some() {
                treatment = Treatment::PLAIN;
            }
            if is_hidden(simd, sighting.pixels, pen.favoured(sighting.nearest), band) {
                counts.add(Count::NodesSkipped, 1);
                continue;
            }
            counts.add(Count::NodesVisited, 1);
            match sighting.link {
                Link::Part(index) => {
                    let part = &hierarchy.parts[index as usize];
                    if let Some(own) =
                        stage.treatment(part.run).filter(|_| !stage.pose.moved.contains_key(&part.run.object))
                    {
                        (treatment, part_base) = (own, Some(stack.len()));
                        stack.push(Sighting { link: part.root, ..sighting });
                    }
                }
                Link::Cluster(index) => {
                    let cluster = &hierarchy.clusters[index as usize];
                    let (seen, below) =
                        (boxes::sight(simd, cluster, stage, treatment, pen.size, band.rect), stack.len());
                    for lane in EachLane(seen.lanes) {
                        prefetch(hierarchy, cluster.child(lane));
                        push_in_order(&mut stack, below, seen.sighting(lane, cluster.child(lane)));
                    }
                }
                Link::Packet(index) => {
                    hierarchy.packets[index as usize].draw(simd, stage, treatment, sighting.fit, pen, band)
                }
            }
        }
    }
    counts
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

/// Whether every one of these pixels already shows something nearer.
#[inline(always)]
fn is_hidden<S: Simd>(simd: S, pixels: PixelRect, nearest: f32, band: &Band) -> bool {
    for y in pixels.rows() {
        let (mut start, mut left) = (band.index(Pixel { x: pixels.left, y }), pixels.width());
        while left > 0 {
            let stored = Floats::from_slice(simd, &band.depths[start..start + LANES]);
            if (stored.simd_ge(nearest) & ramp(simd).simd_lt(left)).any_true() {
                return false;
            }
            (start, left) = (start + LANES, left - LANES as i32);
        }
    }
    true
}

/// A large model is far larger than the caches, so a child is sent for while its siblings are being drawn.
#[inline(always)]
fn prefetch<const N: usize>(hierarchy: &Hierarchy<N>, link: Link) {
    match link {
        Link::Cluster(index) => send_for(&hierarchy.clusters[index as usize]),
        Link::Packet(index) => send_for(&hierarchy.packets[index as usize]),
        Link::Part(_) => {}
    }
}

#[inline(always)]
#[cfg(target_arch = "x86_64")]
#[expect(unsafe_code, reason = "an SSE instruction that has no safe wrapper")]
fn send_for<T>(value: &T) {
    use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
    for line in 0..size_of::<T>() / 64 {
        // SAFETY: every x86-64 processor has SSE, and a prefetch changes nothing and cannot fault.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(value).cast::<i8>().wrapping_add(line * 64)) }
    }
}

#[cfg(not(target_arch = "x86_64"))]
fn send_for<T>(_: &T) {}
