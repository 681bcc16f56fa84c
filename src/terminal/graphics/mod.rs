//! Real pixels, on terminals with an image protocol: kitty graphics, sixel or iTerm2's inline images.
//!
//! A `survey` of the terminal's replies finds which of the `protocols` it supports. The program draws a [`PixelLayer`]
//! of images over its cells, and `pieces` sends the parts that the screen lacks, one rectangle of cells at a time.

mod pieces;
mod protocols;
mod survey;

use ratatui::layout::{Position, Rect};

use crate::colour::Rgba;
use crate::geometry::{Pixel, PixelRect};
use crate::shade::Image;

pub(super) use pieces::{Piece, PieceScreen};
pub(crate) use protocols::{Graphics, Protocol};
pub(crate) use survey::WantedPixels;
pub(super) use survey::{Survey, TmuxPixels};

/// The images that a program wants shown in place of some of its cells. Those cells are shown until an image has been
/// sent, so they should look like it.
#[derive(Default)]
pub(crate) struct PixelLayer {
    images: Vec<PlacedImage>,
    text: Vec<Rect>,
}

struct PlacedImage {
    area: Rect,
    image: Image,
}

/// The content of one cell of a layer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Content {
    /// The cell has no image, so its own glyph shows.
    Text,
    /// The cell has an image, which is wholly transparent there.
    Empty,
    Pixels {
        hash: u64,
        is_opaque: bool,
    },
}

impl PixelLayer {
    /// Adds an image over an area. It is ignored unless it has exactly the terminal's number of pixels for that area.
    pub fn add(&mut self, area: Rect, image: Image) {
        self.images.push(PlacedImage { area, image });
    }

    /// Lets the cells of an area show, whatever images are there.
    pub fn leave_to_text(&mut self, area: Rect) {
        self.text.push(area);
    }

    /// Returns the rows of pixels in one cell, whose size is `cell`, or `None` where text shows.
    fn rows_at(&self, position: Position, cell: PixelRect) -> Option<impl Iterator<Item = &[Rgba]>> {
        let PlacedImage { area, image } = self.images.iter().find(|placed| placed.area.contains(position))?;
        if image.rect() != pixels_in(*area, cell) || self.text.iter().any(|text| text.contains(position)) {
            return None;
        }
        let left = usize::from(position.x - area.x) * cell.columns().len();
        let top = i32::from(position.y - area.y) * cell.height();
        Some(cell.rows().map(move |y| &image.row(top + y)[left..left + cell.columns().len()]))
    }

    fn content_at(&self, position: Position, cell: PixelRect) -> Content {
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

    /// Copies the pixels of an area of cells into one image.
    fn cut_out(&self, area: Rect, cell: PixelRect) -> Image {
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
