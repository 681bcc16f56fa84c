//! The three axes as the camera sees them, in the cells of the picture's bottom left corner.

use glam::dvec2;
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Rect;

use crate::app::paint::axes::{COLUMNS, LINE_REACH, ROWS, far_to_near, heading};
use crate::app::paint::palette;
use crate::camera::Basis;
use crate::cells::CellFormat;
use crate::geometry::{AXIS_NAMES, Pixel};
use crate::render::overlay::{Pen, marks};
use crate::shade::Image;

/// How far out a letter stands, as a fraction of the way to the edge.
const LETTER_REACH: f64 = 0.92;

pub(super) fn draw(format: CellFormat, basis: Basis, picture: Rect, buffer: &mut Buffer) {
    if picture.width < COLUMNS || picture.height < ROWS {
        return;
    }
    let area = Rect::new(picture.x, picture.bottom() - ROWS, COLUMNS, ROWS);
    let mut image = Image::transparent(format.pixels_in(area.as_size()));
    let middle = marks::dimensions(image.rect()) / 2.0;
    for axis in far_to_near(basis) {
        let tip = middle + heading(axis, basis) * middle * LINE_REACH;
        Pen::OnePixel.line(&mut image, middle, tip, palette::AXES[axis]);
    }
    let mut cells = Buffer::empty(area);
    format.paint(&image, area, &mut cells);
    for axis in far_to_near(basis) {
        let tip = (heading(axis, basis) * LETTER_REACH + 1.0) * dvec2(COLUMNS.into(), ROWS.into()) / 2.0;
        let cell = &mut cells[(area.x + tip.x as u16, area.y + tip.y as u16)];
        cell.reset();
        cell.set_symbol(AXIS_NAMES[axis]).set_fg(format.colour(palette::AXES[axis], Pixel::default()));
    }

    // The picture shows through wherever nothing was drawn.
    for position in area.positions() {
        if cells[position] != Cell::EMPTY {
            buffer[position] = cells[position].clone();
        }
    }
}
