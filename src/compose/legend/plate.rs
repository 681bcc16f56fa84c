//! A legend on a dark plate, in a picture's bottom left corner. It can be read on any background.

use super::{Legend, Ramp, Swatch};
use crate::colour::Rgb;
use crate::compose::lettering::{Font, PLATE, TEXT};
use crate::geometry::{Pixel, PixelRect};
use crate::render::overlay::marks::{fill, plot};
use crate::shade::Image;
use crate::words::shortened;

/// In characters.
const USUAL_WIDTH: usize = 28;
const MOST_ROWS_OF_LABELS: usize = 4;

impl Legend {
    pub(crate) fn draw_plate(&self, image: &mut Image) {
        let Some(font) = Font::for_picture(image.rect()) else { return };
        let mut plate = Plate { image, font, start: Pixel::default() };
        let ends = self.ramp.as_ref().map_or(0, |ramp| ramp.low.len() + ramp.high.len() + 2);
        let beyond = self.ramp.as_ref().map_or("", |ramp| &ramp.beyond);
        let columns = USUAL_WIDTH.max(ends).max(beyond.len()).max(self.title.chars().count()).min(plate.most_columns());
        let label_rows = self.label_rows(columns);
        let ramp_rows = if self.ramp.is_some() { 2 + usize::from(!beyond.is_empty()) } else { 0 };
        plate.begin(columns, 1 + ramp_rows + label_rows.len());

        plate.text(0, &shortened(&self.title, columns));
        if let Some(Ramp { colormap, low, high, .. }) = &self.ramp {
            plate.next_row();
            plate.colours(0, columns, |fraction| colormap.at(fraction));
            plate.next_row();
            plate.text(0, low);
            plate.text(columns.saturating_sub(high.len()), high);
        }
        if !beyond.is_empty() {
            plate.next_row();
            plate.text(0, beyond);
        }
        for swatches in &label_rows {
            plate.next_row();
            for (number, Swatch { colour, text }) in swatches.iter().enumerate() {
                plate.colours(number * self.label_width(), 2, |_| *colour);
                plate.text(number * self.label_width() + 3, text);
            }
        }
        let left_out = self.swatches.len() - label_rows.iter().map(|row| row.len()).sum::<usize>();
        if left_out > 0 {
            plate.text(columns - 3, &format!("+{left_out}"));
        }
    }

    /// With its swatch, and a gap.
    fn label_width(&self) -> usize {
        self.swatches.iter().map(|swatch| swatch.text.len()).max().unwrap_or(0) + 4
    }

    fn label_rows(&self, columns: usize) -> Vec<&[Swatch]> {
        let in_a_row = ((columns - 3) / self.label_width()).max(1);
        self.swatches.chunks(in_a_row).take(MOST_ROWS_OF_LABELS).collect()
    }
}

/// Writes on a picture as on a grid of characters.
struct Plate<'a> {
    image: &'a mut Image,
    font: Font,
    /// Where the present row begins.
    start: Pixel,
}

impl Plate<'_> {
    /// It has a character's width around it, and another within it.
    fn most_columns(&self) -> usize {
        (self.image.rect().width() / self.font.width - 4) as usize
    }

    fn begin(&mut self, columns: usize, rows: usize) {
        let bottom = self.image.rect().bottom - self.font.width;
        let top = bottom - rows as i32 * self.font.height - self.font.width;
        let right = (columns as i32 + 3) * self.font.width;
        fill(self.image, PixelRect { left: self.font.width, top, right, bottom }, PLATE);
        self.start = Pixel { x: 2 * self.font.width, y: top + self.font.width / 2 };
    }

    fn next_row(&mut self) {
        self.start.y += self.font.height;
    }

    fn text(&mut self, column: usize, text: &str) {
        let start = Pixel { x: self.start.x + column as i32 * self.font.width, ..self.start };
        self.font.write(self.image, start, text, TEXT);
    }

    fn colours(&mut self, column: usize, columns: usize, colour_at: impl Fn(f64) -> Rgb) {
        let left = self.start.x + column as i32 * self.font.width;
        let margin = self.font.height / 8;
        let right = left + columns as i32 * self.font.width;
        let area =
            PixelRect { left, top: self.start.y + margin, right, bottom: self.start.y + self.font.height - margin };
        for pixel in area.pixels() {
            plot(self.image, pixel, colour_at(f64::from(pixel.x - left) / f64::from(area.width() - 1)));
        }
    }
}
