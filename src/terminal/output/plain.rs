//! A last pass over a drawn screen, for terminals without Unicode or without colour, or with wide block glyphs.

use ratatui::buffer::{Buffer, Cell};
use ratatui::style::{Color, Style};
use unicode_width::UnicodeWidthStr;

use super::cell::Cell as ScreenCell;
use crate::terminal::capabilities::Charset;

/// Redraws borders, arrows and bars in ASCII. Letters of other scripts are kept if the terminal can show them.
pub(crate) fn to_ascii(buffer: &mut Buffer, charset: Charset) {
    for cell in &mut buffer.content {
        if cell.symbol().is_ascii() {
            continue;
        }
        if let Some(ascii) = cell.symbol().chars().next().and_then(ascii_for) {
            cell.set_char(ascii);
        } else if charset == Charset::Ascii {
            cell.set_char('?');
        }
    }
}

fn ascii_for(character: char) -> Option<char> {
    Some(match character {
        '─' | '━' | '−' | '–' | '·' => '-',
        '│' | '┃' => '|',
        '\u{2500}'..='\u{257f}' => '+',
        '▁' | '▂' => '_',
        '▃' | '▄' | '▅' | '░' => ':',
        '\u{2580}'..='\u{259f}' => '#',
        '▸' | '→' | '›' | '▶' | '≥' => '>',
        '←' | '≤' => '<',
        '↑' => '^',
        '▾' | '↓' => 'v',
        '●' | '◆' => '*',
        '×' => 'x',
        '≈' => '~',
        '…' => '.',
        '°' | '○' => 'o',
        '²' => '2',
        '³' => '3',
        _ => return None,
    })
}

/// Replaces the characters whose East Asian width is *ambiguous*, such as blocks and borders, for a terminal that gives
/// them two columns. A picture keeps its colours, with one pixel in each cell.
pub(in crate::terminal) fn avoid_ambiguous_width(buffer: &mut Buffer) {
    for cell in &mut buffer.content {
        let Some(character) = cell.symbol().chars().next() else { continue };
        if !may_be_ambiguous(character) || cell.symbol().width() > 1 {
            continue;
        }
        match main_colour(cell) {
            Some(colour) => cell.set_char(' ').set_style(Style::reset().bg(colour)),
            None => cell.set_char(ascii_for(character).unwrap_or('?')),
        };
    }
}

/// Tests for the whole ranges that contain ambiguous characters, since terminals' tables differ: Latin to Cyrillic,
/// punctuation and symbols other than braille, private use, and the replacement character.
fn may_be_ambiguous(character: char) -> bool {
    matches!(character, '\u{a1}'..='\u{45f}' | '\u{2010}'..='\u{27ff}' | '\u{2b55}'..='\u{2b59}' | '\u{e000}'..='\u{f8ff}' | '\u{fffd}')
}

/// Returns the one colour that best represents a cell of a picture, or `None` for text.
fn main_colour(cell: &Cell) -> Option<Color> {
    let ScreenCell::Block { quadrants, .. } = ScreenCell::of(cell).in_quadrants() else { return None };
    let inked = quadrants.count_ones() as u16;
    let mix = |fg: u8, bg: u8| ((u16::from(fg) * inked + u16::from(bg) * (4 - inked)) / 4) as u8;
    match (cell.fg, cell.bg) {
        (Color::Rgb(r0, g0, b0), Color::Rgb(r1, g1, b1)) => Some(Color::Rgb(mix(r0, r1), mix(g0, g1), mix(b0, b1))),
        (Color::Rgb(..) | Color::Indexed(_), _) => Some(if inked >= 2 { cell.fg } else { cell.bg }),
        _ => None,
    }
}

pub(crate) fn drop_colours(buffer: &mut Buffer) {
    for cell in &mut buffer.content {
        cell.fg = Color::Reset;
        cell.bg = Color::Reset;
    }
}
