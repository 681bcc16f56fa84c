//! Sets a picture's labels in the terminal's cells.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Line;
use ratatui::widgets::Widget;

use crate::cells::CellFormat;
use crate::colour::Rgb;
use crate::compose::palette::text_on;
use crate::compose::{LabelStyle, Labels, PlacedLabel};
use crate::geometry::{Pixel, PixelRect};
use crate::terminal::PixelLayer;

/// In a smaller picture, a plate has no space on either side of its text.
const FEWEST_ROWS_WITH_PADDING: u16 = 24;

/// Returns the style for legible text on a background of this colour.
pub(super) fn on_colour(colour: Rgb, format: CellFormat) -> Style {
    Style::reset().fg(format.colour(text_on(colour), Pixel::default())).bg(format.colour(colour, Pixel::default()))
}

pub(super) fn draw(labels: &Labels, area: Rect, format: CellFormat, buffer: &mut Buffer, layer: &mut PixelLayer) {
    let padding = if area.height >= FEWEST_ROWS_WITH_PADDING { 2 } else { 0 };
    for PlacedLabel { label, cells } in labels.place(PixelRect::sized(area.width.into(), area.height.into()), padding) {
        let place = Rect::new(area.x + cells.left as u16, area.y + cells.top as u16, cells.width() as u16, 1);
        let style = match label.style {
            LabelStyle::Plate => on_colour(label.colour, format),
            LabelStyle::Bare => Style::new().fg(format.colour(label.colour, Pixel::default())).bold(),
        };
        for position in place.positions() {
            buffer[position].set_char(' ');
        }
        Line::styled(&label.text, style).centered().render(place, buffer);
        layer.leave_to_text(place);
    }
}
