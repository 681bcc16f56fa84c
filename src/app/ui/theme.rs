//! The styles of text. They use the terminal's own named colours, so that they suit any theme.

use ratatui::buffer::Buffer;
use ratatui::style::{Color, Style};
use ratatui::widgets::LineGauge;

pub(super) const TEXT: Style = Style::new().fg(Color::Reset);
pub(super) const LABEL: Style = TEXT.dim();
pub(super) const FRAME: Style = Style::new().dark_gray();
pub(super) const ACCENT: Style = Style::new().cyan();
pub(super) const WARNING: Style = Style::new().light_red();
pub(super) const PASSED: Style = Style::new().green();
/// This style highlights the path of the eye through a tree, or of a ray through the boxes.
pub(super) const LIT: Style = Style::new().yellow().bold().not_dim();
pub(super) const CURSOR: Style = TEXT.reversed().not_dim();
/// This style is for the selected row of a list that does not have the focus.
pub(super) const IDLE_CURSOR: Style = Style::new().white().on_dark_gray().bold().not_dim();

/// Returns a progress bar that is filled to a fraction from 0 to 1.
pub(super) fn gauge<'a>(fraction: f64) -> LineGauge<'a> {
    LineGauge::default().ratio(fraction).filled_symbol("━").filled_style(ACCENT).unfilled_style(FRAME)
}

/// Replaces cyan and yellow, which are hard to read on white.
pub(super) fn suit_a_light_terminal(buffer: &mut Buffer) {
    for cell in &mut buffer.content {
        cell.fg = match cell.fg {
            Color::Cyan => Color::Blue,
            Color::Yellow => Color::Red,
            other => other,
        };
    }
}
