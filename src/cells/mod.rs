//! Converts an image to terminal cells in a ratatui buffer.
//!
//! A cell holds one glyph and two colours. With the half block `▀`, those are two roughly square pixels, one above the
//! other. Quadrants and braille put more pixels in a cell but no more colours, and ASCII needs no colour at all. With
//! all the block elements to choose from, the border between the two colours can lie at any eighth of the cell.

mod blocks;
mod dither;
mod format;
mod glyphs;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Color, Modifier};

use crate::colour::flatten;
use crate::geometry::Pixel;
use crate::shade::Image;
use blocks::FittedBlock;
use glyphs::{CellPixels, ColouredGlyph};

pub use crate::medium::Glyphs;
pub(crate) use blocks::{QUADRANTS, nearest_quadrants};
pub(crate) use dither::palette_entry;
pub use format::ColorDepth;
pub(crate) use format::{CellFormat, USUAL_CELL_ASPECT};

impl CellFormat {
    /// Puts a picture in the top left of `area`. Its transparent pixels keep the terminal's own background.
    pub fn paint(self, image: &Image, area: Rect, buffer: &mut Buffer) {
        let glyphs = self.usable_glyphs();
        for position in area.intersection(buffer.area).positions() {
            let first = self.pixel_at(position, area);
            let chosen = match glyphs {
                Glyphs::Blocks => self.best_block(image, first),
                _ => self.cell_pixels(image, first).best_glyph(glyphs),
            };
            let cell = &mut buffer[position];
            cell.reset();
            cell.set_char(chosen.glyph).set_fg(chosen.foreground).set_bg(chosen.background);
            cell.modifier = chosen.modifier;
        }
    }

    fn best_block(self, image: &Image, first: Pixel) -> ColouredGlyph {
        let colour_at = |offset: Pixel| image.get(Pixel { x: first.x + offset.x, y: first.y + offset.y });
        let FittedBlock { glyph, inverse, ink, paper } = blocks::fit(|offset| colour_at(offset).unwrap_or_default());
        // The two colours are dithered as the pixels of a half block would be.
        let place = |row| Pixel { x: first.x / blocks::CELL.width(), y: first.y / blocks::CELL.height() * 2 + row };
        let ink = flatten(ink, self.background).map_or(Color::Reset, |colour| self.colour(colour, place(0)));
        let paper = flatten(paper, self.background).map_or(Color::Reset, |colour| self.colour(colour, place(1)));
        match (ink, inverse) {
            _ if ink == paper || glyph == ' ' => ColouredGlyph::blank(paper),
            (Color::Reset, Some(inverse)) => ColouredGlyph::transparent(inverse, paper),
            // Only reverse video can draw a glyph in the terminal's own background colour.
            (Color::Reset, None) => {
                ColouredGlyph { modifier: Modifier::REVERSED, ..ColouredGlyph::transparent(glyph, paper) }
            }
            _ => ColouredGlyph::new(glyph, ink, paper),
        }
    }

    #[inline]
    fn cell_pixels(self, image: &Image, first: Pixel) -> CellPixels {
        let mut pixels = [None; 8];
        for (pixel, offset) in pixels.iter_mut().zip(self.pixels_in_a_cell().pixels()) {
            if let Some(colour) = image.get(Pixel { x: first.x + offset.x, y: first.y + offset.y }) {
                *pixel = flatten(colour, self.background);
            }
        }
        CellPixels { format: self, first, pixels }
    }
}

#[cfg(test)]
mod tests {
    use ratatui::buffer::Cell;

    use super::*;
    use crate::colour::Rgba;

    const RED: Rgba = [255, 0, 0, 255];
    const WHITE: Rgba = [255; 4];
    const CLEAR: Rgba = [0; 4];

    fn painted(format: CellFormat, pixels: &[Rgba]) -> Cell {
        let mut pixels = pixels.iter().copied();
        let image = Image::from_fn(format.pixels_in_a_cell(), |_| pixels.next().unwrap());
        let mut buffer = Buffer::empty(Rect::new(0, 0, 1, 1));
        format.paint(&image, buffer.area, &mut buffer);
        buffer[(0, 0)].clone()
    }

    #[test]
    fn each_glyph_set_draws_a_shape_over_the_terminals_own_background() {
        let with = |glyphs| CellFormat { glyphs, ..CellFormat::default() };
        let red = |glyph| Cell::new(glyph).set_fg(Color::Rgb(255, 0, 0)).clone();
        assert_eq!(painted(with(Glyphs::Half), &[CLEAR, RED]), red("▄"));
        assert_eq!(painted(with(Glyphs::Quadrant), &[RED, CLEAR, CLEAR, RED]), red("▚"));
        assert_eq!(painted(with(Glyphs::Braille), &[RED, CLEAR, CLEAR, CLEAR, CLEAR, CLEAR, CLEAR, RED]), red("⢁"));
    }

    #[test]
    fn blocks_put_a_border_at_any_eighth_and_keep_the_terminals_background_on_either_side() {
        let format = CellFormat { glyphs: Glyphs::Blocks, ..CellFormat::default() };
        let parted = |is_red: fn(Pixel) -> bool, rest: Rgba| {
            let pixels = blocks::CELL.pixels().map(|pixel| if is_red(pixel) { RED } else { rest });
            painted(format, &Vec::from_iter(pixels))
        };
        let red = |glyph| Cell::new(glyph).set_fg(Color::Rgb(255, 0, 0)).clone();
        assert_eq!(parted(|pixel| pixel.y >= 10, CLEAR), red("▃"));
        assert_eq!(parted(|pixel| pixel.x < 5, WHITE), *red("▋").set_bg(Color::Rgb(255, 255, 255)));
        assert_eq!(parted(|pixel| pixel.x >= 4 || pixel.y >= 8, CLEAR), red("▟"));
        assert_eq!(parted(|pixel| pixel.y < 2, CLEAR), red("▔"));
        assert_eq!(parted(|pixel| pixel.x >= 3, CLEAR), *red("▍").set_style(Modifier::REVERSED));
        assert_eq!(parted(|_| true, CLEAR), *Cell::new(" ").set_bg(Color::Rgb(255, 0, 0)));
        assert_eq!(parted(|_| false, CLEAR), Cell::EMPTY);
    }

    #[test]
    fn without_colour_the_picture_is_ascii_and_follows_the_background() {
        let colourless = CellFormat { colours: ColorDepth::None, ..CellFormat::default() };
        let on_black = CellFormat { background: Some([0; 3]), ..colourless };
        let on_white = CellFormat { background: Some([255; 3]), ..colourless };
        assert_eq!(painted(on_black, &[WHITE; 2]), Cell::new("@"));
        assert_eq!(painted(on_white, &[WHITE; 2]), Cell::new("."));
    }

    #[test]
    fn an_edge_is_blended_only_with_a_background_that_is_known() {
        let half_red = [[255, 0, 0, 128]; 2];
        let on_white = CellFormat { background: Some([255; 3]), ..CellFormat::default() };
        assert_eq!(painted(CellFormat::default(), &half_red).bg, Color::Rgb(255, 0, 0));
        assert_eq!(painted(on_white, &half_red).bg, Color::Rgb(255, 187, 187));
    }
}
