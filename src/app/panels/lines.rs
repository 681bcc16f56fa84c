//! The rows of text that the panels are made of.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::Panel;
use crate::app::draw::theme;
use crate::app::state::State;

/// Puts lines down an area, as far as they fit.
pub(super) fn draw_lines<'a>(lines: impl IntoIterator<Item = Line<'a>>, area: Rect, buffer: &mut Buffer) {
    lines.into_iter().zip(area.rows()).for_each(|(line, row)| draw_line(line, row, buffer));
}

/// A line that is cut short says so, or the end of a number would be lost unseen.
fn draw_line(line: Line, row: Rect, buffer: &mut Buffer) {
    let is_cut = line.width() > row.width.into() && row.width > 0;
    line.render(row, buffer);
    if is_cut {
        Line::raw("…").render(Rect { x: row.right() - 1, width: 1, ..row }, buffer);
    }
}

/// A label, and a value in a column after it.
pub(super) fn field(label: &str, value: impl Into<String>) -> Line<'static> {
    Line::from(vec![Span::styled(format!("{label:<7}"), theme::LABEL), value.into().into()])
}

/// Puts one line against each end of a row. The right one is always whole.
pub(super) fn draw_ends(left: Line, right: Line, row: Rect, buffer: &mut Buffer) {
    let room = row.width.saturating_sub(right.width() as u16 + 1);
    draw_line(left, Rect { width: room, ..row }, buffer);
    let width = row.width.min(right.width() as u16);
    right.render(Rect { x: row.right() - width, width, ..row }, buffer);
}

/// How a row of a tree stands.
#[derive(Clone, Copy)]
pub(super) enum Fold {
    Leaf,
    Open,
    Closed,
}

impl Fold {
    /// What begins the row.
    pub fn marker(self, indent: usize) -> Span<'static> {
        let glyph = match self {
            Self::Leaf => '·',
            Self::Open => '▾',
            Self::Closed => '▸',
        };
        Span::styled(format!("{:indent$}{glyph} ", ""), theme::LABEL)
    }
}

/// The look of a list's current row.
pub(super) fn cursor_style(state: &State, panel: Panel) -> Style {
    if state.panels.focus == Some(panel) { theme::CURSOR } else { theme::IDLE_CURSOR }
}
