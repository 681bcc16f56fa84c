//! The format of a terminal's cells: their glyphs, their colours, and the pixels that each one shows.

use ratatui::layout::{Position, Rect, Size};
use ratatui::style::Color;

use super::dither;
use crate::camera::PixelGrid;
use crate::colour::{Rgb, brightness};
use crate::geometry::{Pixel, PixelRect};
use crate::load::limits::PICTURE_SIDE;
use crate::medium::{Glyphs, Medium};

/// A cell's width over its height, for a terminal that does not report it.
pub(crate) const USUAL_CELL_ASPECT: f64 = 0.5;

/// The number of colours that the terminal can show.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::EnumMessage, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum ColorDepth {
    /// Colours have 24 bits.
    #[default]
    #[strum(serialize = "truecolor")]
    TrueColor,
    /// Colours are dithered to the xterm palette of 256.
    #[strum(serialize = "256")]
    Ansi256,
    /// Colours are dithered to the 16 ANSI colours.
    #[strum(serialize = "16")]
    Ansi16,
    /// There is no colour, and ASCII replaces the block glyphs.
    None,
}

/// The way that pictures are drawn in one terminal's cells.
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
    /// Returns the glyphs to draw with. Without colour, blocks would merge into one solid shape, so ASCII replaces
    /// them.
    pub fn usable_glyphs(self) -> Glyphs {
        if self.colours == ColorDepth::None && self.glyphs != Glyphs::Braille { Glyphs::Ascii } else { self.glyphs }
    }

    pub fn is_on_light(self) -> bool {
        self.background.is_some_and(|background| brightness(background) > 0.5)
    }

    pub fn pixels_in_a_cell(self) -> PixelRect {
        self.medium().pixels_in_a_cell()
    }

    pub fn medium(self) -> Medium {
        Medium::Glyphs(self.usable_glyphs())
    }

    /// Returns the format of the cells that show a picture in this medium, or that stand in for its real pixels.
    pub fn showing(self, medium: Medium) -> Self {
        match medium {
            Medium::Glyphs(glyphs) => Self { glyphs, ..self },
            Medium::Pixels(_) | Medium::Image => self,
        }
    }

    pub fn grid_in(self, medium: Medium, cells: Size) -> PixelGrid {
        match medium {
            Medium::Glyphs(_) => self.showing(medium).grid(cells),
            Medium::Pixels(_) | Medium::Image => self.grid_of_real_pixels(cells, medium.pixels_in_a_cell()),
        }
    }

    pub fn aspect_of(self, cells: Size) -> f64 {
        f64::from(cells.width.max(1)) * self.cell_aspect / f64::from(cells.height.max(1))
    }

    pub fn pixels_in(self, cells: Size) -> PixelRect {
        self.grid(cells).rect
    }

    pub fn grid(self, cells: Size) -> PixelGrid {
        let cell = self.pixels_in_a_cell();
        // A cell has only two colours however many pixels it has, so a line must fill a good part of it to show.
        let line_width = (cell.width() / 2).max(1);
        PixelGrid { line_width, medium: self.medium(), ..self.grid_of_real_pixels(cells, cell) }
    }

    /// Returns the pixel grid for a terminal that shows every pixel of a cell.
    pub fn grid_of_real_pixels(self, cells: Size, cell: PixelRect) -> PixelGrid {
        /// Lines get one pixel wider for each this many pixels of a cell's height, since a taller cell means a denser
        /// screen.
        const PIXELS_PER_LINE_WIDTH: i32 = 15;

        let most = PICTURE_SIDE.most as i32;
        let width = i32::from(cells.width) * cell.width();
        let height = i32::from(cells.height) * cell.height();
        PixelGrid {
            rect: PixelRect::sized(width.min(most), height.min(most)),
            pixel_aspect: self.cell_aspect * f64::from(cell.height()) / f64::from(cell.width()),
            line_width: (cell.height() / PIXELS_PER_LINE_WIDTH).max(1),
            medium: Medium::Pixels(cell),
        }
    }

    /// Returns the top left pixel of a cell, in a picture that fills `area`.
    pub fn pixel_at(self, cell: Position, area: Rect) -> Pixel {
        let size = self.pixels_in_a_cell();
        Pixel {
            x: (i32::from(cell.x) - i32::from(area.x)) * size.width(),
            y: (i32::from(cell.y) - i32::from(area.y)) * size.height(),
        }
    }

    /// Returns the terminal's nearest colour. Dithering depends only on the pixel's position, so a still part of the
    /// picture does not flicker.
    pub fn colour(self, colour: Rgb, at: Pixel) -> Color {
        let [red, green, blue] = colour;
        match self.colours {
            ColorDepth::TrueColor => Color::Rgb(red, green, blue),
            ColorDepth::Ansi256 => Color::Indexed(dither::to_256_colours(colour, at)),
            ColorDepth::Ansi16 => Color::Indexed(dither::to_16_colours(colour, at)),
            ColorDepth::None => Color::Reset,
        }
    }
}
