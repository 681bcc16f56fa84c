//! Puts an image into a ratatui buffer, one cell at a time.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::format::CellFormat;
use super::glyphs::CellPixels;
use crate::colour::{Rgb, Rgba, mix};
use crate::geometry::Pixel;
use crate::shade::Image;

impl CellFormat {
    /// Puts a picture in the top left of `area`. Its transparent pixels keep the terminal's own background.
    pub fn paint(self, image: &Image, area: Rect, buffer: &mut Buffer) {
        let glyphs = self.usable_glyphs();
        for position in area.intersection(buffer.area).positions() {
            let pixels = self.cell_pixels(image, self.pixel_at(position, area));
            let chosen = pixels.best_glyph(glyphs);
            let cell = &mut buffer[position];
            cell.reset();
            cell.set_char(chosen.glyph).set_fg(chosen.foreground).set_bg(chosen.background);
        }
    }

    #[inline]
    fn cell_pixels(self, image: &Image, first: Pixel) -> CellPixels {
        let mut pixels = [None; 8];
        for (pixel, offset) in pixels.iter_mut().zip(self.pixels_in_a_cell().pixels()) {
            if let Some(colour) = image.get(Pixel { x: first.x + offset.x, y: first.y + offset.y }) {
                *pixel = self.flatten(colour);
            }
        }
        CellPixels { format: self, first, pixels }
    }

    /// A cell cannot be partly transparent. Blending with a guess would put a dark fringe on a light terminal, so
    /// where the background is unknown, a pixel that is mostly there is taken as all there.
    fn flatten(self, [red, green, blue, alpha]: Rgba) -> Option<Rgb> {
        let colour = [red, green, blue];
        match (alpha, self.background) {
            (255, _) => Some(colour),
            (8.., Some(background)) => Some(mix(background, colour, f32::from(alpha) / 255.0)),
            (64.., None) => Some(colour),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use ratatui::buffer::Cell;
    use ratatui::style::Color;

    use super::*;
    use crate::cells::{ColorDepth, Glyphs};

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
