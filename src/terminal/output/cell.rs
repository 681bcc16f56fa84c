//! A cell as the encoder sees it: a piece of a picture, which may be approximated, or text, which may not.

use ratatui::style::{Color, Modifier};

use super::grapheme::Grapheme;
use crate::cells::{QUADRANTS, nearest_quadrants, palette};
use crate::colour::Rgb;

pub(super) const ALL_QUADRANTS: u8 = 0b1111;
const RIGHT_QUADRANTS: u8 = 0b1010;
const BOTTOM_QUADRANTS: u8 = 0b1100;
/// Between colours this near, a hairline does not show.
const HAIRLINE_TOLERANCE: u8 = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cell {
    /// A space or a block glyph. `quadrants` has a bit for each one that shows the foreground.
    Block {
        quadrants: u8,
        fg: Color,
        bg: Color,
    },
    Text {
        grapheme: Grapheme,
        fg: Color,
        bg: Color,
        modifier: Modifier,
    },
    /// Part of a wide character or of an image, or what is left of one. It matches nothing.
    Unknown,
    /// Whatever the screen shows will do, since an image is there or is about to be.
    Any,
}

impl Cell {
    pub const BLANK: Self = Self::space(Color::Reset);

    pub const fn space(bg: Color) -> Self {
        Self::Block { quadrants: 0, fg: bg, bg }
    }

    /// Spaces that look alike are equal, whatever their foreground.
    pub fn block(quadrants: u8, fg: Color, bg: Color) -> Self {
        if quadrants == 0 { Self::space(bg) } else { Self::Block { quadrants, fg, bg } }
    }

    pub fn of(cell: &ratatui::buffer::Cell) -> Self {
        // As a foreground, `Reset` is the text's colour and not the background's, so such a block is text.
        if cell.modifier.is_empty()
            && let Some(quadrants) = quadrants_of(cell.symbol())
            && (quadrants == 0 || cell.fg != Color::Reset)
        {
            return Self::block(quadrants, cell.fg, cell.bg);
        }
        Self::Text { grapheme: Grapheme::new(cell.symbol()), fg: cell.fg, bg: cell.bg, modifier: cell.modifier }
    }

    /// A picture's eighths are drawn as the nearest quadrants, while it is approximate. Other cells stay as they are.
    #[inline]
    pub fn in_quadrants(self) -> Self {
        let Self::Text { grapheme: Grapheme::Character(glyph), fg, bg, modifier } = self else { return self };
        match (nearest_quadrants(glyph), fg) {
            (Some(quadrants), Color::Rgb(..) | Color::Indexed(_)) if modifier == Modifier::REVERSED => {
                Self::block(quadrants ^ ALL_QUADRANTS, fg, bg)
            }
            (Some(quadrants), Color::Rgb(..) | Color::Indexed(_)) => Self::block(quadrants, fg, bg),
            _ => self,
        }
    }

    pub fn width(&self) -> usize {
        match self {
            Self::Text { grapheme, .. } => grapheme.width(),
            Self::Block { .. } | Self::Unknown | Self::Any => 1,
        }
    }

    /// In some fonts a block or a line reaches a pixel into the next cell. Drawing `new` here would not cover that.
    pub fn leaves_a_sliver_under(&self, new: &Self) -> bool {
        match (*self, *new) {
            (Self::Block { quadrants: old, .. }, Self::Block { quadrants: new, .. }) => {
                old & !new & RIGHT_QUADRANTS != 0
            }
            (Self::Block { quadrants, .. }, _) => quadrants & RIGHT_QUADRANTS != 0,
            (Self::Text { grapheme: old, .. }, Self::Text { grapheme: new, .. }) if old == new => false,
            (Self::Text { grapheme, .. }, _) => matches!(grapheme, Grapheme::Character('\u{2190}'..='\u{25ff}')),
            (Self::Unknown | Self::Any, _) => false,
        }
    }

    /// Whether showing this in place of `wanted` is good enough.
    ///
    /// In some fonts a block stops a hair short of its cell's foot, where the background shows through. So without
    /// tolerance only the very glyph will do, and with it, another glyph only if its own two colours are alike.
    pub fn approximates(&self, wanted: &Self, tolerance: u8) -> bool {
        if tolerance == 0 {
            return self == wanted;
        }
        match (self.in_quadrants(), wanted.in_quadrants()) {
            (
                Self::Block { quadrants: ours, fg, bg },
                Self::Block { quadrants: theirs, fg: their_fg, bg: their_bg },
            ) => {
                let may_add_a_hairline = ours != theirs && ours & BOTTOM_QUADRANTS != 0;
                if may_add_a_hairline && !is_near(fg, bg, HAIRLINE_TOLERANCE) {
                    return false;
                }
                // Each pair of colours matters only if there are quadrants in which the two meet.
                let agree = |quadrants: u8, a, b| quadrants & ALL_QUADRANTS == 0 || is_near(a, b, tolerance);
                agree(ours & theirs, fg, their_fg)
                    && agree(!ours & !theirs, bg, their_bg)
                    && agree(ours & !theirs, fg, their_bg)
                    && agree(!ours & theirs, bg, their_fg)
            }
            (Self::Text { grapheme, fg, bg, modifier }, Self::Text { fg: their_fg, .. }) if grapheme.is_braille() => {
                let recoloured = Self::Text { grapheme, fg: their_fg, bg, modifier };
                recoloured == *wanted && is_near(fg, their_fg, tolerance)
            }
            _ => self == wanted,
        }
    }
}

/// None unless the symbol is a space or one block glyph.
fn quadrants_of(symbol: &str) -> Option<u8> {
    let character: char = symbol.parse().ok()?;
    let quadrants = QUADRANTS.iter().position(|&glyph| glyph == character)?;
    Some(quadrants as u8)
}

pub(super) fn write_block_glyph(quadrants: u8, out: &mut Vec<u8>) {
    let glyph = QUADRANTS[usize::from(quadrants)];
    out.extend(glyph.encode_utf8(&mut [0; 4]).bytes());
}

/// Whether no channel differs by more than `tolerance`. A colour that the user's theme decides is near only itself.
#[inline]
pub(super) fn is_near(one: Color, other: Color, tolerance: u8) -> bool {
    if one == other {
        return true;
    }
    if tolerance == 0 {
        return false;
    }
    let (Some(one), Some(other)) = (to_rgb(one), to_rgb(other)) else { return false };
    (0..3).all(|channel| one[channel].abs_diff(other[channel]) <= tolerance)
}

fn to_rgb(colour: Color) -> Option<Rgb> {
    match colour {
        Color::Rgb(red, green, blue) => Some([red, green, blue]),
        Color::Indexed(index @ 16..) => Some(palette::entry(index)),
        _ => None,
    }
}
