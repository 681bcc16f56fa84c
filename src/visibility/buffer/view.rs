//! Some whole rows of the visibility buffer, to read.

use std::ops::Range;

use super::row::Row;
use crate::geometry::Pixel;
use crate::raster::Fragment;
use crate::scene::PrimitiveId;

#[derive(Clone, Copy)]
pub(crate) struct BufferView<'a> {
    pub(super) top: i32,
    pub(super) stride: usize,
    pub(super) depths: &'a [f32],
    pub(super) primitives: &'a [u32],
    pub(super) rows: &'a [Row],
}

impl<'a> BufferView<'a> {
    /// None if the view does not hold it.
    #[inline]
    pub fn row(self, y: i32) -> Option<&'a Row> {
        self.rows.get(usize::try_from(y - self.top).ok()?)
    }

    /// The columns of a row outside which all is background.
    #[inline]
    pub fn drawn(self, y: i32) -> Range<i32> {
        self.row(y).map_or(0..0, |row| row.drawn.clone())
    }

    /// Those of a row's opaque fragments. It runs on into the background, for at least eight pixels.
    #[inline]
    pub fn depths(self, y: i32) -> &'a [f32] {
        &self.depths[self.indices_of(y)]
    }

    /// The same for their primitives.
    #[inline]
    pub fn primitives(self, y: i32) -> &'a [u32] {
        &self.primitives[self.indices_of(y)]
    }

    /// The nearest fragment of any kind: the one that a depth map or a click reports. The pixel may be anywhere.
    #[inline]
    pub fn front(self, Pixel { x, y }: Pixel) -> Option<Fragment> {
        let row = self.row(y).filter(|row| row.drawn.contains(&x))?;
        if let Some(nearest) = row.layers(x).iter().copied().min_by(Fragment::near_to_far) {
            return Some(nearest);
        }
        self.opaque(Pixel { x, y })
    }

    /// The nearest opaque fragment: the one whose depth a z-buffer has stored. The pixel may be anywhere.
    #[inline]
    pub fn opaque(self, Pixel { x, y }: Pixel) -> Option<Fragment> {
        self.row(y).filter(|row| row.drawn.contains(&x))?;
        let primitive = PrimitiveId(self.primitives(y)[x as usize]);
        if primitive == PrimitiveId::NONE {
            None
        } else {
            Some(Fragment { depth: self.depths(y)[x as usize], primitive })
        }
    }

    #[inline]
    fn indices_of(self, y: i32) -> Range<usize> {
        let start = (y - self.top) as usize * self.stride;
        start..start + self.stride
    }
}
