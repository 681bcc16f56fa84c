//! The visibility buffer: for each pixel, a depth and a primitive.
//!
//! That is the nearest opaque fragment. The translucent fragments in front of it are kept in a list, from far to near,
//! to be blended when the pixel is shaded.

use super::band::Band;
use crate::geometry::{Pixel, PixelRect};
use crate::parallel;
use crate::raster::{Fragment, GeometryStage};
use crate::scene::PrimitiveId;
use crate::simd::LANES;

/// Fewer pixels than this are cleared before a second thread could wake.
const PIXELS_PER_TASK: usize = 200_000;

#[derive(Clone, Debug, Default)]
pub(crate) struct VisibilityBuffer {
    rect: PixelRect,
    extent: PixelRect,
    /// Infinite for the background, where `primitives` means nothing.
    depths: Vec<f32>,
    primitives: Vec<u32>,
    /// Empty if the scene has no translucency.
    translucent: Vec<Vec<Fragment>>,
}

/// One row of the buffer's extent, from left to right.
pub(crate) struct BufferRow<'a> {
    /// These two run on into the background, to a multiple of eight pixels.
    pub depths: &'a [f32],
    pub primitives: &'a [u32],
    /// Empty if the scene has no translucency.
    pub translucent: &'a [Vec<Fragment>],
}

impl VisibilityBuffer {
    pub fn rect(&self) -> PixelRect {
        self.rect
    }

    /// Nothing is drawn outside this, so nothing there is cleared or shaded.
    pub fn extent(&self) -> PixelRect {
        self.extent
    }

    pub fn has_translucency(&self) -> bool {
        !self.translucent.is_empty()
    }

    /// The nearest fragment of any kind: the one that a depth map or a click reports. The pixel may be anywhere.
    pub fn front(&self, pixel: Pixel) -> Option<Fragment> {
        if !self.extent.contains(pixel) {
            return None;
        }
        let index = self.index(pixel);
        let translucent = self.translucent.get(index).map_or(&[][..], Vec::as_slice);
        if let Some(nearest) = translucent.iter().copied().min_by(Fragment::near_to_far) {
            return Some(nearest);
        }
        let opaque = Fragment { depth: self.depths[index], primitive: PrimitiveId(self.primitives[index]) };
        if opaque.depth == f32::INFINITY { None } else { Some(opaque) }
    }

    /// Each pixel that shows something, with its nearest fragment.
    #[cfg(feature = "cli")]
    pub fn covered(&self) -> impl Iterator<Item = (Pixel, Fragment)> {
        self.extent.pixels().filter_map(|pixel| Some((pixel, self.front(pixel)?)))
    }

    #[inline]
    pub fn row(&self, y: i32) -> BufferRow<'_> {
        let start = self.index(Pixel { x: self.extent.left, y });
        let width = self.extent.columns().len();
        let padded = start..start + width.next_multiple_of(LANES);
        BufferRow {
            depths: &self.depths[padded.clone()],
            primitives: &self.primitives[padded],
            translucent: self.translucent.get(start..start + width).unwrap_or_default(),
        }
    }

    /// Makes it all background, with an extent that holds all that the stage may draw.
    pub(super) fn clear(&mut self, stage: &GeometryStage) {
        let (scene, view) = (stage.scene(), stage.view);
        if view.rect() == self.rect && scene.has_translucency() == self.has_translucency() {
            self.erase_extent();
        } else {
            self.allocate(view.rect());
            if scene.has_translucency() {
                self.translucent = vec![Vec::new(); self.depths.len()];
            }
        }
        let margin = 1.0 + f64::from(view.point_size);
        self.extent = view.pixels_under(stage.pose.bounds(scene), margin).unwrap_or_default();
    }

    fn allocate(&mut self, rect: PixelRect) {
        *self = Self { rect, ..Self::default() };
        let length = self.stride() * rect.rows().len();
        self.depths = vec![f32::INFINITY; length];
        self.primitives = vec![0; length];
    }

    fn erase_extent(&mut self) {
        let stride = self.stride();
        let rows = self.extent.top as usize * stride..self.extent.bottom as usize * stride;
        let columns = self.extent.left as usize..self.extent.right as usize;
        let rows_per_task = PIXELS_PER_TASK / columns.len().max(1) + 1;
        parallel::for_each(self.depths[rows.clone()].chunks_mut(stride * rows_per_task), |depths| {
            for row in depths.chunks_mut(stride) {
                row[columns.clone()].fill(f32::INFINITY);
            }
        });
        for fragments in self.translucent.get_mut(rows).unwrap_or_default() {
            fragments.clear();
        }
    }

    /// `drawn` must hold every pixel that has been written.
    pub(super) fn narrow_extent_to(&mut self, drawn: PixelRect) {
        self.extent = self.extent.intersection(drawn);
    }

    /// Visits each pixel's list of translucent fragments.
    pub(super) fn edit_translucent(&mut self, mut edit: impl FnMut(Pixel, &mut Vec<Fragment>)) {
        if !self.has_translucency() {
            return;
        }
        for pixel in self.extent.pixels() {
            let index = self.index(pixel);
            edit(pixel, &mut self.translucent[index]);
        }
    }

    /// The whole extent, to draw in.
    pub(super) fn as_band(&mut self) -> Band<'_> {
        let stride = self.stride();
        let start = self.extent.top as usize * stride;
        Band {
            rect: self.extent,
            stride,
            depths: &mut self.depths[start..],
            primitives: &mut self.primitives[start..],
            translucent: self.translucent.get_mut(start..).unwrap_or_default(),
        }
    }

    /// Each row is padded, so that eight pixels can be loaded from any place in it.
    #[inline]
    fn stride(&self) -> usize {
        self.rect.right as usize + LANES
    }

    #[inline]
    fn index(&self, pixel: Pixel) -> usize {
        pixel.y as usize * self.stride() + pixel.x as usize
    }
}
