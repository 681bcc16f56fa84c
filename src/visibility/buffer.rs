//! The visibility buffer: for each pixel, a depth and a primitive.
//!
//! A *fragment* is one primitive's claim on one pixel. Translucent fragments in front of the opaque one are *veils*:
//! they are kept in a list, from far to near, to be blended when the pixel is shaded.

use std::hint::select_unpredictable;

use fearless_simd::Simd;

use super::{GeometryStage, Row};
use crate::geometry::{Pixel, PixelRect};
use crate::parallel;
use crate::scene::{Opacity, PrimitiveId};
use crate::simd::LANES;

/// Fewer pixels than this are cleared before a second thread could wake.
const WORTH_SHARING: usize = 200_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Fragment {
    /// As in [`ScreenPoint::depth`](crate::camera::ScreenPoint::depth).
    pub depth: f32,
    pub primitive: PrimitiveId,
}

impl Fragment {
    /// A tie goes to the primitive that is earlier in the file, so the order of drawing never matters.
    #[inline]
    pub fn is_nearer_than(self, other: Self) -> bool {
        (self.depth < other.depth) | ((self.depth == other.depth) & (self.primitive < other.primitive))
    }

    pub fn near_to_far(&self, other: &Self) -> std::cmp::Ordering {
        self.depth.total_cmp(&other.depth).then(self.primitive.cmp(&other.primitive))
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct VisibilityBuffer {
    pub rect: PixelRect,
    /// Nothing is drawn outside this, so nothing there is cleared or shaded.
    pub extent: PixelRect,
    /// Infinite for the background, where `primitives` means nothing.
    depths: Vec<f32>,
    primitives: Vec<u32>,
    /// Empty if the scene has no translucency.
    veils: Vec<Vec<Fragment>>,
}

/// Some whole rows of the buffer, for one thread to draw in.
pub(super) struct Band<'a> {
    pub rect: PixelRect,
    pub stride: usize,
    pub depths: &'a mut [f32],
    pub primitives: &'a mut [u32],
    veils: &'a mut [Vec<Fragment>],
}

impl VisibilityBuffer {
    /// Each row is padded, so that eight pixels can be loaded from any place in it.
    #[inline]
    fn stride(&self) -> usize {
        self.rect.right as usize + LANES
    }

    #[inline]
    fn index(&self, pixel: Pixel) -> usize {
        pixel.y as usize * self.stride() + pixel.x as usize
    }

    pub(super) fn clear(&mut self, stage: &GeometryStage) {
        let (rect, has_veils) = (stage.view.rect(), stage.scene().has_translucency());
        if rect != self.rect || has_veils == self.veils.is_empty() {
            *self = Self { rect, ..Self::default() };
            let length = self.stride() * rect.rows().len();
            (self.depths, self.primitives) = (vec![f32::INFINITY; length], vec![0; length]);
            self.veils = vec![Vec::new(); if has_veils { length } else { 0 }];
        }
        let (stride, used) = (self.stride(), self.extent);
        let (rows, columns) =
            (used.top as usize * stride..used.bottom as usize * stride, used.left as usize..used.right as usize);
        let rows_a_task = WORTH_SHARING / columns.len().max(1) + 1;
        parallel::for_each(self.depths[rows.clone()].chunks_mut(stride * rows_a_task), |rows| {
            rows.chunks_mut(stride).for_each(|row| row[columns.clone()].fill(f32::INFINITY));
        });
        self.veils.get_mut(rows).into_iter().flatten().for_each(Vec::clear);
        let bounds = stage.pose.bounds(stage.scene());
        self.extent = stage.view.pixels_under(bounds, 1.0 + f64::from(stage.dot_size())).unwrap_or_default();
    }

    /// The nearest opaque fragment.
    fn surface(&self, pixel: Pixel) -> Option<Fragment> {
        let index = self.index(pixel);
        (self.depths[index] != f32::INFINITY)
            .then(|| Fragment { depth: self.depths[index], primitive: PrimitiveId(self.primitives[index]) })
    }

    pub fn veils(&self, pixel: Pixel) -> &[Fragment] {
        self.veils.get(self.index(pixel)).map_or(&[], Vec::as_slice)
    }

    pub fn has_veils(&self) -> bool {
        !self.veils.is_empty()
    }

    /// Adds the opaque fragments in its row to `row`.
    #[inline(always)]
    pub fn list_surfaces<S: Simd>(&self, simd: S, row: &mut Row) {
        let start = self.index(Pixel { x: self.extent.left, y: row.y });
        // Beyond the extent all is background, so the last eight may run over its edge.
        let places = start..start + self.extent.columns().len().next_multiple_of(LANES);
        row.add_covered(simd, self.extent.left, &self.depths[places.clone()], &self.primitives[places]);
    }

    /// Adds the veils in its row to `row`: from left to right, and at each pixel from far to near.
    pub fn list_veils(&self, row: &mut Row) {
        let start = self.index(Pixel { x: self.extent.left, y: row.y });
        for (x, veils) in self.extent.columns().zip(self.veils.get(start..).unwrap_or_default()) {
            veils.iter().for_each(|&veil| row.add(x, veil));
        }
    }

    /// Each pixel's veils, in the order of [`list_veils`](Self::list_veils).
    pub fn veils_in_row_mut(&mut self, y: i32) -> &mut [Vec<Fragment>] {
        let start = self.index(Pixel { x: self.extent.left, y });
        self.veils.get_mut(start..start + self.extent.columns().len()).unwrap_or_default()
    }

    /// The nearest fragment of any kind: the one that a depth map or a click reports. The pixel may be anywhere.
    pub fn front(&self, pixel: Pixel) -> Option<Fragment> {
        self.extent
            .contains(pixel)
            .then(|| self.veils(pixel).iter().copied().min_by(Fragment::near_to_far).or(self.surface(pixel)))?
    }

    /// Each pixel that shows something, with its nearest fragment.
    pub fn covered(&self) -> impl Iterator<Item = (Pixel, Fragment)> {
        self.extent.pixels().filter_map(|pixel| Some((pixel, self.front(pixel)?)))
    }

    /// The pixels at which two buffers show different things. Two surfaces at one depth are both right.
    pub fn differences(&self, other: &Self) -> impl Iterator<Item = Pixel> {
        self.rect.pixels().filter(|&pixel| match (self.front(pixel), other.front(pixel)) {
            (Some(ours), Some(theirs)) => {
                ours.primitive != theirs.primitive && (ours.depth - theirs.depth).abs() > ours.depth.abs() * 2e-5
            }
            (ours, theirs) => ours.is_some() != theirs.is_some(),
        })
    }

    pub(super) fn whole(&mut self) -> Band<'_> {
        let (rect, stride) = (self.extent, self.stride());
        let start = rect.top as usize * stride;
        let veils = self.veils.get_mut(start..).unwrap_or_default();
        Band { rect, stride, depths: &mut self.depths[start..], primitives: &mut self.primitives[start..], veils }
    }
}

impl<'a> Band<'a> {
    /// Parts it into bands of about equal height.
    pub fn divided(mut self, count: i32) -> Vec<Self> {
        let mut bands = Vec::new();
        for left_to_make in (2..=count.min(self.rect.height())).rev() {
            let rows = self.rect.height() / left_to_make;
            let length = rows as usize * self.stride;
            let (depths, depths_below) = self.depths.split_at_mut(length);
            let (primitives, primitives_below) = self.primitives.split_at_mut(length);
            let (veils, veils_below) = self.veils.split_at_mut(length.min(self.veils.len()));
            let (middle, stride) = (self.rect.top + rows, self.stride);
            bands.push(Self { rect: PixelRect { bottom: middle, ..self.rect }, stride, depths, primitives, veils });
            let rect = PixelRect { top: middle, ..self.rect };
            self = Self { rect, stride, depths: depths_below, primitives: primitives_below, veils: veils_below };
        }
        bands.push(self);
        bands
    }

    #[inline]
    pub fn index(&self, pixel: Pixel) -> usize {
        (pixel.y - self.rect.top) as usize * self.stride + pixel.x as usize
    }

    pub fn has_veils(&self) -> bool {
        !self.veils.is_empty()
    }

    pub fn has_veil_of(&self, index: usize, primitive: PrimitiveId) -> bool {
        self.veils[index].iter().any(|veil| veil.primitive == primitive)
    }

    #[inline]
    pub fn stored(&self, index: usize) -> Fragment {
        Fragment { depth: self.depths[index], primitive: PrimitiveId(self.primitives[index]) }
    }

    /// The painter's rule: the fragment goes over whatever is there.
    #[inline]
    pub fn paint(&mut self, pixel: Pixel, fragment: Fragment, opacity: Opacity) {
        let index = self.index(pixel);
        if opacity == Opacity::Translucent {
            self.veils[index].push(fragment);
        } else {
            (self.depths[index], self.primitives[index]) = (fragment.depth, fragment.primitive.0);
            self.veils.get_mut(index).into_iter().for_each(Vec::clear);
        }
    }

    /// The z-buffer's rule: the fragment is kept only if it is nearer than the stored one. Returns whether it was.
    #[inline(always)]
    pub fn merge(&mut self, index: usize, fragment: Fragment, opacity: Opacity) -> bool {
        let stored = self.stored(index);
        let is_nearer = fragment.is_nearer_than(stored);
        if !self.has_veils() {
            // As bits, so that the choice is made without a branch.
            let bits = |Fragment { depth, primitive }| (depth.to_bits(), primitive.0);
            let (depth, id) = select_unpredictable(is_nearer, bits(fragment), bits(stored));
            (self.depths[index], self.primitives[index]) = (f32::from_bits(depth), id);
        } else if is_nearer {
            self.insert(index, fragment, opacity);
        }
        is_nearer
    }

    /// Stores a fragment that has won its depth test, in its place among the veils.
    #[inline]
    pub fn insert(&mut self, index: usize, fragment: Fragment, opacity: Opacity) {
        if opacity == Opacity::Opaque {
            (self.depths[index], self.primitives[index]) = (fragment.depth, fragment.primitive.0);
        }
        if let Some(veils) = self.veils.get_mut(index) {
            let behind = veils.partition_point(|&veil| fragment.is_nearer_than(veil));
            match opacity {
                Opacity::Opaque => drop(veils.drain(..behind)),
                Opacity::Translucent => veils.insert(behind, fragment),
            }
        }
    }
}
