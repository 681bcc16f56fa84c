//! Pixels become terminal cells.
//!
//! A cell holds one glyph and two colours. With `▀` those are two pixels, one above the other, and about square.
//! Quadrants and braille put more pixels in a cell but no more colours, and ASCII needs no colour at all.

mod glyphs;
pub(crate) mod palette;
mod viewport;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect, Size};
use ratatui::style::Color;

pub(crate) use glyphs::QUADRANTS;
pub use viewport::{Viewport, ViewportState};

use self::glyphs::Patch;
use crate::camera::PixelGrid;
use crate::colour::{Rgb, Rgba, brightness, mix};
use crate::geometry::{Pixel, PixelRect};
use crate::shade::Image;

/// Width over height, where the terminal does not say.
pub(crate) const USUAL_CELL_ASPECT: f64 = 0.5;

/// The characters that a picture is made of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Glyphs {
    /// Half blocks: 1×2 pixels in a cell, each with its own colour
    #[default]
    Half,
    /// Quadrant blocks: 2×2 pixels in two colours
    Quadrant,
    /// Braille: 2×4 dots in one colour
    Braille,
    /// Letters and signs, by how much ink they have
    Ascii,
}

/// How many colours the terminal has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum ColorDepth {
    /// 24 bits.
    #[default]
    #[strum(serialize = "truecolor")]
    #[cfg_attr(feature = "cli", value(name = "truecolor"))]
    TrueColor,
    /// The xterm palette of 256, dithered.
    #[strum(serialize = "256")]
    #[cfg_attr(feature = "cli", value(name = "256"))]
    Ansi256,
    /// The 16 ANSI colours, dithered.
    #[strum(serialize = "16")]
    #[cfg_attr(feature = "cli", value(name = "16"))]
    Ansi16,
    /// None. Block glyphs give way to ASCII.
    None,
}

/// How pictures are put on one terminal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct CellFormat {
    pub glyphs: Glyphs,
    pub colours: ColorDepth,
    /// The terminal's own background, if it is known.
    pub background: Option<Rgb>,
    pub cell_aspect: f64,
}

impl Default for CellFormat {
    fn default() -> Self {
        Self { glyphs: Glyphs::Half, colours: ColorDepth::TrueColor, background: None, cell_aspect: USUAL_CELL_ASPECT }
    }
}

impl CellFormat {
    /// Blocks without colour would be one solid shape.
    pub fn usable_glyphs(self) -> Glyphs {
        if self.colours == ColorDepth::None && self.glyphs != Glyphs::Braille { Glyphs::Ascii } else { self.glyphs }
    }

    pub fn is_on_light(self) -> bool {
        self.background.is_some_and(|background| brightness(background) > 0.5)
    }

    pub fn pixels_in_a_cell(self) -> PixelRect {
        match self.usable_glyphs() {
            Glyphs::Half | Glyphs::Ascii => PixelRect::sized(1, 2),
            Glyphs::Quadrant => PixelRect::sized(2, 2),
            Glyphs::Braille => PixelRect::sized(2, 4),
        }
    }

    /// A pixel's width over its height.
    pub fn pixel_aspect(self) -> f64 {
        let cell = self.pixels_in_a_cell();
        self.cell_aspect * f64::from(cell.height()) / f64::from(cell.width())
    }

    pub fn pixels_in(self, cells: Size) -> PixelRect {
        let (cell, most) = (self.pixels_in_a_cell(), crate::load::limits::PICTURE_SIDE.most as i32);
        PixelRect::sized(
            (i32::from(cells.width) * cell.width()).min(most),
            (i32::from(cells.height) * cell.height()).min(most),
        )
    }

    pub fn grid(self, cells: Size) -> PixelGrid {
        PixelGrid { rect: self.pixels_in(cells), pixel_aspect: self.pixel_aspect() }
    }

    /// The first pixel of a cell, in a picture that fills `area`.
    pub fn pixel_at(self, cell: Position, area: Rect) -> Pixel {
        let size = self.pixels_in_a_cell();
        Pixel {
            x: (i32::from(cell.x) - i32::from(area.x)) * size.width(),
            y: (i32::from(cell.y) - i32::from(area.y)) * size.height(),
        }
    }

    /// Puts a picture in the top left of `area`. Its transparent pixels keep the terminal's own background.
    pub fn paint(self, image: &Image, area: Rect, buffer: &mut Buffer) {
        let (glyphs, size) = (self.usable_glyphs(), self.pixels_in_a_cell());
        for position in area.intersection(buffer.area).positions() {
            let mut patch = Patch { format: self, first: self.pixel_at(position, area), pixels: [None; 8] };
            for (slot, Pixel { x, y }) in patch.pixels.iter_mut().zip(size.pixels()) {
                *slot = image
                    .get(Pixel { x: patch.first.x + x, y: patch.first.y + y })
                    .and_then(|colour| self.flatten(colour));
            }
            let mark = patch.as_glyph(glyphs);
            buffer[position].reset();
            buffer[position].set_char(mark.glyph).set_fg(mark.ink).set_bg(mark.paper);
        }
    }

    /// A cell cannot be partly transparent. Blending with a guess would put a dark fringe on a light terminal, so
    /// where the background is unknown, a pixel that is mostly there is taken as all there.
    fn flatten(self, [red, green, blue, alpha]: Rgba) -> Option<Rgb> {
        match (alpha, self.background) {
            (255, _) => Some([red, green, blue]),
            (8.., Some(background)) => Some(mix(background, [red, green, blue], f32::from(alpha) / 255.0)),
            (64.., None) => Some([red, green, blue]),
            _ => None,
        }
    }

    /// The terminal's nearest to a colour. Dithering depends only on the pixel's place, so a still part stays still.
    pub fn colour(self, colour: Rgb, at: Pixel) -> Color {
        let [red, green, blue] = colour;
        match self.colours {
            ColorDepth::TrueColor => Color::Rgb(red, green, blue),
            ColorDepth::Ansi256 => Color::Indexed(palette::extended(colour, at)),
            ColorDepth::Ansi16 => Color::Indexed(palette::basic(colour, at)),
            ColorDepth::None => Color::Reset,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const RED: Rgba = [255, 0, 0, 255];
    const CLEAR: Rgba = [0; 4];

    fn cell(format: CellFormat, pixels: &[Rgba]) -> (String, Color, Color) {
        let (area, mut pixels) = (Rect::new(0, 0, 1, 1), pixels.iter().copied());
        let mut buffer = Buffer::empty(area);
        format.paint(&Image::from_fn(format.pixels_in_a_cell(), |_| pixels.next().unwrap()), area, &mut buffer);
        (buffer[(0, 0)].symbol().to_owned(), buffer[(0, 0)].fg, buffer[(0, 0)].bg)
    }

    #[test]
    fn each_glyph_set_draws_a_shape_over_the_terminals_own_background() {
        let with = |glyphs| CellFormat { glyphs, ..CellFormat::default() };
        let red = |glyph: &str| (glyph.to_owned(), Color::Rgb(255, 0, 0), Color::Reset);
        assert_eq!(cell(with(Glyphs::Half), &[CLEAR, RED]), red("▄"));
        assert_eq!(cell(with(Glyphs::Quadrant), &[RED, CLEAR, CLEAR, RED]), red("▚"));
        assert_eq!(cell(with(Glyphs::Braille), &[RED, CLEAR, CLEAR, CLEAR, CLEAR, CLEAR, CLEAR, RED]), red("⢁"));
    }

    #[test]
    fn without_colour_the_picture_is_ascii_and_follows_the_backdrop() {
        let on = |background| CellFormat {
            colours: ColorDepth::None,
            background: Some(background),
            ..CellFormat::default()
        };
        assert_eq!(cell(on([0; 3]), &[[255; 4]; 2]), ("@".to_owned(), Color::Reset, Color::Reset));
        assert_eq!(cell(on([255; 3]), &[[255; 4]; 2]).0, ".");
    }

    #[test]
    fn an_edge_is_blended_only_with_a_background_that_is_known() {
        let half_red = [[255, 0, 0, 128]; 2];
        assert_eq!(cell(CellFormat::default(), &half_red).2, Color::Rgb(255, 0, 0));
        assert_eq!(
            cell(CellFormat { background: Some([255; 3]), ..CellFormat::default() }, &half_red).2,
            Color::Rgb(255, 187, 187)
        );
    }
}
