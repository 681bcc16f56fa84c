//! The images that a program wants in place of some of its cells.

use ratatui::layout::{Position, Rect};

use crate::colour::Rgba;
use crate::geometry::{Pixel, PixelRect};
use crate::shade::Image;

/// The cells under an image stand in for it until it has been sent, so they should look like it.
#[derive(Default)]
pub(crate) struct PixelLayer {
    images: Vec<PlacedImage>,
    text: Vec<Rect>,
}

struct PlacedImage {
    area: Rect,
    image: Image,
}

/// What a layer has in one cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::terminal) enum Content {
    /// No image: the cell's own glyph shows.
    Text,
    /// An image that is wholly transparent here.
    Empty,
    Pixels {
        hash: u64,
        is_opaque: bool,
    },
}

impl PixelLayer {
    /// The image must have the terminal's own pixels for this area, or it is ignored.
    pub fn add(&mut self, area: Rect, image: Image) {
        self.images.push(PlacedImage { area, image });
    }

    /// Lets the cells of an area show, whatever images are there.
    pub fn leave_to_text(&mut self, area: Rect) {
        self.text.push(area);
    }

    /// The rows of pixels in a cell of this size. None where text shows.
    fn rows_at(&self, position: Position, cell: PixelRect) -> Option<impl Iterator<Item = &[Rgba]>> {
        let PlacedImage { area, image } = self.images.iter().find(|placed| placed.area.contains(position))?;
        if image.rect() != pixels_in(*area, cell) || self.text.iter().any(|text| text.contains(position)) {
            return None;
        }
        let left = usize::from(position.x - area.x) * cell.columns().len();
        let top = i32::from(position.y - area.y) * cell.height();
        Some(cell.rows().map(move |y| &image.row(top + y)[left..left + cell.columns().len()]))
    }

    pub(in crate::terminal) fn content_at(&self, position: Position, cell: PixelRect) -> Content {
        let Some(rows) = self.rows_at(position, cell) else { return Content::Text };
        let mut hash = 0_u64;
        let mut least_alpha = u8::MAX;
        let mut greatest_alpha = u8::MIN;
        for &pixel in rows.flatten() {
            hash = (hash.rotate_left(23) ^ u64::from(u32::from_le_bytes(pixel))).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            least_alpha = least_alpha.min(pixel[3]);
            greatest_alpha = greatest_alpha.max(pixel[3]);
        }
        if greatest_alpha == 0 { Content::Empty } else { Content::Pixels { hash, is_opaque: least_alpha == u8::MAX } }
    }

    /// The pixels of some cells, as one image.
    pub(in crate::terminal) fn cut_out(&self, area: Rect, cell: PixelRect) -> Image {
        let mut image = Image::transparent(pixels_in(area, cell));
        for position in area.positions() {
            let first = Pixel {
                x: i32::from(position.x - area.x) * cell.width(),
                y: i32::from(position.y - area.y) * cell.height(),
            };
            for (y, row) in (first.y..).zip(self.rows_at(position, cell).into_iter().flatten()) {
                image.row_mut(y)[first.x as usize..][..row.len()].copy_from_slice(row);
            }
        }
        image
    }
}

fn pixels_in(area: Rect, cell: PixelRect) -> PixelRect {
    PixelRect::sized(i32::from(area.width) * cell.width(), i32::from(area.height) * cell.height())
}
