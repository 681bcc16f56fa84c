//! Turns ratatui's buffer of cells into the bytes that make a terminal show it.

pub(super) mod backend;
mod cell;
mod encoder;
mod escapes;
mod plain;

use ratatui::buffer::Buffer;
use ratatui::style::Modifier;
use unicode_width::UnicodeWidthStr;

use cell::{Cell, write_block_glyph};
use escapes::Rendition;

pub(super) use plain::avoid_ambiguous_width;
pub(crate) use plain::{drop_colours, to_ascii};

/// Encodes a buffer as lines of coloured text with no cursor movement, as pagers and previewers need them.
pub(crate) fn to_ansi_text(buffer: &Buffer) -> Vec<u8> {
    let mut out = Vec::new();
    for row in buffer.content.chunks(buffer.area.width.max(1).into()) {
        let mut cells: Vec<Cell> = row.iter().map(Cell::of).collect();
        // The cell after a wide character is part of it.
        for (place, cell) in row.iter().enumerate().filter(|(place, _)| place + 1 < row.len()) {
            if cell.symbol().width() > 1 {
                cells[place + 1] = Cell::Any;
            }
        }
        while cells.last() == Some(&Cell::BLANK) {
            cells.pop();
        }
        write_line(&cells, &mut out);
    }
    out
}

/// Writes one line. It begins and ends in the default rendition, so that it can be shown by itself.
fn write_line(cells: &[Cell], out: &mut Vec<u8>) {
    let mut rendition = Rendition::default();
    for &cell in cells {
        match cell {
            Cell::Block { quadrants, fg, bg } => {
                // A space shows no foreground, so that need not change.
                let fg = if quadrants == 0 { rendition.fg } else { fg };
                rendition.change_to(Rendition { fg, bg, modifier: Modifier::empty() }, out);
                write_block_glyph(quadrants, out);
            }
            Cell::Text { grapheme, fg, bg, modifier } => {
                rendition.change_to(Rendition { fg, bg, modifier }, out);
                grapheme.write(out);
            }
            Cell::Unknown | Cell::Any => {}
        }
    }
    rendition.change_to(Rendition::default(), out);
    out.push(b'\n');
}
