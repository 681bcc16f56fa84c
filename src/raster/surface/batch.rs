//! Groups fragments for the SIMD stages.
//!
//! A *span* is a run of one primitive's fragments in a row. A *chunk* is a list of spans that go through the same
//! stages; each of its primitives is set up once, however many spans it has. A *batch* is as many of a chunk's
//! fragments as a stage works on at a time, and a *channel* holds one number for each of them.

use std::hint::select_unpredictable;
use std::ops::Range;

use fearless_simd::prelude::*;
use glam::Vec3;

use crate::data::MaterialId;
use crate::geometry::Pixel;
use crate::raster::Fragment;
use crate::scene::{LayerId, PrimitiveId, PrimitiveKind, Scene};
use crate::simd::{Floats, LANES, LaneArray, Lanes, Vectors};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    pub first: Pixel,
    pub primitive: PrimitiveId,
    /// The first fragment's depth.
    pub depth: f32,
    /// The index at which the caller keeps the first fragment's result. The other results follow it.
    index: u32,
    pub length: u16,
    /// The chunker sets these two: the first fragment's place in its batch, and the primitive's slot in its chunk.
    start: u16,
    pub(super) slot: u16,
}

impl Span {
    /// A span must fit in one batch.
    pub const LONGEST: usize = 256;

    #[inline(always)]
    pub fn new(first: Pixel, Fragment { depth, primitive }: Fragment, length: usize, index: usize) -> Self {
        debug_assert!((1..=Self::LONGEST).contains(&length));
        Self { first, primitive, depth, index: index as u32, length: length as u16, start: 0, slot: 0 }
    }

    /// Adds one fragment to a list of spans, by extending the last span if the fragment continues it.
    #[inline(always)]
    pub fn append(spans: &mut Vec<Self>, pixel: Pixel, fragment: Fragment, index: usize) {
        if let Some(last) = spans.last_mut()
            && last.primitive == fragment.primitive
            && last.indices().end == index
            && pixel == (Pixel { x: last.first.x + i32::from(last.length), ..last.first })
            && usize::from(last.length) < Self::LONGEST
        {
            last.length += 1;
        } else {
            spans.push(Self::new(pixel, fragment, 1, index));
        }
    }

    #[inline(always)]
    pub fn indices(&self) -> Range<usize> {
        self.index as usize..self.index as usize + usize::from(self.length)
    }

    /// Returns the fragments' places in their batch.
    #[inline(always)]
    pub fn places(&self) -> Range<usize> {
        usize::from(self.start)..usize::from(self.start) + usize::from(self.length)
    }
}

/// The properties of a primitive that decide which stages its fragments go through.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct SurfaceKind {
    pub material: MaterialId,
    pub primitive: PrimitiveKind,
    pub may_have_corner_colours: bool,
    pub layer: LayerId,
}

/// Finds the kinds of primitives. It remembers the last run, because the next primitive is nearly always in it too.
#[derive(Default)]
struct KindFinder {
    run: Range<u32>,
    kind: SurfaceKind,
}

impl KindFinder {
    #[inline]
    fn kind_of(&mut self, id: PrimitiveId, scene: &Scene) -> SurfaceKind {
        if !self.run.contains(&id.0) {
            self.enter_run_of(id, scene);
        }
        self.kind
    }

    /// Tests a primitive's kind. The last primitive that was asked about must have had this kind.
    #[inline]
    fn has_kind(&mut self, id: PrimitiveId, kind: SurfaceKind, scene: &Scene) -> bool {
        self.run.contains(&id.0) || self.kind_of(id, scene) == kind
    }

    fn enter_run_of(&mut self, id: PrimitiveId, scene: &Scene) {
        let primitive = scene.primitive(id);
        let run = scene.run_of(id);
        let first_of_its_kind = id.0 - primitive.index() as u32;
        self.run = first_of_its_kind + run.start..first_of_its_kind + run.end;
        let may_have_corner_colours = (run.start as usize) < scene.with_colours(primitive.kind());
        let layer = scene.object(run.object).layer;
        self.kind = SurfaceKind { material: run.material, primitive: primitive.kind(), may_have_corner_colours, layer };
    }
}

/// Groups the spans that go through the same stages, so that the stages run on long batches.
pub(crate) fn sort_by_material(spans: &mut [Span], scene: &Scene) {
    if scene.triangles.runs.len() + scene.lines.runs.len() + scene.points.runs.len() <= 1 {
        return;
    }
    let mut finder = KindFinder::default();
    if spans.is_sorted_by_key(|span| finder.kind_of(span.primitive, scene)) {
        return;
    }
    let mut keyed: Vec<_> = spans.iter().map(|&span| (finder.kind_of(span.primitive, scene), span)).collect();
    keyed.sort_by_key(|&(kind, _)| kind);
    for (place, (_, span)) in spans.iter_mut().zip(keyed) {
        *place = span;
    }
}

/// This limit keeps a chunk's planes in the cache.
const MOST_PRIMITIVES: usize = 1024;
const HASH_BITS: u32 = 12;

pub(crate) struct Chunk<'a> {
    pub kind: SurfaceKind,
    /// A primitive's index here is its *slot*. The last primitive is repeated to make a multiple of eight.
    pub primitives: &'a [Lanes<PrimitiveId>],
    spans: &'a [Span],
    /// The index in `spans` at which each batch ends.
    batch_ends: &'a [usize],
}

impl Chunk<'_> {
    pub fn batches(&self) -> impl Iterator<Item = Batch<'_>> {
        let mut start = 0;
        self.batch_ends.iter().map(move |&end| {
            let spans = &self.spans[start..end];
            start = end;
            Batch { spans, length: spans.last().map_or(0, |last| last.places().end) }
        })
    }
}

/// Divides spans into chunks.
pub(crate) struct Chunker {
    primitives: Box<[PrimitiveId; MOST_PRIMITIVES]>,
    /// The slot last given to a primitive with each hash. A collision only means that a primitive is listed again.
    recent_slots: Box<[u16; 1 << HASH_BITS]>,
    batch_ends: Vec<usize>,
}

impl Default for Chunker {
    fn default() -> Self {
        Self {
            primitives: Box::new([PrimitiveId::NONE; MOST_PRIMITIVES]),
            recent_slots: Box::new([0; 1 << HASH_BITS]),
            batch_ends: Vec::new(),
        }
    }
}

impl Chunker {
    /// Takes spans from the front of `waiting`, until the chunk is full or their kind changes.
    pub fn next<'a, 's: 'a>(&'a mut self, waiting: &mut &'s mut [Span], scene: &Scene) -> Option<Chunk<'a>> {
        let mut finder = KindFinder::default();
        let kind = finder.kind_of(waiting.first()?.primitive, scene);
        self.batch_ends.clear();

        let mut listed = 0;
        let mut taken = 0;
        let mut in_batch = 0;
        for span in waiting.iter_mut() {
            if listed >= MOST_PRIMITIVES || !finder.has_kind(span.primitive, kind, scene) {
                break;
            }
            if usize::from(in_batch + span.length) > MOST_FRAGMENTS {
                self.batch_ends.push(taken);
                in_batch = 0;
            }
            span.start = in_batch;
            in_batch += span.length;

            // This is branchless, because it is unpredictable whether a primitive is new.
            let hash = (span.primitive.0.wrapping_mul(0x9e37_79b9) >> (u32::BITS - HASH_BITS)) as usize;
            let recent = usize::from(self.recent_slots[hash]) % MOST_PRIMITIVES;
            let is_listed = (recent < listed) & (self.primitives[recent] == span.primitive);
            span.slot = select_unpredictable(is_listed, recent, listed) as u16;
            self.recent_slots[hash] = span.slot;
            self.primitives[listed] = span.primitive;
            listed += usize::from(!is_listed);
            taken += 1;
        }
        self.batch_ends.push(taken);

        let last = self.primitives[listed - 1];
        let padded = &mut self.primitives[..listed.next_multiple_of(LANES)];
        padded[listed..].fill(last);
        let spans = waiting.split_off_mut(..taken)?;
        Some(Chunk { kind, primitives: padded.as_chunks().0, spans, batch_ends: &self.batch_ends })
    }
}

/// A batch is long enough that starting a stage costs little, and short enough that all channels stay in the L1 cache.
const MOST_FRAGMENTS: usize = Span::LONGEST;

#[derive(Clone, Copy)]
pub(crate) struct Batch<'a> {
    /// The spans' fragments follow each other in the channels without gaps.
    pub spans: &'a [Span],
    pub length: usize,
}

impl Batch<'_> {
    /// Returns the start of each group of eight fragments. The last group may run past the batch's end.
    #[inline(always)]
    pub fn eights(self) -> impl Iterator<Item = usize> {
        (0..self.length.min(MOST_FRAGMENTS).div_ceil(LANES)).map(|eight| eight * LANES)
    }
}

#[derive(Default)]
pub(crate) struct Channel(LaneArray<f32, { MOST_FRAGMENTS + LANES }>);

// Each `% MOST_FRAGMENTS` changes nothing, but removes a bounds check.
impl Channel {
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S, start: usize) -> Floats<S> {
        self.0.load(simd, start % MOST_FRAGMENTS)
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, start: usize, values: Floats<S>) {
        self.0.store(start % MOST_FRAGMENTS, values);
    }

    #[inline(always)]
    pub fn get(&self, place: usize) -> f32 {
        self.0[place % MOST_FRAGMENTS]
    }

    #[inline(always)]
    pub fn set(&mut self, place: usize, value: f32) {
        self.0[place % MOST_FRAGMENTS] = value;
    }

    pub fn fill(&mut self, value: f32) {
        self.0.fill(value);
    }
}

/// A colour or a direction for each fragment.
#[derive(Default)]
pub(crate) struct VectorChannels(pub [Channel; 3]);

impl VectorChannels {
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S, start: usize) -> Vectors<S> {
        let [x, y, z] = &self.0;
        Vectors { x: x.load(simd, start), y: y.load(simd, start), z: z.load(simd, start) }
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, start: usize, vectors: Vectors<S>) {
        let [x, y, z] = &mut self.0;
        x.store(start, vectors.x);
        y.store(start, vectors.y);
        z.store(start, vectors.z);
    }

    #[inline(always)]
    pub fn get(&self, place: usize) -> Vec3 {
        let [x, y, z] = &self.0;
        Vec3::new(x.get(place), y.get(place), z.get(place))
    }

    #[inline(always)]
    pub fn set(&mut self, place: usize, vector: Vec3) {
        for (channel, value) in self.0.iter_mut().zip(vector.to_array()) {
            channel.set(place, value);
        }
    }

    pub fn fill(&mut self, vector: Vec3) {
        for (channel, value) in self.0.iter_mut().zip(vector.to_array()) {
            channel.fill(value);
        }
    }
}
