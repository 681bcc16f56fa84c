//! A second method's picture beside the first.

use std::collections::HashSet;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use crate::app::jobs::{DrawnFrame, RivalFrame};
use crate::app::model::Screen;
use crate::app::ui::{marks, theme};
use crate::geometry::Pixel;
use crate::shade::Image;
use crate::words::counted;

/// Where the two differ, both get an outline, which leaves what each shows in view.
pub(super) fn draw(drawn: &DrawnFrame, first: &mut Image, screen: &Screen, buffer: &mut Buffer) {
    let layout = screen.layout();
    let (Some(rival), Some(area)) = (&drawn.rival, layout.rival) else { return };
    if area.is_empty() {
        return;
    }
    let mut second = rival.image.clone();
    for pixel in outline_of(&rival.differences) {
        marks::plot(first, pixel, theme::WRONG);
        marks::plot(&mut second, pixel, theme::WRONG);
    }
    screen.format().paint(&second, area, buffer);

    Line::from(drawn.job.method().to_string()).bold().centered().render(row_above(layout.picture), buffer);
    Line::from(vec![rival.method.to_string().bold(), verdict(rival)]).centered().render(row_above(area), buffer);
}

/// The pixels that are next to one of these, and are not one.
fn outline_of(pixels: &[Pixel]) -> Vec<Pixel> {
    let inside: HashSet<_> = pixels.iter().collect();
    pixels.iter().flat_map(|pixel| pixel.neighbours()).filter(|next| !inside.contains(next)).collect()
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
