//! Chooses the glyph and the two colours that best stand for one cell's pixels.

use ratatui::style::Color;

use super::{CellFormat, ColorDepth, Glyphs, palette};
use crate::colour::{Rgb, brightness};
use crate::geometry::Pixel;

/// By the bits of the inked quarters, in reading order.
pub(crate) const QUADRANTS: [char; 16] =
    [' ', '▘', '▝', '▀', '▖', '▌', '▞', '▛', '▗', '▚', '▐', '▜', '▄', '▙', '▟', '█'];
/// The bit of each braille dot, in reading order.
const BRAILLE_DOTS: [u32; 8] = [0x01, 0x08, 0x02, 0x10, 0x04, 0x20, 0x40, 0x80];
/// From the least ink to the most.
const RAMP: &[u8] = b".,:;-=+*x#%@";

/// One cell's pixels, in reading order. None is the terminal's own background.
pub(super) struct Patch {
    pub format: CellFormat,
    pub first: Pixel,
    pub pixels: [Option<Rgb>; 8],
}

pub(super) struct Mark {
    pub glyph: char,
    pub ink: Color,
    pub paper: Color,
}

impl Patch {
    pub fn as_glyph(&self, glyphs: Glyphs) -> Mark {
        match (mean(self.pixels.into_iter().flatten()), glyphs) {
            (None, _) => Mark { glyph: ' ', ink: Color::Reset, paper: Color::Reset },
            (Some(_), Glyphs::Half) => self.half_block(),
            (Some(mean), Glyphs::Quadrant) => self.quadrant(mean),
            (Some(mean), Glyphs::Braille) => self.braille(mean),
            (Some(mean), Glyphs::Ascii) => self.letter(mean),
        }
    }

    fn colour(&self, colour: Option<Rgb>, row: i32) -> Color {
        colour.map_or(Color::Reset, |colour| {
            self.format.colour(
                colour,
                Pixel { x: self.first.x / self.format.pixels_in_a_cell().width(), y: self.first.y + row },
            )
        })
    }

    /// In some fonts `▄` leaves a hairline below it, so it is used only under a background whose colour is unknown.
    fn half_block(&self) -> Mark {
        match [0, 1].map(|row| self.colour(self.pixels[row], row as i32)) {
            [top, bottom] if top == bottom => Mark { glyph: ' ', ink: Color::Reset, paper: top },
            [Color::Reset, bottom] => {
                match self.format.background.filter(|_| self.format.colours == ColorDepth::TrueColor) {
                    Some(background) => Mark { glyph: '▀', ink: self.colour(Some(background), 0), paper: bottom },
                    None => Mark { glyph: '▄', ink: bottom, paper: Color::Reset },
                }
            }
            [top, bottom] => Mark { glyph: '▀', ink: top, paper: bottom },
        }
    }

    /// Parts the four pixels along the channel in which they differ most, unless some are background.
    fn quadrant(&self, mean_colour: Rgb) -> Mark {
        let pixels = &self.pixels[..4];
        let spread = |channel: &usize| {
            pixels.iter().flatten().map(|pixel| pixel[*channel].abs_diff(mean_colour[*channel])).max()
        };
        let channel = (0..3).max_by_key(spread).unwrap_or(0);
        let has_background = pixels.contains(&None);
        let is_high = |pixel: Rgb| pixel[channel] > mean_colour[channel];
        let paper_is_high = pixels[3].is_some_and(is_high);
        let is_inked =
            |pixel: &Option<Rgb>| pixel.is_some_and(|pixel| has_background || is_high(pixel) != paper_is_high);
        let bits: usize = pixels.iter().enumerate().map(|(i, pixel)| usize::from(is_inked(pixel)) << i).sum();
        let [ink, paper] =
            [true, false].map(|inked| mean(pixels.iter().filter(|pixel| is_inked(pixel) == inked).flatten().copied()));
        Mark { glyph: QUADRANTS[bits], ink: self.colour(ink, 0), paper: self.colour(paper, 1) }
    }

    /// With colour, the dots give the outline and the ink gives the shade. Without, the dots are dithered.
    fn braille(&self, mean_colour: Rgb) -> Mark {
        let is_raised = |dot: usize, pixel: Rgb| match self.format.colours {
            ColorDepth::None => {
                let at = Pixel { x: self.first.x + dot as i32 % 2, y: self.first.y + dot as i32 / 2 };
                0.1 + 0.9 * self.ink_for(pixel).powi(2) > palette::threshold(at)
            }
            _ => self.ink_for(pixel) >= 0.6 * self.ink_for(mean_colour),
        };
        let raised = (0..8).filter(|&dot| self.pixels[dot].is_some_and(|pixel| is_raised(dot, pixel)));
        let glyph = char::from_u32(0x2800 + raised.map(|dot| BRAILLE_DOTS[dot]).sum::<u32>()).unwrap_or(' ');
        Mark { glyph, ink: self.colour(Some(mean_colour), 0), paper: Color::Reset }
    }

    fn letter(&self, mean_colour: Rgb) -> Mark {
        let glyph = match self.pixels[..2] {
            [Some(_), None] => '\'',
            [None, Some(_)] => '.',
            _ => RAMP[((self.ink_for(mean_colour) * 1.15 * RAMP.len() as f32) as usize).min(RAMP.len() - 1)].into(),
        };
        Mark { glyph, ink: self.colour(Some(mean_colour), 0), paper: Color::Reset }
    }

    /// From 0 to 1. Ink is light on a dark terminal, and dark on a light one.
    fn ink_for(&self, colour: Rgb) -> f32 {
        if self.format.is_on_light() { 1.0 - brightness(colour) } else { brightness(colour) }
    }
}

fn mean(colours: impl Iterator<Item = Rgb>) -> Option<Rgb> {
    let (sum, count) =
        colours.fold(([0; 3], 0), |(sum, count), colour| ([0, 1, 2].map(|i| sum[i] + u16::from(colour[i])), count + 1));
    (count > 0).then(|| sum.map(|channel| (channel / count) as u8))
}
