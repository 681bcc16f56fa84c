//! Projects a packet's eight primitives at once, drops those that cannot show, and hands each of the rest to the
//! stage that suits its size.

use fearless_simd::prelude::*;

use super::boxes::Fit;
use super::corners::{Corners, Reach, height_above, to_clip};
use super::easel::Easel;
use super::tray::Eight;
use super::{setup, spans, specks};
use crate::partition::{Hierarchy, Packet, World};
use crate::simd::{Floats, Ids, Mask, SetLanes, Vectors};
use crate::visibility::marks::Pen;
use crate::visibility::{Counts, GeometryStage};

/// One way to draw the primitives that have `N` corners.
pub(in crate::visibility) trait Drawable<const N: usize>: Copy + Sync {
    fn hierarchy(world: &World) -> &Hierarchy<N>;
    fn pen(stage: &GeometryStage) -> Pen;
    fn draw<S: Simd>(self, simd: S, packet: &Packet<N>, fit: Fit, easel: &mut Easel);
}

/// Eight triangles on the screen.
pub(super) struct Projected<S: Simd> {
    pub corners: [Corners<S>; 3],
    /// Those whose corners are where they seem to be, and those that must be clipped first.
    pub whole: Mask<S>,
    pub cut: Mask<S>,
}

impl<S: Simd> Projected<S> {
    #[inline(always)]
    pub fn new(simd: S, packet: &Packet<3>, fit: Fit, &Easel { stage, treatment, .. }: &Easel) -> Self {
        let a = Vectors::load(simd, &packet.corners[0]).plus(treatment.offset);
        let b = Vectors::load(simd, &packet.corners[1]).plus(treatment.offset);
        let c = Vectors::load(simd, &packet.corners[2]).plus(treatment.offset);
        let (transform, in_use) = (&stage.view.transform, lanes_in_use(simd, packet));
        let corners = [
            Corners::project(simd, a, transform),
            Corners::project(simd, b, transform),
            Corners::project(simd, c, transform),
        ];
        let whole = match fit {
            Fit::Inside => in_use,
            Fit::MaybeCut => in_use & are_kept(simd, a, stage) & are_kept(simd, b, stage) & are_kept(simd, c, stage),
        };
        Self { corners, whole, cut: in_use & !whole }
    }
}

#[inline(always)]
pub(super) fn lanes_in_use<S: Simd, const N: usize>(simd: S, packet: &Packet<N>) -> Mask<S> {
    Ids::load_array_ref(simd, &packet.ids).simd_ne(Packet::<N>::UNUSED)
}

/// Which points neither the frustum nor the section cuts away, as [`GeometryStage::visible_part`] decides it.
#[inline(always)]
pub(super) fn are_kept<S: Simd>(simd: S, positions: Vectors<S>, stage: &GeometryStage) -> Mask<S> {
    let (transform, clip) = (&stage.view.transform, to_clip(positions, &stage.view.transform));
    let divisor = if transform.is_perspective() { clip.z } else { Floats::splat(simd, 1.0) };
    let is_within_sides =
        clip.x.abs().simd_le(divisor * transform.half_size.x) & clip.y.abs().simd_le(divisor * transform.half_size.y);
    let is_inside = is_within_sides & clip.z.simd_ge(transform.near) & clip.z.simd_le(transform.far);
    match stage.pose.section {
        Some(section) => is_inside & height_above(positions, section).simd_ge(0.0),
        None => is_inside,
    }
}

#[derive(Clone, Copy)]
pub(in crate::visibility) struct Faces;

impl Drawable<3> for Faces {
    fn hierarchy(world: &World) -> &Hierarchy<3> {
        &world.triangles
    }

    fn pen(_: &GeometryStage) -> Pen {
        Pen::NONE
    }

    #[inline(always)]
    fn draw<S: Simd>(self, simd: S, packet: &Packet<3>, fit: Fit, easel: &mut Easel) {
        let Projected { corners, whole: mut may_show, cut } = Projected::new(simd, packet, fit, easel);
        if fit == Fit::MaybeCut {
            for lane in SetLanes::of(cut) {
                draw_plainly(simd, packet.ids[lane], easel);
            }
        }

        let ids = Ids::load_array_ref(simd, &packet.ids);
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
            for lane in SetLanes::of(may_show & !is_chip) {
                draw_plainly(simd, packet.ids[lane], easel);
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
