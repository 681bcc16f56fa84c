//! The legend as a dark plate in the corner of a picture or a drawing.

use super::{Legend, Ramp, Swatch};
use crate::colour::Rgb;
use crate::compose::lettering::{Font, PLATE, TEXT};
use crate::geometry::{Pixel, PixelRect};
use crate::render::overlay::marks::fill;
use crate::render::{Annotation, Annotations, BANDS, Drawing};
use crate::shade::Image;
use crate::words::shortened;

/// The plate's usual width, in characters.
const USUAL_WIDTH: usize = 28;
const MOST_ROWS_OF_LABELS: usize = 4;

impl Legend {
    /// Adds the plate to a drawing. A very small or very large drawing gets the layout of an ordinary picture, scaled.
    pub(in crate::compose) fn annotate(&self, drawing: &mut Drawing, size: PixelRect) {
        let scale =
            (800.0 / f64::from(size.longer_side())).min(1.0).max(240.0 / f64::from(size.width().min(size.height())));
        let [width, height] = [size.width(), size.height()].map(|side| (f64::from(side) * scale).ceil() as i32);
        drawing.annotations.picture = PixelRect::sized(width, height);
        self.draw_plate(&mut drawing.annotations);
    }

    pub(in crate::compose) fn draw_plate(&self, canvas: &mut impl Canvas) {
        let Some(font) = Font::for_picture(canvas.area()) else { return };
        let mut plate = Plate { canvas, font, start: Pixel::default() };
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

    /// Returns the width of a label together with its swatch and a gap.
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
    canvas: &'a mut dyn Canvas,
    font: Font,
    /// The top left corner of the present row.
    start: Pixel,
}

impl Plate<'_> {
    /// The plate has a margin of one character's width, and as much padding.
    fn most_columns(&self) -> usize {
        (self.canvas.area().width() / self.font.width - 4) as usize
    }

    fn begin(&mut self, columns: usize, rows: usize) {
        let bottom = self.canvas.area().bottom - self.font.width;
        let top = bottom - rows as i32 * self.font.height - self.font.width;
        let right = (columns as i32 + 3) * self.font.width;
        self.canvas.fill(PixelRect { left: self.font.width, top, right, bottom }, PLATE);
        self.start = Pixel { x: 2 * self.font.width, y: top + self.font.width / 2 };
    }

    fn next_row(&mut self) {
        self.start.y += self.font.height;
    }

    fn text(&mut self, column: usize, text: &str) {
        let start = Pixel { x: self.start.x + column as i32 * self.font.width, ..self.start };
        self.canvas.write(self.font, start, text);
    }

    fn colours(&mut self, column: usize, columns: usize, colour_at: impl Fn(f64) -> Rgb) {
        let left = self.start.x + column as i32 * self.font.width;
        let margin = self.font.height / 8;
        let right = left + columns as i32 * self.font.width;
        let area =
            PixelRect { left, top: self.start.y + margin, right, bottom: self.start.y + self.font.height - margin };
        let colour_of = |&x: &i32| colour_at(self.canvas.rounded(f64::from(x - left) / f64::from(area.width() - 1)));
        let columns: Vec<_> = area.columns().map(|x| (x, colour_of(&x))).collect();
        for stripe in columns.chunk_by(|one, next| one.1 == next.1) {
            let (left, colour) = stripe[0];
            self.canvas.fill(PixelRect { left, right: left + stripe.len() as i32, ..area }, colour);
        }
    }
}

/// Something that a plate can be drawn on.
pub(in crate::compose) trait Canvas {
    fn area(&self) -> PixelRect;
    fn fill(&mut self, area: PixelRect, colour: Rgb);
    fn write(&mut self, font: Font, start: Pixel, text: &str);
    /// Rounds a fraction of a field's range as the canvas's own colours are rounded.
    fn rounded(&self, fraction: f64) -> f64;
}

impl Canvas for Image {
    fn area(&self) -> PixelRect {
        self.rect()
    }

    fn fill(&mut self, area: PixelRect, colour: Rgb) {
        fill(self, area, colour);
    }

    fn write(&mut self, font: Font, start: Pixel, text: &str) {
        font.write(self, start, text, TEXT);
    }

    fn rounded(&self, fraction: f64) -> f64 {
        fraction
    }
}

impl Canvas for Annotations {
    fn area(&self) -> PixelRect {
        self.picture
    }

    fn fill(&mut self, area: PixelRect, colour: Rgb) {
        self.all.push(Annotation { area, colour, text: None });
    }

    fn write(&mut self, font: Font, Pixel { x, y }: Pixel, text: &str) {
        let area = PixelRect { left: x, top: y, right: x + font.width_of(text), bottom: y + font.height };
        self.all.push(Annotation { area, colour: TEXT, text: Some(text.to_owned()) });
    }

    fn rounded(&self, fraction: f64) -> f64 {
        (fraction * f64::from(BANDS)).round() / f64::from(BANDS)
    }
}
