//! How to get a better picture from this terminal, said quietly at the picture's foot.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use crate::app::ui::text::{below, draw_lines, wrapped};
use crate::app::ui::theme;
use crate::terminal::Advice;

/// Returns the area that it takes.
pub(super) fn draw(advice: Advice, picture: Rect, buffer: &mut Buffer) -> Rect {
    let area = picture.inner(Margin::new(1, 0));
    let lines = wrapped(&advice.to_string(), area.width.into());
    let foot = below(area, area.height.saturating_sub(lines.len() as u16));
    let style = Style::reset().patch(theme::LABEL);
    draw_lines(lines.into_iter().map(|line| Line::from(Span::styled(line, style))), foot, buffer);
    foot
}
