//! Projects a packet's eight primitives at once, drops those that cannot show, and hands each of the rest to the
//! stage that suits its size.

use fearless_simd::prelude::*;

use super::boxes::Fit;
use super::{spans, specks};
use crate::geometry::Side;
use crate::partition::Packet;
use crate::scene::{Lens, PrimitiveId, ScreenPoint};
use crate::visibility::buffer::Band;
use crate::visibility::lanes::{EachLane, Floats, Integers, Mask, Vectors};
use crate::visibility::marks::{self, Pen};
use crate::visibility::stage::Treatment;
use crate::visibility::triangle::{SUBPIXEL_BITS, SUBPIXELS, ScreenTriangle};
use crate::visibility::{Counts, Stage};

pub(in crate::visibility) trait Drawable {
    fn pen(stage: &Stage) -> Pen;
    fn draw<S: Simd>(&self, simd: S, stage: &Stage, treatment: Treatment, fit: Fit, pen: Pen, band: &mut Band);
}

/// Eight corners on the screen.
#[derive(Clone, Copy)]
pub(super) struct Corners<S: Simd> {
    pub x: Floats<S>,
    pub y: Floats<S>,
    pub depth: Floats<S>,
}

impl<S: Simd> Corners<S> {
    /// As [`Lens::to_screen`]. It means something only for the points that are inside the frustum.
    #[inline(always)]
    fn project(simd: S, clip: Vectors<S>, lens: &Lens) -> Self {
        let one = Floats::splat(simd, 1.0);
        let shrink = if lens.is_perspective() { one / clip.z } else { one };
        Self {
            x: clip.x * shrink + lens.half_size.x,
            y: clip.y * shrink + lens.half_size.y,
            depth: if lens.is_perspective() { -shrink } else { clip.z },
        }
    }

    #[inline(always)]
    fn in_lane(&self, lane: usize) -> ScreenPoint {
        ScreenPoint { x: self.x[lane], y: self.y[lane], depth: self.depth[lane] }
    }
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

/// Eight triangles along one axis of the screen.
pub(super) struct Snapped<S: Simd> {
    /// In 1/256 pixel.
    pub corners: [Integers<S>; 3],
    /// The first pixel whose centre they may cover, and how many.
    pub first: Integers<S>,
    pub count: Integers<S>,
    /// The size in 1/256 pixel, even of what is outside the band.
    pub size: Integers<S>,
}

impl<S: Simd> Snapped<S> {
    #[inline(always)]
    fn new([a, b, c]: [Floats<S>; 3], band_start: i32, band_end: i32) -> Self {
        let [a, b, c] = [Self::snap(a), Self::snap(b), Self::snap(c)];
        let (low, high) = (a.min(b).min(c), a.max(b).max(c));
        let first = ((low + (SUBPIXELS - 1)) >> SUBPIXEL_BITS).max(band_start);
        let end = ((high >> SUBPIXEL_BITS) + 1).min(band_end);
        Self { corners: [a, b, c], first, count: end - first, size: high - low }
    }

    #[inline(always)]
    fn snap(coordinate: Floats<S>) -> Integers<S> {
        (coordinate * SUBPIXELS as f32 + 0.5).to_int::<Integers<S>>() - SUBPIXELS / 2
    }
}

#[inline(always)]
fn lanes_in_use<S: Simd, const N: usize>(simd: S, packet: &Packet<N>) -> Mask<S> {
    fearless_simd::u32x8::load_array_ref(simd, &packet.ids).simd_ne(Packet::<N>::UNUSED)
}

impl Drawable for Packet<3> {
    fn pen(_: &Stage) -> Pen {
        Pen::NONE
    }

    #[inline(always)]
    fn draw<S: Simd>(&self, simd: S, stage: &Stage, treatment: Treatment, fit: Fit, _: Pen, band: &mut Band) {
        let a = Vectors::load(simd, &self.corners[0]).plus(treatment.offset);
        let b = Vectors::load(simd, &self.corners[1]).plus(treatment.offset);
        let c = Vectors::load(simd, &self.corners[2]).plus(treatment.offset);
        let (lens, mut may_show) = (&stage.view.lens, lanes_in_use(simd, self));
        if fit == Fit::MaybeCut {
            let is_whole = are_kept(simd, a, stage) & are_kept(simd, b, stage) & are_kept(simd, c, stage);
            for lane in EachLane::of(may_show & !is_whole) {
                draw_clipped(simd, self.ids[lane], stage, treatment, band);
            }
            may_show &= is_whole;
        }

        let a = Corners::project(simd, a.to_clip(lens), lens);
        let b = Corners::project(simd, b.to_clip(lens), lens);
        let c = Corners::project(simd, c.to_clip(lens), lens);
        let x = Snapped::new([a.x, b.x, c.x], band.rect.left, band.rect.right);
        let y = Snapped::new([a.y, b.y, c.y], band.rect.top, band.rect.bottom);
        may_show &= x.count.simd_gt(0) & y.count.simd_gt(0);
        if !may_show.any_true() {
            return;
        }
        // The area overflows for larger triangles, which are culled one at a time below.
        let size = x.size.max(y.size);
        let ([ax, bx, cx], [ay, by, cy]) = (x.corners, y.corners);
        let (area, area_is_sound) = ((bx - ax) * (cy - ay) - (cx - ax) * (by - ay), size.simd_lt(1 << 15));
        let culls_front = Mask::splat(simd, treatment.culls(Side::Front));
        let culls_back = Mask::splat(simd, treatment.culls(Side::Back));
        may_show &=
            !(area_is_sound & (area.simd_eq(0) | (area.simd_lt(0) & culls_front) | (area.simd_gt(0) & culls_back)));

        let is_speck = may_show & size.simd_lt(specks::LARGEST * SUBPIXELS);
        if is_speck.any_true() {
            specks::draw(
                simd,
                &specks::Specks { lanes: is_speck, corners: [a, b, c], x, y, area, ids: &self.ids },
                treatment.opacity,
                band,
            );
        }
        for lane in EachLane::of(may_show & !is_speck) {
            let corners = [a.in_lane(lane), b.in_lane(lane), c.in_lane(lane)];
            match ScreenTriangle::new(corners, PrimitiveId(self.ids[lane]), treatment.opacity, band.rect) {
                Some(triangle) if !treatment.culls(triangle.facing) => spans::draw(simd, &triangle, band),
                _ => {}
            }
        }
    }
}

/// The few triangles that the frustum or the section cuts go through the plain clipper.
#[inline(never)]
fn draw_clipped<S: Simd>(simd: S, id: u32, stage: &Stage, treatment: Treatment, band: &mut Band) {
    stage.project(id as usize, treatment, band.rect, &mut Counts::default(), |triangle| {
        spans::draw_one(simd, &triangle, band)
    });
}

impl Drawable for Packet<2> {
    fn pen(stage: &Stage) -> Pen {
        Pen::new(stage, stage.view.pen)
    }

    #[inline(never)]
    fn draw<S: Simd>(&self, _: S, stage: &Stage, treatment: Treatment, _: Fit, pen: Pen, band: &mut Band) {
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
    fn draw<S: Simd>(&self, simd: S, stage: &Stage, treatment: Treatment, fit: Fit, pen: Pen, band: &mut Band) {
        let (lens, positions) = (&stage.view.lens, Vectors::load(simd, &self.corners[0]).plus(treatment.offset));
        let (points, in_use) = (Corners::project(simd, positions.to_clip(lens), lens), lanes_in_use(simd, self));
        for lane in EachLane::of(if fit == Fit::Inside { in_use } else { in_use & are_kept(simd, positions, stage) }) {
            pen.dot(points.in_lane(lane), PrimitiveId(self.ids[lane]), treatment.opacity, band);
        }
    }
}
