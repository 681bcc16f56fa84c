//! The *output merger*, which gives fragments the depth test and the alpha test, and writes those that pass.
//!
//! Eight opaque fragments in a row are tested at once. Fragments that are scattered, or that need more than a plain
//! depth test, are first collected in a list and then tested together.

use std::hint::select_unpredictable;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use crate::data::Opacity;
use crate::raster::{Fragment, GeometryStage};
use crate::scene::PrimitiveId;
use crate::simd::{Floats, Ids, Integers, LANES, LaneArray, Mask, count_set, lane_indices};
use crate::visibility::alpha_test::{AlphaTest, has_cut_outs};
use crate::visibility::buffer::Band;
use crate::visibility::depth_bits::Quantiser;

const MOST_LISTED: usize = 1024;

pub(super) struct OutputMerger<'a> {
    pub band: Band<'a>,
    /// The opacity of the listed fragments, and of those to come.
    pub opacity: Opacity,
    pub quantiser: Option<Quantiser>,
    stage: &'a GeometryStage<'a>,
    list: FragmentList,
    /// The alpha test's buffers, which are allocated on first use.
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

    /// Returns true if the fragments need only the depth test, so that they can be written by [`Immediate`].
    #[inline(always)]
    pub(super) fn tests_only_depth(&self) -> bool {
        self.opacity == Opacity::Opaque && self.quantiser.is_none()
    }

    /// Flushes the list, unless it has room for this many more fragments.
    #[inline(always)]
    pub(super) fn make_room<S: Simd>(&mut self, simd: S, fragments: usize) {
        if self.list.count + fragments >= MOST_LISTED {
            self.flush(simd);
        }
    }

    /// Appends the covered ones of eight fragments to the list, which must have room for them.
    #[inline(always)]
    pub(super) fn list<S: Simd>(&mut self, indices: Integers<S>, depths: Floats<S>, ids: Ids<S>, is_covered: Mask<S>) {
        // The `%` never changes the value, but lets the compiler drop the bounds checks.
        let end = self.list.count % MOST_LISTED;
        self.list.indices.store(end, indices.compress(is_covered));
        self.list.depths.store(end, depths.compress(is_covered));
        self.list.ids.store(end, ids.compress(is_covered));
        self.list.count += count_set(is_covered);
    }

    /// Tests and writes all the listed fragments.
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

    /// The depth test is branchless, because its outcome is unpredictable.
    #[inline(always)]
    fn merge_opaque(&mut self) {
        let depths = &mut *self.band.depths;
        let primitives = &mut self.band.primitives[..depths.len()];
        for (index, fragment) in self.list.iter() {
            let index = index as usize;
            let stored = Fragment { depth: depths[index], primitive: PrimitiveId(primitives[index]) };
            let is_nearer = fragment.is_nearer_than(stored);
            // Depths are selected as bits, because a choice between floats would be compiled to a branch.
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
    /// Takes eight fragments, of which the first is at `index` in the band.
    fn write<S: Simd>(&mut self, index: usize, depths: Floats<S>, ids: Ids<S>, is_covered: Mask<S>);
}

/// Gives fragments the depth test and writes them at once.
pub(super) struct Immediate<'a> {
    depths: &'a mut [f32],
    primitives: &'a mut [u32],
}

impl<'a> Immediate<'a> {
    #[inline(always)]
    pub fn new(merger: &'a mut OutputMerger) -> Self {
        // With both slices of the same length, one bounds check serves them both.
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
        // Depths are selected as bits. A choice between floats would be compiled to a masked store, which is slow on
        // many processors.
        Floats::from_bits(passes.select(depths.to_bits(), stored_depths.to_bits())).store_slice(depth_row);
        passes.select(ids, stored_ids).store_slice(id_row);
    }
}

/// Adds the fragments that may pass the depth test to the merger's list.
pub(super) struct Deferred<'a, 'b>(pub &'a mut OutputMerger<'b>);

impl RowWriter for Deferred<'_, '_> {
    #[inline(always)]
    fn write<S: Simd>(&mut self, index: usize, depths: Floats<S>, ids: Ids<S>, mut is_covered: Mask<S>) {
        let Self(merger) = self;
        // This early depth test is skipped for quantised depths, because rounding may yet bring a fragment nearer.
        if merger.quantiser.is_none() {
            is_covered &= depths.simd_le(Floats::from_slice(ids.simd, &merger.band.depths[index..index + LANES]));
        }
        merger.make_room(ids.simd, LANES);
        merger.list(lane_indices(ids.simd) + index as i32, depths, ids, is_covered);
    }
}
