//! The *output merger*: gives fragments the depth test and the alpha test, and writes those that pass.
//!
//! Eight opaque fragments in a row are tested at once. Any that need more than that, or that lie scattered, are listed
//! first and tested together.

use std::hint::select_unpredictable;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use crate::raster::{Fragment, GeometryStage};
use crate::scene::{Opacity, PrimitiveId};
use crate::simd::{Floats, Ids, Integers, LANES, LaneArray, Mask, count_set, lane_indices};
use crate::visibility::alpha_test::{AlphaTest, has_cut_outs};
use crate::visibility::buffer::Band;
use crate::visibility::depth_bits::Quantiser;

const MOST_LISTED: usize = 1024;

pub(in crate::visibility::tuned) struct OutputMerger<'a> {
    pub band: Band<'a>,
    /// That of the fragments that are listed, and of those to come.
    pub opacity: Opacity,
    pub quantiser: Option<Quantiser>,
    stage: &'a GeometryStage<'a>,
    list: FragmentList,
    /// Made when it is first needed.
    alpha_test: Option<Box<AlphaTest>>,
}

#[derive(Default)]
struct FragmentList {
    /// Each pixel's index in the band.
    indices: LaneArray<i32, { MOST_LISTED + LANES }>,
    depths: LaneArray<f32, { MOST_LISTED + LANES }>,
    ids: LaneArray<u32, { MOST_LISTED + LANES }>,
    count: usize,
}

impl FragmentList {
    #[inline(always)]
    fn iter(&self) -> impl Iterator<Item = (u32, Fragment)> {
        let listed = self.indices.iter().zip(self.depths.iter()).zip(self.ids.iter()).take(self.count);
        listed.map(|((&index, &depth), &id)| (index as u32, Fragment { depth, primitive: PrimitiveId(id) }))
    }
}

impl<'a> OutputMerger<'a> {
    pub fn new(stage: &'a GeometryStage<'a>, band: Band<'a>, quantiser: Option<Quantiser>) -> Self {
        Self { band, opacity: Opacity::Opaque, quantiser, stage, list: FragmentList::default(), alpha_test: None }
    }

    /// Whether the depth test is all that the fragments need, so that they may take the [`Immediate`] way.
    #[inline(always)]
    pub(super) fn tests_only_depth(&self) -> bool {
        self.opacity == Opacity::Opaque && self.quantiser.is_none()
    }

    /// Flushes the list, unless so many more fragments fit it.
    #[inline(always)]
    pub(super) fn make_room<S: Simd>(&mut self, simd: S, fragments: usize) {
        if self.list.count + fragments >= MOST_LISTED {
            self.flush(simd);
        }
    }

    /// Lists the covered ones of eight fragments, for which there must be room.
    #[inline(always)]
    pub(super) fn list<S: Simd>(&mut self, indices: Integers<S>, depths: Floats<S>, ids: Ids<S>, is_covered: Mask<S>) {
        // The remainder changes nothing, but spares the bounds checks.
        let end = self.list.count % MOST_LISTED;
        self.list.indices.store(end, indices.compress(is_covered));
        self.list.depths.store(end, depths.compress(is_covered));
        self.list.ids.store(end, ids.compress(is_covered));
        self.list.count += count_set(is_covered);
    }

    /// Tests all that is listed.
    #[simd]
    pub fn flush<S: Simd>(&mut self, simd: S) {
        if let Some(quantiser) = self.quantiser {
            for depth in &mut self.list.depths[..self.list.count] {
                *depth = quantiser.quantise(*depth);
            }
        }
        match self.opacity {
            Opacity::Opaque => self.merge_opaque(),
            Opacity::Translucent => self.merge_translucent(simd),
        }
        self.list.count = 0;
    }

    /// Which fragment is nearer is beyond a processor's guessing, so nothing here branches on it.
    #[inline(always)]
    fn merge_opaque(&mut self) {
        let depths = &mut *self.band.depths;
        let primitives = &mut self.band.primitives[..depths.len()];
        for (index, fragment) in self.list.iter() {
            let index = index as usize;
            let stored = Fragment { depth: depths[index], primitive: PrimitiveId(primitives[index]) };
            let is_nearer = fragment.is_nearer_than(stored);
            // As bits, because a choice between floats would be compiled to a branch.
            let depth = select_unpredictable(is_nearer, fragment.depth.to_bits(), stored.depth.to_bits());
            depths[index] = f32::from_bits(depth);
            primitives[index] = select_unpredictable(is_nearer, fragment.primitive.0, stored.primitive.0);
        }
    }

    #[inline(never)]
    fn merge_translucent<S: Simd>(&mut self, simd: S) {
        let band = &mut self.band;
        if self.alpha_test.is_none() && has_cut_outs(self.stage) {
            self.alpha_test = Some(Box::default());
        }
        let Some(alpha_test) = &mut self.alpha_test else {
            for (index, fragment) in self.list.iter() {
                write_if_nearer(band, index, fragment, Opacity::Translucent);
            }
            return;
        };
        for (index, fragment) in self.list.iter() {
            alpha_test.add(band.pixel_at(index), fragment);
        }
        for ((index, fragment), verdict) in self.list.iter().zip(alpha_test.run(simd, self.stage)) {
            if let Some(opacity) = verdict {
                write_if_nearer(band, index, fragment, opacity);
            }
        }
    }
}

#[inline(always)]
fn write_if_nearer(band: &mut Band, index: u32, fragment: Fragment, opacity: Opacity) {
    if fragment.is_nearer_than(band.stored(index as usize)) {
        match opacity {
            Opacity::Opaque => band.store(index as usize, fragment),
            Opacity::Translucent => band.insert(band.pixel_at(index), fragment, opacity),
        }
    }
}

/// A way to hand the merger eight fragments of one triangle in a row.
pub(super) trait RowWriter {
    /// `index` is the first one's in the band.
    fn write<S: Simd>(&mut self, index: usize, depths: Floats<S>, ids: Ids<S>, is_covered: Mask<S>);
}

/// Tests their depths, and writes them.
pub(super) struct Immediate<'a> {
    depths: &'a mut [f32],
    primitives: &'a mut [u32],
}

impl<'a> Immediate<'a> {
    #[inline(always)]
    pub fn new(merger: &'a mut OutputMerger) -> Self {
        // With both of one length, one bounds check serves them both.
        let length = merger.band.depths.len();
        Self { depths: merger.band.depths, primitives: &mut merger.band.primitives[..length] }
    }
}

impl RowWriter for Immediate<'_> {
    #[inline(always)]
    fn write<S: Simd>(&mut self, index: usize, depths: Floats<S>, ids: Ids<S>, is_covered: Mask<S>) {
        // An index is far too small to overflow. Narrowing it tells the compiler so.
        let indices = index as u32 as usize..index as u32 as usize + LANES;
        let depth_row = &mut self.depths[indices.clone()];
        let id_row = &mut self.primitives[indices];
        let stored_depths = Floats::from_slice(ids.simd, depth_row);
        let stored_ids = Ids::from_slice(ids.simd, id_row);
        let wins_tie = depths.simd_eq(stored_depths) & ids.cast_signed().simd_lt(stored_ids.cast_signed());
        let passes = is_covered & (depths.simd_lt(stored_depths) | wins_tie);
        // As bits, because a choice between floats would be compiled to a masked store, which is slow on many processors.
        Floats::from_bits(passes.select(depths.to_bits(), stored_depths.to_bits())).store_slice(depth_row);
        passes.select(ids, stored_ids).store_slice(id_row);
    }
}

/// Lists those that may pass.
pub(super) struct Deferred<'a, 'b>(pub &'a mut OutputMerger<'b>);

impl RowWriter for Deferred<'_, '_> {
    #[inline(always)]
    fn write<S: Simd>(&mut self, index: usize, depths: Floats<S>, ids: Ids<S>, mut is_covered: Mask<S>) {
        let Self(merger) = self;
        // Rounding may yet bring a fragment nearer.
        if merger.quantiser.is_none() {
            is_covered &= depths.simd_le(Floats::from_slice(ids.simd, &merger.band.depths[index..index + LANES]));
        }
        merger.make_room(ids.simd, LANES);
        merger.list(lane_indices(ids.simd) + index as i32, depths, ids, is_covered);
    }
}
