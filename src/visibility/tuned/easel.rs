//! What one thread draws with: its band, and the triangles that are waiting for enough others of their size.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::setup::Triangles;
use super::spans;
use super::specks::Fragments;
use super::tray::{Eight, Tray};
use crate::geometry::{Pixel, PixelRect};
use crate::simd::{Floats, LANES, lane_indices};
use crate::visibility::GeometryStage;
use crate::visibility::buffer::Band;
use crate::visibility::marks::Pen;
use crate::visibility::stage::Treatment;

pub(in crate::visibility) struct Easel<'a> {
    pub(super) stage: &'a GeometryStage<'a>,
    pub(super) band: Band<'a>,
    pub(super) pen: Pen,
    /// Of all that is in the trays, too.
    pub(super) treatment: Treatment,
    specks: Tray,
    chips: Tray,
    fragments: Fragments,
}

/// How much of a tray to draw.
#[derive(Clone, Copy, PartialEq)]
enum Helping {
    WholeEights,
    All,
}

impl<'a> Easel<'a> {
    pub(super) fn new(stage: &'a GeometryStage<'a>, band: Band<'a>, pen: Pen) -> Self {
        let (specks, chips, fragments) = Default::default();
        Self { stage, band, pen, treatment: Treatment::PLAIN, specks, chips, fragments }
    }

    #[inline(always)]
    pub(super) fn add_specks<S: Simd>(&mut self, simd: S, specks: Eight<S>) {
        self.specks.add(specks);
        if self.specks.is_full() {
            draw_specks(simd, self, Helping::WholeEights);
        }
    }

    #[inline(always)]
    pub(super) fn add_chips<S: Simd>(&mut self, simd: S, chips: Eight<S>) {
        self.chips.add(chips);
        if self.chips.is_full() {
            draw_chips(simd, self, Helping::WholeEights);
        }
    }

    /// Whether every one of these pixels already shows something nearer.
    #[inline(always)]
    pub(super) fn hides<S: Simd>(&self, simd: S, pixels: PixelRect, nearest: f32) -> bool {
        for y in pixels.rows() {
            let (mut start, mut left) = (self.band.index(Pixel { x: pixels.left, y }), pixels.width());
            while left > 0 {
                let stored = Floats::from_slice(simd, &self.band.depths[start..start + LANES]);
                if (stored.simd_ge(nearest) & lane_indices(simd).simd_lt(left)).any_true() {
                    return false;
                }
                (start, left) = (start + LANES, left - LANES as i32);
            }
        }
        true
    }

    /// Draws all that is waiting.
    #[inline(always)]
    pub(super) fn finish<S: Simd>(&mut self, simd: S) {
        draw_specks(simd, self, Helping::All);
        draw_chips(simd, self, Helping::All);
    }
}

#[simd]
fn draw_specks<S: Simd>(simd: S, easel: &mut Easel, helping: Helping) {
    while easel.specks.has_eight() || (helping == Helping::All && !easel.specks.is_empty()) {
        easel
            .fragments
            .list(&Triangles::new(simd, easel.specks.take(simd), easel.treatment, easel.band.rect), &easel.band);
    }
    easel.fragments.merge(easel.treatment.opacity, &mut easel.band);
}

#[simd]
fn draw_chips<S: Simd>(simd: S, easel: &mut Easel, helping: Helping) {
    while easel.chips.has_eight() || (helping == Helping::All && !easel.chips.is_empty()) {
        let chips = Triangles::new(simd, easel.chips.take(simd), easel.treatment, easel.band.rect);
        spans::draw_chips(simd, &chips, easel.treatment.opacity, &mut easel.band);
    }
}
