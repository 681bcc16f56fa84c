//! A second method's picture beside the first.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use crate::app::jobs::{Picture, RivalFrame};
use crate::app::model::Screen;
use crate::app::ui::theme;
use crate::words::counted;

pub(super) fn draw(picture: &Picture, screen: &Screen, buffer: &mut Buffer) {
    let layout = screen.layout();
    let drawn = &picture.job.drawn;
    let (Some(rival), Some(image), Some(area)) = (&drawn.rival, &picture.rival, layout.rival) else { return };
    if area.is_empty() {
        return;
    }
    screen.format().paint(image, area, buffer);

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
