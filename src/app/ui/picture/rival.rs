//! The names over two methods' pictures, and whether they agree.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use crate::app::jobs::{DrawnFrame, RivalFrame};
use crate::app::model::Layout;
use crate::app::ui::theme;
use crate::words::counted;

pub(super) fn draw_names(drawn: &DrawnFrame, layout: &Layout, buffer: &mut Buffer) {
    let Some((rival, area)) = drawn.rival.as_ref().zip(layout.rival.filter(|area| !area.is_empty())) else { return };
    Line::from(drawn.job.method().to_string()).bold().centered().render(row_above(layout.picture), buffer);
    Line::from(vec![rival.method.to_string().bold(), verdict(rival)]).centered().render(row_above(area), buffer);
}

fn verdict(rival: &RivalFrame) -> Span<'static> {
    match rival.differences.len() {
        0 => Span::raw(" (the same)"),
        count => Span::styled(format!(" (differs in {})", counted(count, "pixel")), theme::WARNING),
    }
}

fn row_above(area: Rect) -> Rect {
    Rect { y: area.y - 1, height: 1, ..area }
}
