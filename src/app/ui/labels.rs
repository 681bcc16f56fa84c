//! A pane's title and labels, set in cells.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::theme;
use crate::cells::CellFormat;
use crate::colour::Rgb;
use crate::compose::palette::text_on;
use crate::compose::{Label, TitlePart, Tone};
use crate::geometry::Pixel;
use crate::terminal::PixelLayer;

/// In a smaller picture, a label has no space on either side of its text.
const FEWEST_ROWS_WITH_PADDING: u16 = 14;

/// Returns the style for legible text on a background of this colour.
pub(super) fn on_colour(colour: Rgb, format: CellFormat) -> Style {
    Style::reset().fg(format.colour(text_on(colour), Pixel::default())).bg(format.colour(colour, Pixel::default()))
}

/// Draws labels. A label that would cover an earlier one moves by a row or by its own width, or else is left out.
pub(super) fn draw(labels: &[Label], area: Rect, format: CellFormat, buffer: &mut Buffer, layer: &mut PixelLayer) {
    let padding = if area.height >= FEWEST_ROWS_WITH_PADDING { " " } else { "" };
    let mut taken: Vec<Rect> = Vec::new();
    for Label { at, text, colour } in labels {
        let span = Span::styled(format!("{padding}{text}{padding}"), on_colour(*colour, format));
        let width = span.width() as u16;
        let x = area.x + (at.x * f64::from(area.width) - f64::from(width) / 2.0).round() as u16;
        let y = area.y + (at.y * f64::from(area.height)) as u16;
        let places = [(x, y), (x, y.saturating_sub(1)), (x, y + 1), (x.saturating_sub(width), y), (x + width, y)];
        let places = places.map(|(x, y)| Rect::new(x, y, width, 1).clamp(area));
        let is_free = |place: &Rect| place.width == width && !taken.iter().any(|other| other.intersects(*place));
        if let Some(place) = places.into_iter().find(is_free) {
            span.render(place, buffer);
            layer.leave_to_text(place);
            taken.push(place);
        }
    }
}

/// Draws a title in the row above a picture.
pub(super) fn draw_title(title: &[TitlePart], picture: Rect, format: CellFormat, buffer: &mut Buffer) {
    let mut line = Line::default();
    for TitlePart { text, tone } in title {
        let style = match *tone {
            Tone::Name => theme::TEXT.bold(),
            Tone::Remark => theme::TEXT,
            Tone::Warning => theme::WARNING,
            Tone::Key(colour) => Style::new().fg(format.colour(colour, Pixel::default())),
        };
        let gap = if line.spans.is_empty() { "" } else { " " };
        line.push_span(Span::styled(format!("{gap}{text}"), style));
    }
    // A colour key that is too long keeps its end, which says more than its beginning.
    let line = if line.width() > picture.width.into() { line.right_aligned() } else { line.centered() };
    if !picture.is_empty() {
        line.render(Rect { y: picture.y.saturating_sub(1), height: 1, ..picture }, buffer);
    }
}
