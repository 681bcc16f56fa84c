//! A last pass over a drawn screen, for terminals without Unicode or without colour.

use ratatui::buffer::Buffer;
use ratatui::style::Color;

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
        '…' => '.',
        '°' => 'o',
        '²' => '2',
        '³' => '3',
        _ => return None,
    })
}

pub(crate) fn drop_colours(buffer: &mut Buffer) {
    for cell in &mut buffer.content {
        cell.fg = Color::Reset;
        cell.bg = Color::Reset;
    }
}
