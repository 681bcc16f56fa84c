//! Glass in the exact method. An opaque triangle's pieces are divided further, until the same sheets of glass lie over
//! the whole of each, in one order.

use std::ops::ControlFlow;

use glam::DVec2;
use smallvec::{SmallVec, smallvec};

use super::pieces::{ExactView, Order};
use super::search::{Fate, NewParts, Part};
use super::triangle::DepthOrder;
use crate::geometry::{ConvexPolygon, Line, Parted};

/// A part of the picture throughout which the same triangles are seen.
#[derive(Clone)]
pub(crate) struct Patch {
    pub shape: ConvexPolygon,
    /// The triangles' indices from far to near. The first is opaque, and the others are glass.
    pub layers: SmallVec<[u32; 4]>,
}

impl ExactView<'_> {
    /// Returns the patches in which an opaque triangle is seen. `spend` is told how many layers each step adds to
    /// them, and may give up.
    pub fn patches_of(&self, index: usize, mut spend: impl FnMut(usize) -> ControlFlow<()>) -> Vec<Patch> {
        let triangle = &self.triangles[index];
        let alone = |shape| Patch { shape, layers: smallvec![index as u32] };
        let mut patches: Vec<_> = self.visible_pieces(index).into_iter().map(alone).collect();
        self.glass.run(&self.gauge.reach_of(triangle).towards_the_eye(), &mut patches, &mut |glass, mut patches| {
            if !triangle.overlaps(&self.triangles[glass]) {
                return;
            }
            let mut region: SmallVec<[_; 4]> = self.triangles[glass].edges().into_iter().collect();
            match self.depth_order(glass, index) {
                DepthOrder::Farther => return,
                DepthOrder::Nearer => {}
                DepthOrder::Crossing(line) => region.push(line),
            }
            let mut added = 0;
            patches.replace(|Patch { shape, layers }, new| {
                let earlier = new.len();
                let mut outside = NewParts::new();
                let Some(inside) = shape.cut_out(&region, &mut outside) else { return Fate::Kept };
                new.extend(outside.into_iter().map(|shape| Patch { shape, layers: layers.clone() }));
                self.add_layer(glass, inside, layers, new);
                added += (new.len() - earlier - 1) * layers.len() + 1;
                Fate::Replaced
            });
            if spend(added).is_break() {
                patches.clear();
            }
        });
        patches
    }

    /// Puts a sheet of glass among the others, as an insertion sort does. The shape is split where two sheets cross.
    fn add_layer(&self, glass: usize, shape: ConvexPolygon, layers: &[u32], patches: &mut NewParts<Patch>) {
        let mut place_at = |place: usize, shape| {
            let mut layers = SmallVec::from_slice(layers);
            layers.insert(place, glass as u32);
            patches.push(Patch { shape, layers });
        };
        let mut rest = shape;
        for (place, &layer) in layers.iter().enumerate().skip(1) {
            let Parted { front, back } = match self.depth_order(glass, layer as usize) {
                DepthOrder::Nearer => continue,
                DepthOrder::Farther => return place_at(place, rest),
                DepthOrder::Crossing(line) => rest.split(line),
            };
            if let Some(behind) = back {
                place_at(place, behind);
            }
            let Some(nearer) = front else { return };
            rest = nearer;
        }
        place_at(layers.len(), rest);
    }

    fn depth_order(&self, index: usize, other: usize) -> DepthOrder {
        match self.order(index, other) {
            Order::Apart(order) => order,
            Order::Coplanar { is_earlier: true } => DepthOrder::Nearer,
            Order::Coplanar { is_earlier: false } => DepthOrder::Farther,
        }
    }
}

impl Part for Patch {
    #[inline]
    fn may_meet(&self, low: DVec2, high: DVec2) -> bool {
        self.shape.may_meet(low, high)
    }

    #[inline]
    fn is_behind(&self, line: Line) -> bool {
        self.shape.is_behind(line)
    }
}
