//! Draws the packets that take a pen: points, lines, and the edges of a wireframe.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::boxes::Fit;
use super::corners::{Corners, Reach};
use super::easel::Easel;
use super::packets::{Drawable, Projected, are_kept, lanes_in_use};
use crate::geometry::PixelRect;
use crate::partition::{Hierarchy, Packet, World};
use crate::scene::PrimitiveId;
use crate::simd::{Floats, SetLanes, Vectors};
use crate::visibility::GeometryStage;
use crate::visibility::marks::{self, Pen};
use crate::visibility::triangle::SNAP_MARGIN;

#[derive(Clone, Copy)]
pub(in crate::visibility) struct Points;

impl Drawable<1> for Points {
    fn hierarchy(world: &World) -> &Hierarchy<1> {
        &world.points
    }

    fn pen(stage: &GeometryStage) -> Pen {
        Pen::new(stage, stage.dot_size())
    }

    #[inline(always)]
    fn draw<S: Simd>(
        self,
        simd: S,
        packet: &Packet<1>,
        fit: Fit,
        Easel { stage, band, pen, treatment, .. }: &mut Easel,
    ) {
        let positions = Vectors::load(simd, &packet.corners[0]).plus(treatment.offset);
        let (points, in_use) = (Corners::project(simd, positions, &stage.view.transform), lanes_in_use(simd, packet));
        for lane in SetLanes::of(if fit == Fit::Inside { in_use } else { in_use & are_kept(simd, positions, stage) }) {
            pen.dot(points.in_lane(lane), PrimitiveId(packet.ids[lane]), treatment.opacity, band);
        }
    }
}

#[derive(Clone, Copy)]
pub(in crate::visibility) struct Lines;

impl Drawable<2> for Lines {
    fn hierarchy(world: &World) -> &Hierarchy<2> {
        &world.lines
    }

    fn pen(stage: &GeometryStage) -> Pen {
        Pen::new(stage, stage.view.line_width)
    }

    #[inline(never)]
    fn draw<S: Simd>(self, _: S, packet: &Packet<2>, _: Fit, Easel { stage, band, pen, treatment, .. }: &mut Easel) {
        for (lane, primitive) in packet.primitives().enumerate() {
            let ends = packet.corners_in(lane).map(|end| end + treatment.offset);
            marks::touches(stage, ends).for_each(|at| pen.dot(at, primitive, treatment.opacity, band));
        }
    }
}

/// No face hides an edge, but a nearer edge does. In a dense mesh that is so of nearly all of them.
#[derive(Clone, Copy)]
pub(in crate::visibility) struct Wires;

impl Drawable<3> for Wires {
    fn hierarchy(world: &World) -> &Hierarchy<3> {
        &world.triangles
    }

    fn pen(stage: &GeometryStage) -> Pen {
        Pen::for_wires(stage)
    }

    #[inline(always)]
    fn draw<S: Simd>(self, simd: S, packet: &Packet<3>, fit: Fit, easel: &mut Easel) {
        let Projected { corners: [a, b, c], whole, cut } = Projected::new(simd, packet, fit, easel);
        let x = reach_with(easel.pen, [a.x, b.x, c.x], easel.band.rect.columns());
        let y = reach_with(easel.pen, [a.y, b.y, c.y], easel.band.rect.rows());
        let (right, bottom, nearest) = (x.first + x.count, y.first + y.count, a.depth.min(b.depth).min(c.depth));
        for lane in SetLanes::of(whole & x.count.min(y.count).simd_gt(0)) {
            let pixels =
                PixelRect { left: x.first[lane], top: y.first[lane], right: right[lane], bottom: bottom[lane] };
            if !easel.hides(simd, pixels, nearest[lane]) {
                outline(packet.ids[lane], easel);
            }
        }
        SetLanes::of(cut).for_each(|lane| outline(packet.ids[lane], easel));
    }
}

/// The pixels that a pen may touch as it goes round eight triangles, along one axis.
#[inline(always)]
fn reach_with<S: Simd>(pen: Pen, [a, b, c]: [Floats<S>; 3], band: Range<i32>) -> Reach<S> {
    let margin = pen.size as f32 / 2.0 + SNAP_MARGIN as f32;
    Reach::between(a.min(b).min(c) - margin, a.max(b).max(c) + margin, band)
}

#[inline(never)]
fn outline(id: u32, Easel { stage, band, treatment, .. }: &mut Easel) {
    marks::outline(stage, PrimitiveId(id), *treatment, band);
}
