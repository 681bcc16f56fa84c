//! A *chunk* is some spans that take the same stages, with a list of their primitives. Each of those is set up once,
//! however many spans it has.

use std::hint::select_unpredictable;

use super::batch::{Batch, MOST_FRAGMENTS};
use super::span::{KindFinder, Span, SurfaceKind};
use crate::scene::{PrimitiveId, Scene};
use crate::simd::{LANES, Lanes};

/// So that their planes stay in the cache.
const MOST_PRIMITIVES: usize = 1024;
const HASH_BITS: u32 = 12;

pub(crate) struct Chunk<'a> {
    pub kind: SurfaceKind,
    /// A primitive's place here is its *slot*. The last is repeated, to make a multiple of eight.
    pub primitives: &'a [Lanes<PrimitiveId>],
    spans: &'a [Span],
    /// Where the spans of each batch end.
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
    /// The slot that was last given to a primitive with each hash. If two share one, they are merely listed again.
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
    /// Takes spans off the front of `waiting`, until a chunk is full or their kind changes.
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

            // Whether a primitive is new is beyond a processor's guessing, so nothing branches on it.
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
