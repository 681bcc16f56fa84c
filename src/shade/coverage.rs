//! Multisample anti-aliasing (MSAA): classifies a band's pixels by what covers them, and lists the spans to shade.
//!
//! Most pixels are *whole*: one opaque primitive covers all their samples, so they are shaded once. Where faces meet,
//! or where something is translucent, a pixel is *mixed*, and is shaded for each sample and each layer. So
//! anti-aliasing shades little more than the edges, unless [supersampling (SSAA) is worth
//! it](ShaderInput::fewest_shaded_once).

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::image::ImageBand;
use super::input::{ShaderInput, Shading};
use crate::geometry::{Pixel, hull};
use crate::raster::{Fragment, Span};
use crate::scene::PrimitiveId;
use crate::simd::{Ids, LANES};
use crate::visibility::BufferView;

/// Longer lists would drop out of the cache before they are shaded.
const ENOUGH_SPANS: usize = 2000;
const ENOUGH_SAMPLES: usize = 6000;

#[derive(Default)]
pub(super) struct Coverage {
    /// The spans of whole pixels. Their indices refer to the image band.
    pub whole: Vec<Span>,
    pub mixed: Vec<MixedPixels>,
    /// The total number of samples in the mixed pixels.
    pub mixed_samples: usize,
    /// A bit for each column of samples in one row of pixels, which is set where the primitive changes.
    changes: Vec<u64>,
}

/// A run of mixed pixels in one row. Their samples are numbered row by row.
pub(super) struct MixedPixels {
    pub y: i32,
    pub columns: Range<i32>,
    pub first_sample: usize,
}

/// A sample with translucent fragments that have not been listed yet.
pub(super) struct LayeredSample<'a> {
    position: Pixel,
    index: usize,
    layers: &'a [Fragment],
}

/// The progress of classifying one row of pixels.
struct RowProgress {
    y: i32,
    samples: i32,
    /// The first pixel that is not classified yet.
    next: i32,
    translucent: Range<i32>,
    /// A shorter run of whole pixels counts as mixed. So does a run of a primitive from `first_stroke` on, which is an
    /// anti-aliased line or point.
    fewest_whole: usize,
    first_stroke: u32,
}

impl Coverage {
    /// Classifies rows from the front of `rows` until the lists are long enough, and clears the background pixels.
    #[simd]
    pub fn find<S: Simd>(
        &mut self,
        simd: S,
        input: &ShaderInput,
        buffer: BufferView,
        rows: &mut Range<i32>,
        image: &mut ImageBand,
    ) {
        self.whole.clear();
        self.mixed.clear();
        self.mixed_samples = 0;
        let samples = input.samples();
        let fewest_whole = input.fewest_shaded_once().unwrap_or(usize::MAX);
        let first_stroke = if samples == 1 { PrimitiveId::NONE.0 } else { input.scene.triangles.len() as u32 };
        while self.whole.len() < ENOUGH_SPANS
            && self.mixed_samples < ENOUGH_SAMPLES
            && let Some(y) = rows.next()
        {
            let mut drawn = 0..0;
            let mut translucent = 0..0;
            for row in sample_rows(y, samples).filter_map(|y| buffer.row(y)) {
                drawn = hull(&drawn, &pixels_of(&row.drawn, samples));
                translucent = hull(&translucent, &pixels_of(&row.translucent, samples));
            }
            image.clear_all_but(y, drawn.clone());
            if drawn.is_empty() {
                continue;
            }
            self.find_changes(simd, buffer, sample_rows(y, samples), drawn.start * samples..drawn.end * samples);
            let row = RowProgress { y, samples, next: drawn.start, translucent, fewest_whole, first_stroke };
            // The commonest case is inlined separately, with a constant that removes its divisions.
            if samples == 1 {
                self.classify_row(RowProgress { samples: 1, ..row }, drawn, buffer, image);
            } else {
                self.classify_row(row, drawn, buffer, image);
            }
        }
    }

    /// Sets bit `i` if the primitive changes between columns `i` and `i + 1`. The last column's bit is always set.
    #[inline(always)]
    fn find_changes<S: Simd>(&mut self, simd: S, buffer: BufferView, rows: Range<i32>, columns: Range<i32>) {
        let eights = columns.len().div_ceil(LANES);
        self.changes.clear();
        self.changes.resize(eights.div_ceil(8), 0);
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(&mut self.changes);
        for y in rows {
            let ids = &buffer.primitives(y)[columns.start as usize..];
            let pairs = ids.as_chunks().0.iter().zip(ids[1..].as_chunks().0);
            for (byte, (here, to_the_right)) in bytes[..eights].iter_mut().zip(pairs) {
                let is_same = Ids::load_array_ref(simd, here).simd_eq(Ids::load_array_ref(simd, to_the_right));
                *byte |= !is_same.to_bitmask() as u8;
            }
        }
        let last = columns.len() - 1;
        bytes[last / LANES] |= 1 << (last % LANES);
    }

    #[inline(always)]
    fn classify_row(&mut self, mut row: RowProgress, drawn: Range<i32>, buffer: BufferView, image: &mut ImageBand) {
        let samples = row.samples;
        let top = row.y * samples;
        let ids = buffer.primitives(top);
        let depths = buffer.depths(top);
        let first = drawn.start * samples;
        let mut start = first;
        for word in 0..self.changes.len() {
            let mut bits = u64::from_le(self.changes[word]);
            while bits != 0 {
                let end = first + word as i32 * 64 + bits.trailing_zeros() as i32 + 1;
                bits &= bits - 1;
                let column = std::mem::replace(&mut start, end) as usize;
                let pixels = (column as i32 + samples - 1) / samples..end / samples;
                let id = ids[column];
                if pixels.is_empty() || (top + 1..top + samples).any(|y| buffer.primitives(y)[column] != id) {
                    continue;
                }
                let fragment = Fragment { depth: depths[column], primitive: PrimitiveId(id) };
                if pixels.end <= row.translucent.start || pixels.start >= row.translucent.end {
                    self.add_whole(&mut row, pixels, fragment, image);
                } else {
                    let to_the_left = pixels.start..row.translucent.start;
                    let to_the_right = row.translucent.end..pixels.end;
                    for part in [to_the_left, to_the_right].into_iter().filter(|part| !part.is_empty()) {
                        self.add_whole(&mut row, part, fragment, image);
                    }
                }
            }
        }
        self.add_mixed_before(drawn.end, &row);
    }

    #[inline(always)]
    fn add_whole(&mut self, row: &mut RowProgress, columns: Range<i32>, fragment: Fragment, image: &mut ImageBand) {
        if fragment.primitive.0 < row.first_stroke && columns.len() >= row.fewest_whole {
            let mut x = columns.start;
            while x < columns.end {
                let first = Pixel { x, y: row.y };
                let length = Span::LONGEST.min((columns.end - x) as usize);
                self.whole.push(Span::new(first, fragment, length, image.index(first)));
                x += length as i32;
            }
        } else if fragment.primitive == PrimitiveId::NONE {
            image.clear(row.y, columns.clone());
        } else {
            return;
        }
        self.add_mixed_before(columns.start, row);
        row.next = columns.end;
    }

    /// Lists as mixed all the pixels before `x` that were skipped.
    #[inline(always)]
    fn add_mixed_before(&mut self, x: i32, row: &RowProgress) {
        if row.next < x {
            self.mixed.push(MixedPixels { y: row.y, columns: row.next..x, first_sample: self.mixed_samples });
            self.mixed_samples += ((x - row.next) * row.samples * row.samples) as usize;
        }
    }

    /// Lists the mixed pixels' opaque fragments in `spans`, and returns the samples that also have translucent ones.
    pub fn list_opaque<'a>(
        &self,
        input: &ShaderInput,
        buffer: BufferView<'a>,
        spans: &mut Vec<Span>,
    ) -> Vec<LayeredSample<'a>> {
        let samples = input.samples();
        // A span has one depth, but a wire is dimmed by each fragment's own.
        let longest = if input.settings.mode == Shading::Wire { 1 } else { Span::LONGEST };
        let mut layered = Vec::new();
        spans.clear();
        for MixedPixels { y, columns, first_sample } in &self.mixed {
            let columns = columns.start * samples..columns.end * samples;
            let mut index = *first_sample;
            for y in sample_rows(*y, samples) {
                if let Some(row) = buffer.row(y).filter(|row| !row.translucent.is_empty()) {
                    for (x, index) in columns.clone().zip(index..).filter(|&(x, _)| !row.layers(x).is_empty()) {
                        layered.push(LayeredSample { position: Pixel { x, y }, index, layers: row.layers(x) });
                    }
                }
                let depths = buffer.depths(y);
                let ids = &buffer.primitives(y)[..columns.end as usize];
                let mut x = columns.start as usize;
                while let Some(&id) = ids.get(x) {
                    let length = 1 + ids[x + 1..].iter().take(longest - 1).take_while(|&&next| next == id).count();
                    if id != PrimitiveId::NONE.0 {
                        let fragment = Fragment { depth: depths[x], primitive: PrimitiveId(id) };
                        spans.push(Span::new(Pixel { x: x as i32, y }, fragment, length, index));
                    }
                    x += length;
                    index += length;
                }
            }
        }
        layered
    }
}

/// Removes the farthest translucent fragment from each sample, and lists those fragments in `spans`.
pub(super) fn peel_layer(samples: &mut Vec<LayeredSample>, spans: &mut Vec<Span>) {
    spans.clear();
    samples.retain_mut(|LayeredSample { position, index, layers }| {
        if let Some(&farthest) = layers.split_off_first() {
            Span::append(spans, *position, farthest, *index);
        }
        !layers.is_empty()
    });
}

#[inline]
fn sample_rows(y: i32, samples: i32) -> Range<i32> {
    y * samples..(y + 1) * samples
}

/// Returns the columns of pixels that contain these columns of samples.
#[inline]
fn pixels_of(columns: &Range<i32>, samples: i32) -> Range<i32> {
    columns.start / samples..(columns.end + samples - 1) / samples
}
