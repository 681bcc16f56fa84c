//! A last pass over a drawn screen, for terminals without Unicode or without colour.

use ratatui::buffer::Buffer;
use ratatui::style::Color;

use super::Charset;

/// Redraws borders, arrows and bars in ASCII. Letters of other scripts are kept if the terminal can show them.
pub(crate) fn to_ascii(buffer: &mut Buffer, charset: Charset) {
    for cell in buffer.content.iter_mut().filter(|cell| !cell.symbol().is_ascii()) {
        let plain = match cell.symbol().chars().next().unwrap_or(' ') {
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
            _ if charset == Charset::Unicode => continue,
            _ => '?',
        };
        cell.set_char(plain);
    }
}

pub(crate) fn drop_colours(buffer: &mut Buffer) {
    for cell in &mut buffer.content {
        (cell.fg, cell.bg) = (Color::Reset, Color::Reset);
    }
}
