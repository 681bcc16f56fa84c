//! A cell as the encoder sees it: a piece of a picture, which may be approximated, or text, which may not.

use ratatui::style::{Color, Modifier};
use unicode_width::UnicodeWidthStr;

use crate::cells::{QUADRANTS, palette};
use crate::colour::Rgb;

pub(super) const ALL_QUARTERS: u8 = 0b1111;
const BOTTOM_QUARTERS: u8 = 0b1100;
/// Between colours this near, a hairline does not show.
const UNSEEN_HAIRLINE: u8 = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cell {
    /// A space or a block glyph. `quarters` has a bit for each one that is inked.
    Blocks {
        quarters: u8,
        ink: Color,
        paper: Color,
    },
    Text {
        symbol: Symbol,
        ink: Color,
        paper: Color,
        modifier: Modifier,
    },
    /// Half of a wide character, or what is left of one. It matches nothing.
    Unknown,
}

/// One grapheme, held without an allocation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Symbol {
    bytes: [u8; 14],
    length: u8,
    pub width: u8,
}

impl Symbol {
    /// The last guard before the wire: no control character gets past it.
    fn new(text: &str) -> Self {
        let mut symbol = Self { bytes: [0; 14], length: 0, width: 0 };
        let is_safe =
            text.len() <= symbol.bytes.len() && (1..=2).contains(&text.width()) && !text.contains(char::is_control);
        let text = if is_safe { text } else { "?" };
        symbol.bytes[..text.len()].copy_from_slice(text.as_bytes());
        Self { length: text.len() as u8, width: text.width() as u8, ..symbol }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..self.length.into()]
    }

    /// Braille is used only for pictures.
    pub fn is_braille(&self) -> bool {
        matches!(self.bytes(), [0xe2, 0xa0..=0xa3, _])
    }
}

impl Cell {
    pub const BLANK: Self = Self::flat(Color::Reset);

    pub const fn flat(colour: Color) -> Self {
        Self::Blocks { quarters: 0, ink: colour, paper: colour }
    }

    pub fn blocks(quarters: u8, ink: Color, paper: Color) -> Self {
        if quarters == 0 { Self::flat(paper) } else { Self::Blocks { quarters, ink, paper } }
    }

    pub fn of(cell: &ratatui::buffer::Cell) -> Self {
        let mut characters = cell.symbol().chars();
        let only = characters.next().filter(|_| characters.next().is_none() && cell.modifier.is_empty());
        // As ink, `Reset` is the text's colour and not the background's, so such a block is text.
        match QUADRANTS.iter().position(|&glyph| Some(glyph) == only) {
            Some(quarters) if quarters == 0 || cell.fg != Color::Reset => {
                Self::blocks(quarters as u8, cell.fg, cell.bg)
            }
            _ => {
                Self::Text { symbol: Symbol::new(cell.symbol()), ink: cell.fg, paper: cell.bg, modifier: cell.modifier }
            }
        }
    }

    pub fn width(&self) -> usize {
        if let Self::Text { symbol, .. } = self { symbol.width.into() } else { 1 }
    }

    /// Whether showing this in place of `wanted` is good enough.
    ///
    /// In some fonts a block stops a hair short of its cell's foot, where the paper shows through. So without tolerance
    /// only the very glyph will do, and with it, another glyph only if its own two colours are alike.
    pub fn passes_for(&self, wanted: &Self, tolerance: u8) -> bool {
        match (*self, *wanted) {
            _ if tolerance == 0 => self == wanted,
            (Self::Blocks { quarters, ink, paper }, Self::Blocks { quarters: theirs, .. })
                if quarters != theirs && quarters & BOTTOM_QUARTERS != 0 && !is_near(ink, paper, UNSEEN_HAIRLINE) =>
            {
                false
            }
            (
                Self::Blocks { quarters: ours, ink, paper },
                Self::Blocks { quarters: theirs, ink: wanted_ink, paper: wanted_paper },
            ) => {
                let fits =
                    |quarters: u8, colour, wanted| quarters & ALL_QUARTERS == 0 || is_near(colour, wanted, tolerance);
                fits(ours & theirs, ink, wanted_ink)
                    && fits(!ours & !theirs, paper, wanted_paper)
                    && fits(ours & !theirs, ink, wanted_paper)
                    && fits(!ours & theirs, paper, wanted_ink)
            }
            (Self::Text { symbol, ink, paper, modifier }, Self::Text { ink: wanted_ink, .. })
                if symbol.is_braille() =>
            {
                Self::Text { symbol, ink: wanted_ink, paper, modifier } == *wanted
                    && is_near(ink, wanted_ink, tolerance)
            }
            _ => self == wanted,
        }
    }
}

/// Whether no channel differs by more than `tolerance`. A colour that the user's theme decides is near only itself.
pub(super) fn is_near(one: Color, other: Color, tolerance: u8) -> bool {
    one == other
        || (tolerance > 0
            && channels(one)
                .zip(channels(other))
                .is_some_and(|(a, b)| (0..3).all(|i| a[i].abs_diff(b[i]) <= tolerance)))
}

fn channels(colour: Color) -> Option<Rgb> {
    match colour {
        Color::Rgb(red, green, blue) => Some([red, green, blue]),
        Color::Indexed(index @ 16..) => Some(palette::entry(index)),
        _ => None,
    }
}
