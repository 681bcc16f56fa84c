//! The terminal's current colours and attributes, and the shortest way to change them.

use ratatui::buffer::Buffer;
use ratatui::style::{Color, Modifier};

use super::cell::Cell;
use crate::cells::QUADRANTS;

const ATTRIBUTES: [(Modifier, u32); 5] = [
    (Modifier::BOLD, 1),
    (Modifier::DIM, 2),
    (Modifier::ITALIC, 3),
    (Modifier::UNDERLINED, 4),
    (Modifier::REVERSED, 7),
];
const INK: u32 = 30;
const PAPER: u32 = 40;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Pen {
    pub ink: Color,
    pub paper: Color,
    pub modifier: Modifier,
}

impl Pen {
    /// Sends only what differs, in one sequence.
    pub fn change_to(&mut self, wanted: Self, out: &mut Vec<u8>) {
        if *self == wanted {
            return;
        }
        out.extend(b"\x1b[");
        if !wanted.modifier.contains(self.modifier) || wanted == Self::default() {
            *self = Self::default();
            put_parameter(0, out);
        }
        for (_, code) in
            ATTRIBUTES.iter().filter(|(attribute, _)| (wanted.modifier - self.modifier).contains(*attribute))
        {
            put_parameter(*code, out);
        }
        for (base, now, colour) in [(INK, self.ink, wanted.ink), (PAPER, self.paper, wanted.paper)] {
            if now != colour {
                put_colour(base, colour, out);
            }
        }
        out.pop_if(|last| *last == b';');
        out.push(b'm');
        *self = wanted;
    }
}

fn put_colour(base: u32, colour: Color, out: &mut Vec<u8>) {
    use Color::*;
    const NAMED: [Color; 16] = [
        Black,
        Red,
        Green,
        Yellow,
        Blue,
        Magenta,
        Cyan,
        Gray, //
        DarkGray,
        LightRed,
        LightGreen,
        LightYellow,
        LightBlue,
        LightMagenta,
        LightCyan,
        White,
    ];
    let mut put = |parameters: &[u32]| parameters.iter().for_each(|&parameter| put_parameter(parameter, out));
    let basic = |index: u32| base + index % 8 + 60 * (index / 8);
    match colour {
        Rgb(red, green, blue) => put(&[base + 8, 2, red.into(), green.into(), blue.into()]),
        Indexed(index @ 16..) => put(&[base + 8, 5, index.into()]),
        Indexed(index) => put(&[basic(index.into())]),
        other => put(&[NAMED.iter().position(|&named| named == other).map_or(base + 9, |index| basic(index as u32))]),
    }
}

fn put_parameter(value: u32, out: &mut Vec<u8>) {
    put_number(value, out);
    out.push(b';');
}

pub(super) fn put_number(value: u32, out: &mut Vec<u8>) {
    if value >= 10 {
        put_number(value / 10, out);
    }
    out.push(b'0' + (value % 10) as u8);
}

pub(super) fn put_blocks(quarters: u8, out: &mut Vec<u8>) {
    out.extend(QUADRANTS[usize::from(quarters)].encode_utf8(&mut [0; 4]).bytes());
}

/// Lines of coloured text with no cursor movement, as pagers and previewers want them.
pub(crate) fn to_ansi_text(buffer: &Buffer) -> Vec<u8> {
    let (mut out, mut pen) = (Vec::new(), Pen::default());
    for row in buffer.content.chunks(buffer.area.width.max(1).into()) {
        let cells: Vec<_> = row.iter().map(Cell::of).collect();
        let used = cells.iter().rposition(|cell| *cell != Cell::BLANK).map_or(0, |last| last + 1);
        for cell in &cells[..used] {
            match *cell {
                Cell::Blocks { quarters, ink, paper } => {
                    pen.change_to(
                        Pen { ink: if quarters == 0 { pen.ink } else { ink }, paper, modifier: Modifier::empty() },
                        &mut out,
                    );
                    put_blocks(quarters, &mut out);
                }
                Cell::Text { symbol, ink, paper, modifier } => {
                    pen.change_to(Pen { ink, paper, modifier }, &mut out);
                    out.extend(symbol.bytes());
                }
                Cell::Unknown => {}
            }
        }
        pen.change_to(Pen::default(), &mut out);
        out.push(b'\n');
    }
    out
}
