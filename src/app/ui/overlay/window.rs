//! A framed window in the middle of the screen.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Rect, Size};
use ratatui::style::Stylize;
use ratatui::text::Line;
use ratatui::widgets::{Block, BorderType, Clear, Padding, Widget};

use crate::app::ui::theme;

/// What the border and the padding take.
const FRAME: Size = Size::new(4, 2);
const STATUS_ROWS: u16 = 1;

/// With its frame, and without.
pub(super) struct Window {
    pub outer: Rect,
    pub inner: Rect,
}

/// The most that a window can hold.
pub(super) fn room_on(screen: Size) -> Size {
    Size::new(screen.width.saturating_sub(FRAME.width), screen.height.saturating_sub(FRAME.height + STATUS_ROWS))
}

/// Clears and frames room for `content`.
pub(super) fn open(title: &str, footer: &str, content: Size, buffer: &mut Buffer) -> Window {
    let screen = Rect { height: buffer.area.height.saturating_sub(STATUS_ROWS), ..buffer.area };
    let width = Constraint::Length(content.width + FRAME.width);
    let height = Constraint::Length(content.height + FRAME.height);
    let area = screen.centered(width, height);
    let block = Block::bordered()
        .border_type(BorderType::Rounded)
        .border_style(theme::ACCENT)
        .padding(Padding::horizontal(1))
        .title(format!(" {title} ").bold())
        .title_bottom(Line::styled(footer, theme::LABEL).right_aligned());
    let inner = block.inner(area);
    Clear.render(area, buffer);
    block.render(area, buffer);
    Window { outer: area, inner }
}
