//! A cell as the encoder sees it: either part of a picture, which may be approximated, or text, which may not.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

use ratatui::style::{Color, Modifier};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::cells::{QUADRANTS, nearest_quadrants, palette_entry};
use crate::colour::Rgb;

pub(super) const ALL_QUADRANTS: u8 = 0b1111;
const RIGHT_QUADRANTS: u8 = 0b1010;
const BOTTOM_QUADRANTS: u8 = 0b1100;
/// A hairline does not show between colours that are this close.
const HAIRLINE_TOLERANCE: u8 = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cell {
    /// A space or a block glyph. `quadrants` has a bit for each quarter that shows the foreground.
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
    /// Part of a wide character or of an image, or the remains of one. It matches no wanted cell.
    Unknown,
    /// Whatever the screen shows will do, since an image covers the cell or soon will.
    Any,
}

impl Cell {
    pub const BLANK: Self = Self::space(Color::Reset);

    pub const fn space(bg: Color) -> Self {
        Self::Block { quadrants: 0, fg: bg, bg }
    }

    /// Makes a block. A space drops its foreground, so that spaces that look alike are equal.
    pub fn block(quadrants: u8, fg: Color, bg: Color) -> Self {
        if quadrants == 0 { Self::space(bg) } else { Self::Block { quadrants, fg, bg } }
    }

    pub fn of(cell: &ratatui::buffer::Cell) -> Self {
        // As a foreground, `Reset` means the text's colour and not the background's, so such a block is treated as
        // text.
        if cell.modifier.is_empty()
            && let Some(quadrants) = quadrants_of(cell.symbol())
            && (quadrants == 0 || cell.fg != Color::Reset)
        {
            return Self::block(quadrants, cell.fg, cell.bg);
        }
        Self::Text { grapheme: Grapheme::new(cell.symbol()), fg: cell.fg, bg: cell.bg, modifier: cell.modifier }
    }

    /// Replaces a picture's glyph of eighths with the nearest quadrants, for an approximate frame. Any other cell is
    /// unchanged.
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

    /// Returns true if replacing this cell with `new` may leave a sliver in the cell to its right. In some fonts, a
    /// block or a line reaches a pixel into the next cell.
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

    /// Returns true if showing this cell in place of `wanted` is good enough.
    ///
    /// In some fonts a block stops just short of the bottom of its cell, and a hairline of background shows. So with no
    /// tolerance, only the same glyph will do. With some, another glyph will do only if its own two colours are alike.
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

/// Returns the foreground quarters of a space or a quadrant glyph, or `None` for any other symbol.
fn quadrants_of(symbol: &str) -> Option<u8> {
    let character: char = symbol.parse().ok()?;
    let quadrants = QUADRANTS.iter().position(|&glyph| glyph == character)?;
    Some(quadrants as u8)
}

pub(super) fn write_block_glyph(quadrants: u8, out: &mut Vec<u8>) {
    let glyph = QUADRANTS[usize::from(quadrants)];
    out.extend(glyph.encode_utf8(&mut [0; 4]).bytes());
}

/// Returns true if no channel differs by more than `tolerance`. A colour that the user's theme decides is near only to
/// itself.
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
        Color::Indexed(index @ 16..) => Some(palette_entry(index)),
        _ => None,
    }
}

/// The most characters kept of one grapheme cluster. The longest emoji have ten, and any more are a pile of combining
/// marks.
const LONGEST_CLUSTER: usize = 32;

/// The text of one cell. It is small and `Copy`, since the encoder copies the screen for each tolerance that it tries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Grapheme {
    Character(char),
    Cluster(&'static Cluster),
}

/// A grapheme cluster: several characters that are shown as one.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cluster(String);

impl Grapheme {
    /// Makes a grapheme, or `?` if the text has no width or has a control character. This is the last guard before the
    /// terminal.
    pub fn new(text: &str) -> Self {
        if text.width() == 0 || text.contains(char::is_control) {
            return Self::Character('?');
        }
        match text.parse() {
            Ok(character) => Self::Character(character),
            Err(_) => Self::Cluster(intern(Cluster(text.chars().take(LONGEST_CLUSTER).collect()))),
        }
    }

    pub fn write(self, out: &mut Vec<u8>) {
        match self {
            Self::Character(character) => out.extend(character.encode_utf8(&mut [0; 4]).bytes()),
            Self::Cluster(Cluster(text)) => out.extend(text.bytes()),
        }
    }

    /// Returns the width in columns.
    pub fn width(self) -> usize {
        let width = match self {
            Self::Character(character) => character.width().unwrap_or(1),
            Self::Cluster(Cluster(text)) => text.width(),
        };
        width.max(1)
    }

    /// Returns the width in columns on a terminal that draws each character of a cluster separately.
    pub fn widest(self) -> usize {
        match self {
            Self::Character(_) => self.width(),
            Self::Cluster(Cluster(text)) => self.width().max(text.chars().filter_map(char::width).sum()),
        }
    }

    /// Returns true for a braille pattern, which hither uses only in pictures.
    pub fn is_braille(self) -> bool {
        matches!(self, Self::Character('\u{2800}'..='\u{28ff}'))
    }
}

/// Returns the one stored copy of a cluster. Each different cluster that is ever shown is kept for good.
fn intern(cluster: Cluster) -> &'static Cluster {
    static KNOWN: Mutex<BTreeSet<&Cluster>> = Mutex::new(BTreeSet::new());
    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(&interned) = known.get(&cluster) {
        return interned;
    }
    let interned = Box::leak(Box::new(cluster));
    known.insert(interned);
    interned
}
