//! What a terminal says of itself. termina has no parser for these, or drops their numbers.

use crate::geometry::PixelRect;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Reply {
    /// DA1. The first number is the terminal's level, 62 for a VT220, and the others are its extensions.
    Attributes(Vec<u16>),
    /// DA2: the terminal's type, its version and one more number.
    SecondaryAttributes([u16; 3]),
    /// XTVERSION, such as `kitty(0.41.1)`.
    Name(String),
    CellSize(PixelRect),
    TextAreaSize(PixelRect),
    SixelColours(u16),
    LargestSixel(PixelRect),
    DrawsKittyImages,
    /// It can report the mouse's place in pixels.
    HasPixelMouse,
}

impl Reply {
    /// Of a whole sequence. A refusal is no reply.
    pub fn parse(sequence: &[u8]) -> Option<Self> {
        let text = str::from_utf8(sequence).ok()?;
        if let Some(name) = text.strip_prefix("\x1bP>|") {
            return Some(Self::Name(name.strip_suffix("\x1b\\")?.to_owned()));
        }
        if text.starts_with("\x1b_G") {
            return text.ends_with(";OK\x1b\\").then_some(Self::DrawsKittyImages);
        }

        let body = text.strip_prefix("\x1b[")?;
        let (marker, body) = body.split_at(usize::from(body.starts_with(['?', '>'])));
        let (numbers, end) =
            body.split_at(body.find(|character: char| !character.is_ascii_digit() && character != ';')?);
        let numbers: Vec<u16> =
            numbers.split_terminator(';').map(|number| number.parse().ok()).collect::<Option<_>>()?;
        let sized = |width: u16, height: u16| PixelRect::sized(width.into(), height.into());
        match (marker, &numbers[..], end) {
            ("?", [_, ..], "c") => Some(Self::Attributes(numbers)),
            (">", &[kind, version, last], "c") => Some(Self::SecondaryAttributes([kind, version, last])),
            ("", &[6, height, width], "t") => Some(Self::CellSize(sized(width, height))),
            ("", &[4, height, width], "t") => Some(Self::TextAreaSize(sized(width, height))),
            ("?", &[1, 0, colours], "S") => Some(Self::SixelColours(colours)),
            ("?", &[2, 0, width, height], "S") => Some(Self::LargestSixel(sized(width, height))),
            ("?", [1016, 1 | 2], "$y") => Some(Self::HasPixelMouse),
            _ => None,
        }
    }
}

/// The numbers of the version in a terminal's name, such as `kitty(0.41.1)` or `iTerm2 3.6.6beta1`.
pub(in crate::terminal) fn version_in(name: &str) -> Vec<u32> {
    let version = name.split_once([' ', '(']).map_or("", |(_, version)| version);
    version.split(|character: char| !character.is_ascii_digit()).map_while(|number| number.parse().ok()).collect()
}
