//! Fits a Unicode block element and two colours to a cell's pixels, by least squares.
//!
//! Each glyph divides the cell in two, and each part is best shown by its mean colour. The error is least for the glyph
//! whose two means lie farthest apart, weighted by their areas, so only the parts' sums are needed.

use std::sync::LazyLock;

use glam::Vec4;

use crate::colour::{Rgba, to_linear, to_srgb};
use crate::geometry::{Pixel, PixelRect};
use crate::medium::{Glyphs, Medium};

/// The pixels of one cell, each of which is about square.
pub(super) const CELL: PixelRect = Medium::Glyphs(Glyphs::Blocks).pixels_in_a_cell();
/// Two colours that differ by less than this, out of 255, are not worth a glyph.
const LEAST_CONTRAST: f32 = 1.5;

/// The quadrant glyphs. The index has a bit for each foreground quarter, in reading order.
pub(crate) const QUADRANTS: [char; 16] =
    [' ', '▘', '▝', '▀', '▖', '▌', '▞', '▛', '▗', '▚', '▐', '▜', '▄', '▙', '▟', '█'];
const LOWER_EIGHTHS: [char; 7] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇'];
const LEFT_EIGHTHS: [char; 7] = ['▏', '▎', '▍', '▌', '▋', '▊', '▉'];

/// One way to cut a cell in two.
#[derive(Clone, Copy)]
enum BlockShape {
    /// The lowest eighths of the cell are inked, up to this number.
    Lower(usize),
    Left(usize),
    /// Each set bit is an inked quarter.
    Quadrants(usize),
}

/// The shapes that are tried. Of two glyphs that are each other's inverse, only the one that leaves the last quarter
/// bare is listed.
static CUTS: LazyLock<Vec<BlockShape>> = LazyLock::new(|| {
    let uneven = [1, 2, 3, 5, 6, 7];
    (1..8).map(BlockShape::Quadrants).chain(uneven.map(BlockShape::Lower)).chain(uneven.map(BlockShape::Left)).collect()
});

pub(super) struct FittedBlock {
    pub glyph: char,
    /// The glyph that inks exactly the rest of the cell, if there is one.
    pub inverse: Option<char>,
    pub ink: Rgba,
    pub paper: Rgba,
}

/// Sums of a cell's pixels: in eight bands from the bottom, in eight bands from the left, and in its quarters.
#[derive(Default)]
struct Sums {
    rows: [Vec4; 8],
    columns: [Vec4; 8],
    quarters: [Vec4; 4],
}

/// The mean colours of a glyph's foreground (ink) and background (paper).
struct Means {
    ink: Vec4,
    paper: Vec4,
}

/// Finds the best glyph for a cell. The shape is chosen in sRGB, as the eye would judge it, and the colours are then
/// averaged in linear light.
pub(super) fn fit(colour_at: impl Fn(Pixel) -> Rgba) -> FittedBlock {
    let mut seen = Sums::default();
    let mut light = Sums::default();
    for pixel in CELL.pixels() {
        let colour = colour_at(pixel);
        if colour[3] > 0 {
            let linear = to_linear(colour);
            seen.add(pixel, Vec4::from_array(colour.map(f32::from)).with_w(255.0) * linear.w);
            light.add(pixel, linear.with_w(1.0) * linear.w);
        }
    }

    let mut best = None;
    let mut greatest_gain = LEAST_CONTRAST * LEAST_CONTRAST / 4.0;
    for &cut in CUTS.iter() {
        let Means { ink, paper } = seen.means(cut);
        let gain = ink.distance_squared(paper) * cut.inked() * (1.0 - cut.inked());
        if gain > greatest_gain {
            best = Some(cut);
            greatest_gain = gain;
        }
    }
    let Some(cut) = best else {
        let mean = encoded(light.whole() / CELL.area() as f32);
        return FittedBlock { glyph: ' ', inverse: None, ink: mean, paper: mean };
    };
    let Means { ink, paper } = light.means(cut);
    FittedBlock { glyph: cut.glyph(), inverse: cut.inverse(), ink: encoded(ink), paper: encoded(paper) }
}

/// Converts a premultiplied linear colour to sRGB with a straight alpha.
fn encoded(light: Vec4) -> Rgba {
    to_srgb((light / light.w.max(f32::MIN_POSITIVE)).with_w(light.w))
}

impl Sums {
    #[inline]
    fn add(&mut self, pixel: Pixel, value: Vec4) {
        let [x, y] = [pixel.x as usize, pixel.y as usize];
        self.rows[7 - y / 2] += value;
        self.columns[x] += value;
        self.quarters[y / 8 * 2 + x / 4] += value;
    }

    fn whole(&self) -> Vec4 {
        self.quarters.iter().sum()
    }

    fn means(&self, cut: BlockShape) -> Means {
        let inked: Vec4 = match cut {
            BlockShape::Lower(eighths) => self.rows[..eighths].iter().sum(),
            BlockShape::Left(eighths) => self.columns[..eighths].iter().sum(),
            BlockShape::Quadrants(bits) => {
                (0..4).filter(|bit| bits >> bit & 1 == 1).map(|bit| self.quarters[bit]).sum()
            }
        };
        let pixels = CELL.area() as f32;
        Means { ink: inked / (pixels * cut.inked()), paper: (self.whole() - inked) / (pixels * (1.0 - cut.inked())) }
    }
}

impl BlockShape {
    /// Returns the fraction of the cell that is inked.
    fn inked(self) -> f32 {
        match self {
            Self::Lower(eighths) | Self::Left(eighths) => eighths as f32 / 8.0,
            Self::Quadrants(bits) => bits.count_ones() as f32 / 4.0,
        }
    }

    fn glyph(self) -> char {
        match self {
            Self::Lower(eighths) => LOWER_EIGHTHS[eighths - 1],
            Self::Left(eighths) => LEFT_EIGHTHS[eighths - 1],
            Self::Quadrants(bits) => QUADRANTS[bits],
        }
    }

    fn inverse(self) -> Option<char> {
        match self {
            Self::Lower(7) => Some('▔'),
            Self::Left(7) => Some('▕'),
            Self::Lower(_) | Self::Left(_) => None,
            Self::Quadrants(bits) => Some(QUADRANTS[bits ^ 0b1111]),
        }
    }
}

/// Returns the quadrants that best approximate a glyph of eighths, or `None` for any other character.
pub(crate) fn nearest_quadrants(glyph: char) -> Option<u8> {
    match glyph {
        '▁' | '▂' | '▏' | '▎' | '▔' | '▕' => Some(0),
        '▃' | '▅' => Some(0b1100),
        '▍' | '▋' => Some(0b0101),
        '▆' | '▇' | '▊' | '▉' => Some(0b1111),
        _ => None,
    }
}
