//! The events that come from the terminal and from the system, and the terminal's replies to queries about itself.

use crossterm::event::Event;
use ratatui::layout::Position;

use crate::cells::ColorDepth;
use crate::colour::Rgb;
use crate::geometry::PixelRect;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum TerminalEvent {
    Event(Event),
    /// One character, or several that arrived together. They were typed, or pasted into a terminal without bracketed
    /// paste.
    Burst(String),
    /// The answer to a probe.
    CursorReport(Position),
    Background(Rgb),
    Reply(Reply),
    /// The terminal's replies have shown that it has fewer colours than were assumed.
    FewerColours(ColorDepth),
    /// The window has been resized, or another program has drawn on it.
    Invalidated,
    /// The program was stopped, and is in the foreground again.
    Continued,
    /// A signal asks the program to end, with this exit status.
    Terminated(u8),
}

/// A terminal's answer to a query about itself. termina either has no parser for these, or drops their numbers.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Reply {
    /// The primary device attributes (DA1). The first number is the terminal's level, such as 62 for a VT220, and the
    /// others are its extensions.
    Attributes(Vec<u16>),
    /// The secondary device attributes (DA2): the terminal's type, its version and one more number.
    SecondaryAttributes([u16; 3]),
    /// The terminal's name and version (XTVERSION), such as `kitty(0.41.1)`.
    Name(String),
    CellSize(PixelRect),
    TextAreaSize(PixelRect),
    SixelColours(u16),
    LargestSixel(PixelRect),
    DrawsKittyImages,
    /// The terminal can report the mouse's position in pixels (mode 1016).
    HasPixelMouse,
}

impl Reply {
    /// Parses a whole escape sequence. Returns `None` if it is not a reply, or is a refusal.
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

/// Returns the numbers of the version in a terminal's name, such as `kitty(0.41.1)` or `iTerm2 3.6.6beta1`.
pub(in crate::terminal) fn version_in(name: &str) -> Vec<u32> {
    let version = name.split_once([' ', '(']).map_or("", |(_, version)| version);
    version.split(|character: char| !character.is_ascii_digit()).map_while(|number| number.parse().ok()).collect()
}
