//! Chooses the glyph and the two colours that best represent one cell's pixels.

use ratatui::style::{Color, Modifier};

use super::blocks::QUADRANTS;
use super::dither;
use super::format::{CellFormat, ColorDepth};
use crate::colour::{Rgb, brightness};
use crate::geometry::Pixel;
use crate::medium::Glyphs;

/// The code point of the braille pattern without dots.
const BLANK_BRAILLE: u32 = 0x2800;
/// The bit of each braille dot, in reading order.
const BRAILLE_DOTS: [u32; 8] = [0x01, 0x08, 0x02, 0x10, 0x04, 0x20, 0x40, 0x80];
/// Characters in order of their ink, from the sparsest to the densest.
const ASCII_RAMP: &[u8] = b".,:;-=+*x#%@";

/// The pixels of one cell.
pub(super) struct CellPixels {
    pub format: CellFormat,
    /// The position in the picture of the cell's top left pixel.
    pub first: Pixel,
    /// The colours in reading order. `None` is the terminal's own background.
    pub pixels: [Option<Rgb>; 8],
}

pub(super) struct ColouredGlyph {
    pub glyph: char,
    pub foreground: Color,
    pub background: Color,
    pub modifier: Modifier,
}

impl ColouredGlyph {
    pub fn new(glyph: char, foreground: Color, background: Color) -> Self {
        Self { glyph, foreground, background, modifier: Modifier::empty() }
    }

    pub fn blank(background: Color) -> Self {
        Self::new(' ', Color::Reset, background)
    }

    /// Makes a glyph over the terminal's own background.
    pub fn transparent(glyph: char, foreground: Color) -> Self {
        Self::new(glyph, foreground, Color::Reset)
    }
}

impl CellPixels {
    pub fn best_glyph(&self, glyphs: Glyphs) -> ColouredGlyph {
        let Some(mean) = mean_colour(&self.pixels) else { return ColouredGlyph::blank(Color::Reset) };
        match glyphs {
            Glyphs::Half | Glyphs::Blocks => self.half_block(),
            Glyphs::Quadrant => self.quadrant(mean),
            Glyphs::Braille => self.braille(mean),
            Glyphs::Ascii => self.ascii(mean),
        }
    }

    /// Prefers `▀`, because in some fonts `▄` leaves a hairline below it. `▄` is used only where the top half is the
    /// terminal's background and that cannot be sent as a colour.
    fn half_block(&self) -> ColouredGlyph {
        let mut top = self.terminal_colour(self.pixels[0], 0);
        let bottom = self.terminal_colour(self.pixels[1], 1);
        if top == bottom {
            return ColouredGlyph::blank(top);
        }
        if top == Color::Reset && self.format.colours == ColorDepth::TrueColor {
            top = self.terminal_colour(self.format.background, 0);
        }
        if top == Color::Reset {
            ColouredGlyph::transparent('▄', bottom)
        } else {
            ColouredGlyph::new('▀', top, bottom)
        }
    }

    /// Divides the four pixels into two groups, along the channel in which they differ most. If some are transparent,
    /// those are the background.
    fn quadrant(&self, mean: Rgb) -> ColouredGlyph {
        let pixels = &self.pixels[..4];
        let channel = widest_channel(pixels, mean);
        let is_above_mean = |pixel: Rgb| pixel[channel] > mean[channel];
        let has_transparency = pixels.contains(&None);
        // The group that contains the last pixel is the background.
        let background_is_above_mean = pixels[3].is_some_and(is_above_mean);

        let mut bits = 0;
        let mut foreground = [None; 4];
        let mut background = [None; 4];
        for (quarter, &pixel) in pixels.iter().enumerate() {
            let Some(colour) = pixel else { continue };
            if has_transparency || is_above_mean(colour) != background_is_above_mean {
                bits |= 1 << quarter;
                foreground[quarter] = pixel;
            } else {
                background[quarter] = pixel;
            }
        }
        let foreground = self.terminal_colour(mean_colour(&foreground), 0);
        ColouredGlyph::new(QUADRANTS[bits], foreground, self.terminal_colour(mean_colour(&background), 1))
    }

    fn braille(&self, mean: Rgb) -> ColouredGlyph {
        let mut code = BLANK_BRAILLE;
        for (dot, pixel) in self.pixels.into_iter().enumerate() {
            if pixel.is_some_and(|colour| self.is_dot_raised(dot, colour, mean)) {
                code |= BRAILLE_DOTS[dot];
            }
        }
        let glyph = char::from_u32(code).unwrap_or(' ');
        ColouredGlyph::transparent(glyph, self.terminal_colour(Some(mean), 0))
    }

    /// Decides whether to draw a braille dot. With colour, the dots give the outline and the foreground gives the
    /// shade. Without colour, the dots are dithered.
    fn is_dot_raised(&self, dot: usize, colour: Rgb, mean: Rgb) -> bool {
        if self.format.colours == ColorDepth::None {
            let at = Pixel { x: self.first.x + dot as i32 % 2, y: self.first.y + dot as i32 / 2 };
            0.1 + 0.9 * self.density(colour).powi(2) > dither::threshold(at)
        } else {
            self.density(colour) >= 0.6 * self.density(mean)
        }
    }

    fn ascii(&self, mean: Rgb) -> ColouredGlyph {
        let glyph = match self.pixels[..2] {
            [Some(_), None] => '\'',
            [None, Some(_)] => '.',
            _ => {
                let step = (self.density(mean) * 1.15 * ASCII_RAMP.len() as f32) as usize;
                char::from(ASCII_RAMP[step.min(ASCII_RAMP.len() - 1)])
            }
        };
        ColouredGlyph::transparent(glyph, self.terminal_colour(Some(mean), 0))
    }

    /// Returns how much of a cell to ink, from 0 to 1. Text is light on a dark terminal, and dark on a light one.
    fn density(&self, colour: Rgb) -> f32 {
        if self.format.is_on_light() { 1.0 - brightness(colour) } else { brightness(colour) }
    }

    /// Returns the terminal's nearest colour. A cell's two colours are dithered as if they were two pixels, in rows 0
    /// and 1.
    fn terminal_colour(&self, colour: Option<Rgb>, row: i32) -> Color {
        let Some(colour) = colour else { return Color::Reset };
        let column = self.first.x / self.format.pixels_in_a_cell().width();
        self.format.colour(colour, Pixel { x: column, y: self.first.y + row })
    }
}

/// Returns the channel in which some pixel is farthest from the mean.
fn widest_channel(pixels: &[Option<Rgb>], mean: Rgb) -> usize {
    let spread = |channel: usize| pixels.iter().flatten().map(|pixel| pixel[channel].abs_diff(mean[channel])).max();
    (0..3).max_by_key(|&channel| spread(channel)).unwrap_or(0)
}

/// Returns the mean of the pixels that are not transparent, if there are any.
#[inline]
fn mean_colour(pixels: &[Option<Rgb>]) -> Option<Rgb> {
    let mut sums = [0; 3];
    let mut count = 0;
    for colour in pixels.iter().flatten() {
        for (sum, &channel) in sums.iter_mut().zip(colour) {
            *sum += u16::from(channel);
        }
        count += 1;
    }
    if count == 0 { None } else { Some(sums.map(|sum| (sum / count) as u8)) }
}
