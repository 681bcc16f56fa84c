//! A legend in one row of cells.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use unicode_width::UnicodeWidthStr;

use super::{Legend, Ramp, Swatch};
use crate::cells::CellFormat;
use crate::colour::{Rgb, opaque};
use crate::shade::Image;
use crate::words::shortened;

const LONGEST_RAMP: usize = 32;
const SHORTEST_RAMP: usize = 6;
/// A space, two cells of colour and another space.
const BEFORE_A_LABEL: usize = 4;

impl Legend {
    /// From the row's left end. The title and the ramp shrink to fit, and the last labels give way.
    pub(crate) fn draw_row(&self, format: CellFormat, row: Rect, buffer: &mut Buffer) {
        let width = usize::from(row.width);
        let beyond = match &self.ramp {
            Some(ramp) if !ramp.beyond.is_empty() => format!(" ({})", ramp.beyond),
            _ => String::new(),
        };
        let ends = self.ramp.as_ref().map_or(0, |ramp| ramp.low.len() + ramp.high.len() + 4) + beyond.len();
        let first_label = self.swatches.first().map_or(0, |swatch| BEFORE_A_LABEL + swatch.text.len());
        let title = shortened(&self.title, width.saturating_sub(ends + SHORTEST_RAMP + first_label).max(width / 4));

        let mut writer = RowWriter { format, rest: row, buffer };
        writer.text(&title, Style::new().bold());
        writer.text(" ", Style::new());
        if let Some(Ramp { colormap, low, high, .. }) = &self.ramp {
            writer.text(&format!(" {low} "), Style::new());
            let cells = width.saturating_sub(title.width() + ends + first_label).min(LONGEST_RAMP);
            writer.colours(cells, |fraction| colormap.at(fraction));
            writer.text(&format!(" {high}{beyond}"), Style::new());
        }
        for (number, Swatch { colour, text }) in self.swatches.iter().enumerate() {
            let others = format!(" +{}", self.swatches.len() - number);
            let kept_free = if number + 1 < self.swatches.len() { others.len() } else { 0 };
            if BEFORE_A_LABEL + text.len() + kept_free > writer.rest.width.into() {
                writer.text(&others, Style::new().dim());
                return;
            }
            writer.text(" ", Style::new());
            writer.colours(2, |_| *colour);
            writer.text(&format!(" {text}"), Style::new());
        }
    }
}

struct RowWriter<'a> {
    format: CellFormat,
    rest: Rect,
    buffer: &'a mut Buffer,
}

impl RowWriter<'_> {
    fn text(&mut self, text: &str, style: Style) {
        let area = self.take(text.width());
        if !area.is_empty() {
            self.buffer.set_stringn(area.x, area.y, text, area.width.into(), style);
        }
    }

    /// Painted as the picture is, so that they match it in a terminal of few colours too.
    fn colours(&mut self, cells: usize, colour_at: impl Fn(f64) -> Rgb) {
        let area = self.take(cells);
        let pixels = self.format.pixels_in(area.as_size());
        let last = f64::from((pixels.width() - 1).max(1));
        let image = Image::from_fn(pixels, |pixel| opaque(colour_at(f64::from(pixel.x) / last)));
        self.format.paint(&image, area, self.buffer);
    }

    fn take(&mut self, cells: usize) -> Rect {
        let taken = Rect { width: cells.min(self.rest.width.into()) as u16, ..self.rest };
        self.rest = Rect { x: taken.right(), width: self.rest.width - taken.width, ..self.rest };
        taken
    }
}
