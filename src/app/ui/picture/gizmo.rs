//! The three axes as the camera sees them, in the cells of the picture's bottom left corner.

use glam::dvec2;
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Rect;

use crate::camera::Basis;
use crate::cells::CellFormat;
use crate::compose::{AXES_COLUMNS, AXES_ROWS, AXIS_REACH, axes_far_to_near, axis_heading, palette};
use crate::geometry::{AXIS_NAMES, Pixel};
use crate::render::overlay::{Pen, marks};
use crate::shade::Image;

/// How far out a letter stands, as a fraction of the way to the edge.
const LETTER_REACH: f64 = 0.92;

pub(super) fn draw(format: CellFormat, basis: Basis, picture: Rect, buffer: &mut Buffer) {
    if picture.width < AXES_COLUMNS || picture.height < AXES_ROWS {
        return;
    }
    let area = Rect::new(picture.x, picture.bottom() - AXES_ROWS, AXES_COLUMNS, AXES_ROWS);
    let mut image = Image::transparent(format.pixels_in(area.as_size()));
    let middle = marks::dimensions(image.rect()) / 2.0;
    for axis in axes_far_to_near(basis) {
        let tip = middle + axis_heading(axis, basis) * middle * AXIS_REACH;
        Pen::OnePixel.line(&mut image, middle, tip, palette::AXES[axis]);
    }
    let mut cells = Buffer::empty(area);
    format.paint(&image, area, &mut cells);
    for axis in axes_far_to_near(basis) {
        let tip = (axis_heading(axis, basis) * LETTER_REACH + 1.0) * dvec2(AXES_COLUMNS.into(), AXES_ROWS.into()) / 2.0;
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
