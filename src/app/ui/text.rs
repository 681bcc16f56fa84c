//! Helpers for drawing rows of text.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::theme;

pub(super) const LABEL_WIDTH: usize = 7;

/// Puts lines down an area, as far as they fit.
pub(super) fn draw_lines<'a>(lines: impl IntoIterator<Item = Line<'a>>, area: Rect, buffer: &mut Buffer) {
    for (line, row) in lines.into_iter().zip(area.rows()) {
        draw_line(line, row, buffer);
    }
}

/// Says, in the first row, why there is nothing else to show.
pub(super) fn draw_placeholder(text: &str, area: Rect, buffer: &mut Buffer) {
    draw_lines([Line::styled(text, theme::LABEL)], area, buffer);
}

/// Puts one line against each end of a row. The right one is always whole.
pub(super) fn draw_ends(left: Line, right: Line, row: Rect, buffer: &mut Buffer) {
    let room = row.width.saturating_sub(right.width() as u16 + 1);
    draw_line(left, Rect { width: room, ..row }, buffer);
    let width = row.width.min(right.width() as u16);
    right.render(Rect { x: row.right() - width, width, ..row }, buffer);
}

/// A line that is cut short ends in an ellipsis, or else the end of a number could be lost unnoticed.
fn draw_line(line: Line, row: Rect, buffer: &mut Buffer) {
    let is_cut = line.width() > row.width.into() && row.width > 0;
    line.render(row, buffer);
    if is_cut {
        Line::raw("…").render(Rect { x: row.right() - 1, width: 1, ..row }, buffer);
    }
}

/// Returns a line with a label, and a value in a column after it.
pub(super) fn field(label: &str, value: impl Into<String>) -> Line<'static> {
    Line::from(vec![Span::styled(format!("{label:<LABEL_WIDTH$}"), theme::LABEL), Span::raw(value.into())])
}

/// Breaks text into lines at its spaces. The layout needs the number of lines before anything is drawn.
pub(super) fn wrapped(text: &str, width: usize) -> Vec<String> {
    let options = textwrap::Options::new(width.max(1)).word_splitter(textwrap::WordSplitter::NoHyphenation);
    textwrap::wrap(text, options).into_iter().map(Into::into).collect()
}

/// Splits text into the first line that [`wrapped`] gives, and all the rest.
pub(super) fn split_first_line(text: &str, width: usize) -> (&str, &str) {
    let (first, rest) = text.split_at(wrapped(text, width)[0].len());
    (first, rest.trim_start())
}

/// Returns what is left of an area under its first rows.
pub(super) fn below(area: Rect, rows: u16) -> Rect {
    let rows = rows.min(area.height);
    Rect { y: area.y + rows, height: area.height - rows, ..area }
}
