//! A *span* is some fragments of one primitive, side by side in a row.

use std::ops::Range;

use crate::geometry::Pixel;
use crate::raster::Fragment;
use crate::scene::{MaterialId, PrimitiveId, PrimitiveKind, Scene};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    pub first: Pixel,
    pub primitive: PrimitiveId,
    /// Of its first fragment.
    pub depth: f32,
    /// Where its owner keeps the first fragment's result. The others follow it.
    index: u32,
    pub length: u16,
    /// A chunk gives it these: its first fragment's place in a batch, and its primitive's place in the chunk.
    pub(super) start: u16,
    pub(super) slot: u16,
}

impl Span {
    /// So that it fits a batch.
    pub const LONGEST: usize = 256;

    #[inline(always)]
    pub fn new(first: Pixel, Fragment { depth, primitive }: Fragment, length: usize, index: usize) -> Self {
        debug_assert!((1..=Self::LONGEST).contains(&length));
        Self { first, primitive, depth, index: index as u32, length: length as u16, start: 0, slot: 0 }
    }

    /// Adds one fragment to a list of spans: to the last, if it continues that.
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

    /// Its fragments' places in its batch.
    #[inline(always)]
    pub fn places(&self) -> Range<usize> {
        usize::from(self.start)..usize::from(self.start) + usize::from(self.length)
    }
}

/// What decides a fragment's stages.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct SurfaceKind {
    pub material: MaterialId,
    pub primitive: PrimitiveKind,
    pub may_have_corner_colours: bool,
}

/// Finds the kinds of primitives, of which the next is nearly always of the same run as the last.
#[derive(Default)]
pub(super) struct KindFinder {
    run: Range<u32>,
    kind: SurfaceKind,
}

impl KindFinder {
    #[inline]
    pub fn kind_of(&mut self, id: PrimitiveId, scene: &Scene) -> SurfaceKind {
        if !self.run.contains(&id.0) {
            self.enter_run_of(id, scene);
        }
        self.kind
    }

    /// The last primitive that it was asked about must have had this kind.
    #[inline]
    pub fn has_kind(&mut self, id: PrimitiveId, kind: SurfaceKind, scene: &Scene) -> bool {
        self.run.contains(&id.0) || self.kind_of(id, scene) == kind
    }

    fn enter_run_of(&mut self, id: PrimitiveId, scene: &Scene) {
        let primitive = scene.primitive(id);
        let run = scene.run_of(id);
        let first_of_its_kind = id.0 - primitive.index() as u32;
        self.run = first_of_its_kind + run.start..first_of_its_kind + run.end;
        let may_have_corner_colours = (run.start as usize) < scene.with_colours(primitive.kind());
        self.kind = SurfaceKind { material: run.material, primitive: primitive.kind(), may_have_corner_colours };
    }
}

/// Brings together the spans that take the same stages, so that those run on long batches.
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
