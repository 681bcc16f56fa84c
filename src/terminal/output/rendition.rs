//! The terminal's graphic rendition, which is its current colours and attributes, and the shortest SGR (Select Graphic
//! Rendition) sequence that changes it.

use ratatui::style::{Color, Modifier};

use super::escapes::{CSI, write_number};

const RESET: u32 = 0;
const ATTRIBUTES: [(Modifier, u32); 5] = [
    (Modifier::BOLD, 1),
    (Modifier::DIM, 2),
    (Modifier::ITALIC, 3),
    (Modifier::UNDERLINED, 4),
    (Modifier::REVERSED, 7),
];

// A colour's parameter is one of these bases, plus one of the eight basic colours or one of the offsets below.
const FOREGROUND: u32 = 30;
const BACKGROUND: u32 = 40;
const EXTENDED: u32 = 8;
const DEFAULT: u32 = 9;
const BRIGHT: u32 = 60;

// The kinds of extended colour.
const DIRECT: u32 = 2;
const INDEXED: u32 = 5;

/// In the order of the palette.
const NAMED_COLOURS: [Color; 16] = [
    Color::Black,
    Color::Red,
    Color::Green,
    Color::Yellow,
    Color::Blue,
    Color::Magenta,
    Color::Cyan,
    Color::Gray,
    Color::DarkGray,
    Color::LightRed,
    Color::LightGreen,
    Color::LightYellow,
    Color::LightBlue,
    Color::LightMagenta,
    Color::LightCyan,
    Color::White,
];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Rendition {
    pub fg: Color,
    pub bg: Color,
    pub modifier: Modifier,
}

impl Rendition {
    /// Sends only what differs, in one sequence.
    pub fn change_to(&mut self, wanted: Self, out: &mut Vec<u8>) {
        if *self == wanted {
            return;
        }
        out.extend(CSI);
        let loses_an_attribute = !wanted.modifier.contains(self.modifier);
        if loses_an_attribute || wanted == Self::default() {
            write_parameters(&[RESET], out);
            *self = Self::default();
        }
        let gained = wanted.modifier - self.modifier;
        for (attribute, parameter) in ATTRIBUTES {
            if gained.contains(attribute) {
                write_parameters(&[parameter], out);
            }
        }
        if wanted.fg != self.fg {
            write_colour(FOREGROUND, wanted.fg, out);
        }
        if wanted.bg != self.bg {
            write_colour(BACKGROUND, wanted.bg, out);
        }
        out.pop_if(|last| *last == b';');
        out.push(b'm');
        *self = wanted;
    }
}

#[inline(always)]
fn write_colour(base: u32, colour: Color, out: &mut Vec<u8>) {
    match colour {
        Color::Rgb(red, green, blue) => {
            write_parameters(&[base + EXTENDED, DIRECT, red.into(), green.into(), blue.into()], out);
        }
        Color::Indexed(index @ 16..) => write_parameters(&[base + EXTENDED, INDEXED, index.into()], out),
        Color::Indexed(index) => write_parameters(&[base + offset_of(index.into())], out),
        other => match NAMED_COLOURS.iter().position(|&named| named == other) {
            Some(index) => write_parameters(&[base + offset_of(index as u32)], out),
            None => write_parameters(&[base + DEFAULT], out),
        },
    }
}

/// For one of the palette's first sixteen colours.
fn offset_of(index: u32) -> u32 {
    if index < 8 { index } else { BRIGHT + index - 8 }
}

/// With a semicolon after each.
fn write_parameters(parameters: &[u32], out: &mut Vec<u8>) {
    for &parameter in parameters {
        write_number(parameter, out);
        out.push(b';');
    }
}
