//! A legend on a dark plate, in a picture's bottom left corner. It can be read on any background.

use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster, get_raster_width};

use super::{Legend, Ramp, Swatch};
use crate::colour::Rgb;
use crate::geometry::{Pixel, PixelRect};
use crate::render::overlay::marks::{plot, tint};
use crate::shade::Image;
use crate::words::shortened;

const PLATE: Rgb = [24, 24, 28];
const TEXT: Rgb = [240; 3];
/// A smaller picture has no room for one, and a larger one than the second gets larger type.
const SMALLEST_PICTURE: [i32; 2] = [240, 160];
const LARGE_PICTURE: [i32; 2] = [1200, 700];
/// In characters.
const USUAL_WIDTH: usize = 28;
const MOST_ROWS_OF_LABELS: usize = 4;

impl Legend {
    pub(crate) fn draw_plate(&self, image: &mut Image) {
        let picture = image.rect();
        let is_at_least = |[width, height]: [i32; 2]| picture.width() >= width && picture.height() >= height;
        if !is_at_least(SMALLEST_PICTURE) {
            return;
        }
        let size = if is_at_least(LARGE_PICTURE) { RasterHeight::Size32 } else { RasterHeight::Size16 };
        let mut plate = Plate::new(image, size);
        let ends = self.ramp.as_ref().map_or(0, |ramp| ramp.low.len() + ramp.high.len() + 2);
        let columns = USUAL_WIDTH.max(ends).max(self.title.chars().count()).min(plate.most_columns());
        let label_rows = self.label_rows(columns);
        plate.begin(columns, 1 + if self.ramp.is_some() { 2 } else { 0 } + label_rows.len());

        plate.text(0, &shortened(&self.title, columns));
        if let Some(Ramp { colormap, low, high }) = &self.ramp {
            plate.next_row();
            plate.colours(0, columns, |fraction| colormap.at(fraction));
            plate.next_row();
            plate.text(0, low);
            plate.text(columns.saturating_sub(high.len()), high);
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
    size: RasterHeight,
    /// Of a character.
    width: i32,
    height: i32,
    /// Where the present row begins.
    start: Pixel,
}

impl<'a> Plate<'a> {
    fn new(image: &'a mut Image, size: RasterHeight) -> Self {
        let width = get_raster_width(FontWeight::Regular, size) as i32;
        Self { image, size, width, height: size.val() as i32, start: Pixel::default() }
    }

    /// It has a character's width around it, and another within it.
    fn most_columns(&self) -> usize {
        (self.image.rect().width() / self.width - 4) as usize
    }

    fn begin(&mut self, columns: usize, rows: usize) {
        let bottom = self.image.rect().bottom - self.width;
        let top = bottom - rows as i32 * self.height - self.width;
        let right = (columns as i32 + 3) * self.width;
        for pixel in (PixelRect { left: self.width, top, right, bottom }).pixels() {
            plot(self.image, pixel, PLATE);
        }
        self.start = Pixel { x: 2 * self.width, y: top + self.width / 2 };
    }

    fn next_row(&mut self) {
        self.start.y += self.height;
    }

    fn text(&mut self, column: usize, text: &str) {
        let raster_of = |character| get_raster(character, FontWeight::Regular, self.size);
        for (character, column) in text.chars().zip(column as i32..) {
            let Some(glyph) = raster_of(character).or_else(|| raster_of(if character == '…' { '~' } else { '?' }))
            else {
                continue;
            };
            for (row, y) in glyph.rows().zip(self.start.y..) {
                for (&coverage, x) in row.iter().zip(self.start.x + column * self.width..) {
                    tint(self.image, Pixel { x, y }, TEXT, (f32::from(coverage) / 255.0).powi(2));
                }
            }
        }
    }

    fn colours(&mut self, column: usize, columns: usize, colour_at: impl Fn(f64) -> Rgb) {
        let left = self.start.x + column as i32 * self.width;
        let margin = self.height / 8;
        let right = left + columns as i32 * self.width;
        let area = PixelRect { left, top: self.start.y + margin, right, bottom: self.start.y + self.height - margin };
        for pixel in area.pixels() {
            plot(self.image, pixel, colour_at(f64::from(pixel.x - left) / f64::from(area.width() - 1)));
        }
    }
}
