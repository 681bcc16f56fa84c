//! Writes the escape sequences that move the cursor, erase cells and set colours (SGR, Select Graphic Rendition). They
//! are formatted by hand, since a frame holds tens of thousands.

use ratatui::style::{Color, Modifier};

/// The Control Sequence Introducer.
const CSI: &[u8] = b"\x1b[";

/// Moves the cursor (CUP). The row and the column count from 0 here, and from 1 in the sequence.
pub(super) fn write_cursor_position(row: usize, column: usize, out: &mut Vec<u8>) {
    out.extend(CSI);
    write_number(row as u32 + 1, out);
    out.push(b';');
    write_number(column as u32 + 1, out);
    out.push(b'H');
}

/// Moves the cursor to the right (CUF). A count of 1 is the default, and is left out.
pub(super) fn write_cursor_forward(columns: usize, out: &mut Vec<u8>) {
    if columns == 0 {
        return;
    }
    out.extend(CSI);
    if columns > 1 {
        write_number(columns as u32, out);
    }
    out.push(b'C');
}

/// Erases cells (ECH), and leaves the cursor where it is.
pub(super) fn write_erase(columns: usize, out: &mut Vec<u8>) {
    out.extend(CSI);
    write_number(columns as u32, out);
    out.push(b'X');
}

fn write_number(value: u32, out: &mut Vec<u8>) {
    if value >= 10 {
        write_number(value / 10, out);
    }
    out.push(b'0' + (value % 10) as u8);
}

const RESET: u32 = 0;
const ATTRIBUTES: [(Modifier, u32); 5] = [
    (Modifier::BOLD, 1),
    (Modifier::DIM, 2),
    (Modifier::ITALIC, 3),
    (Modifier::UNDERLINED, 4),
    (Modifier::REVERSED, 7),
];

// A colour's SGR parameter is one of these two bases, plus one of the eight basic colours or one of the offsets below.
const FOREGROUND: u32 = 30;
const BACKGROUND: u32 = 40;
const EXTENDED: u32 = 8;
const DEFAULT: u32 = 9;
const BRIGHT: u32 = 60;

// The kinds of extended colour.
const DIRECT: u32 = 2;
const INDEXED: u32 = 5;

/// The first sixteen colours, in the order of the palette.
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

/// The terminal's graphic rendition: its current colours and attributes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Rendition {
    pub fg: Color,
    pub bg: Color,
    pub modifier: Modifier,
}

impl Rendition {
    /// Changes the rendition with one SGR sequence, which sets only what differs.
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

/// Returns the offset from the base parameter for one of the palette's first sixteen colours.
fn offset_of(index: u32) -> u32 {
    if index < 8 { index } else { BRIGHT + index - 8 }
}

/// Writes each parameter with a semicolon after it.
fn write_parameters(parameters: &[u32], out: &mut Vec<u8>) {
    for &parameter in parameters {
        write_number(parameter, out);
        out.push(b';');
    }
}
