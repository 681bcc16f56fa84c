//! Projects a packet's eight primitives at once, drops those that cannot show, and hands each of the rest to the
//! stage that suits its size.

use fearless_simd::prelude::*;

use super::boxes::Fit;
use super::corners::{Corners, Reach};
use super::easel::Easel;
use super::tray::Eight;
use super::{setup, spans, specks};
use crate::partition::Packet;
use crate::scene::PrimitiveId;
use crate::visibility::lanes::{EachLane, Floats, Ids, Mask, Vectors};
use crate::visibility::marks::{self, Pen};
use crate::visibility::{Counts, Stage};

pub(in crate::visibility) trait Drawable {
    fn pen(stage: &Stage) -> Pen;
    fn draw<S: Simd>(&self, simd: S, fit: Fit, easel: &mut Easel);
}

/// Which points neither the frustum nor the section cuts away, as [`Stage::visible_part`] decides it.
#[inline(always)]
fn are_kept<S: Simd>(simd: S, positions: Vectors<S>, stage: &Stage) -> Mask<S> {
    let (lens, clip) = (&stage.view.lens, positions.to_clip(&stage.view.lens));
    let divisor = if lens.is_perspective() { clip.z } else { Floats::splat(simd, 1.0) };
    let is_within_sides =
        clip.x.abs().simd_le(divisor * lens.half_size.x) & clip.y.abs().simd_le(divisor * lens.half_size.y);
    let is_inside = is_within_sides & clip.z.simd_ge(lens.near) & clip.z.simd_le(lens.far);
    match stage.pose.section {
        Some(section) => is_inside & positions.height_above(section).simd_ge(0.0),
        None => is_inside,
    }
}

impl Drawable for Packet<3> {
    fn pen(_: &Stage) -> Pen {
        Pen::NONE
    }

    #[inline(always)]
    fn draw<S: Simd>(&self, simd: S, fit: Fit, easel: &mut Easel) {
        let Easel { stage, treatment, .. } = *easel;
        let a = Vectors::load(simd, &self.corners[0]).plus(treatment.offset);
        let b = Vectors::load(simd, &self.corners[1]).plus(treatment.offset);
        let c = Vectors::load(simd, &self.corners[2]).plus(treatment.offset);
        let (lens, ids) = (&stage.view.lens, Ids::load_array_ref(simd, &self.ids));
        let mut may_show = ids.simd_ne(Self::UNUSED);
        let corners =
            [Corners::project(simd, a, lens), Corners::project(simd, b, lens), Corners::project(simd, c, lens)];
        if fit == Fit::MaybeCut {
            let is_whole = are_kept(simd, a, stage) & are_kept(simd, b, stage) & are_kept(simd, c, stage);
            for lane in EachLane::of(may_show & !is_whole) {
                draw_plainly(simd, self.ids[lane], easel);
            }
            may_show &= is_whole;
        }

        let ([a, b, c], within) = (corners, easel.band.rect);
        let (x, y) = (Reach::of([a.x, b.x, c.x], within.columns()), Reach::of([a.y, b.y, c.y], within.rows()));
        may_show &= x.count.min(y.count).simd_gt(0);
        let is_small = x.size.max(y.size).simd_lt(setup::LARGEST);
        let is_speck = is_small & x.count.max(y.count).simd_le(specks::LARGEST);
        easel.add_specks(simd, Eight { lanes: may_show & is_speck, corners, ids });
        may_show &= !is_speck;
        if may_show.any_true() {
            let is_chip = is_small & x.count.simd_le(spans::WIDEST_CHIP);
            easel.add_chips(simd, Eight { lanes: may_show & is_chip, corners, ids });
            for lane in EachLane::of(may_show & !is_chip) {
                draw_plainly(simd, self.ids[lane], easel);
            }
        }
    }
}

/// The few triangles that are wide, or that the frustum or the section cuts, are set up as the plain z-buffer does it.
#[inline(never)]
fn draw_plainly<S: Simd>(simd: S, id: u32, Easel { stage, band, treatment, .. }: &mut Easel) {
    stage.project(id as usize, *treatment, band.rect, &mut Counts::default(), |triangle| {
        spans::draw_wide(simd, &triangle, band)
    });
}

impl Drawable for Packet<2> {
    fn pen(stage: &Stage) -> Pen {
        Pen::new(stage, stage.view.pen)
    }

    #[inline(never)]
    fn draw<S: Simd>(&self, _: S, _: Fit, Easel { stage, band, pen, treatment, .. }: &mut Easel) {
        for (lane, primitive) in self.primitives().enumerate() {
            let ends = self.corners_in(lane).map(|end| end + treatment.offset);
            marks::touches(stage, ends).for_each(|at| pen.dot(at, primitive, treatment.opacity, band));
        }
    }
}

impl Drawable for Packet<1> {
    fn pen(stage: &Stage) -> Pen {
        Pen::new(stage, stage.dot_size())
    }

    #[inline(always)]
    fn draw<S: Simd>(&self, simd: S, fit: Fit, Easel { stage, band, pen, treatment, .. }: &mut Easel) {
        let positions = Vectors::load(simd, &self.corners[0]).plus(treatment.offset);
        let points = Corners::project(simd, positions, &stage.view.lens);
        let in_use = Ids::load_array_ref(simd, &self.ids).simd_ne(Self::UNUSED);
        for lane in EachLane::of(if fit == Fit::Inside { in_use } else { in_use & are_kept(simd, positions, stage) }) {
            pen.dot(points.in_lane(lane), PrimitiveId(self.ids[lane]), treatment.opacity, band);
        }
    }
}
