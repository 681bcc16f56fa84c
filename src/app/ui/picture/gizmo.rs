//! The three axes as the camera sees them, in the picture's bottom left corner.

use glam::{DVec2, DVec3, dvec2};
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Rect;

use crate::app::paint::{marks, palette};
use crate::camera::Basis;
use crate::cells::CellFormat;
use crate::geometry::Pixel;
use crate::shade::Image;
use crate::words::AXES;

const COLUMNS: u16 = 15;
const ROWS: u16 = 7;
/// How far out a line ends and its letter stands, as fractions of the way to the edge.
const LINE_REACH: f64 = 0.65;
const LETTER_REACH: f64 = 0.92;

pub(super) fn draw(format: CellFormat, basis: Basis, picture: Rect, buffer: &mut Buffer) {
    if picture.width < COLUMNS || picture.height < ROWS {
        return;
    }
    let area = Rect::new(picture.x, picture.bottom() - ROWS, COLUMNS, ROWS);
    let mut far_to_near = [0, 1, 2];
    far_to_near.sort_by(|&a, &b| basis.forward[b].total_cmp(&basis.forward[a]));

    let mut image = Image::from_fn(format.pixels_in(area.as_size()), |_| [0; 4]);
    let middle = marks::dimensions(image.rect()) / 2.0;
    for axis in far_to_near {
        marks::line(&mut image, middle, middle + heading(axis, basis) * middle * LINE_REACH, palette::AXES[axis]);
    }
    let mut cells = Buffer::empty(area);
    format.paint(&image, area, &mut cells);
    for axis in far_to_near {
        let tip = (heading(axis, basis) * LETTER_REACH + 1.0) * dvec2(COLUMNS.into(), ROWS.into()) / 2.0;
        let cell = &mut cells[(area.x + tip.x as u16, area.y + tip.y as u16)];
        cell.reset();
        cell.set_symbol(AXES[axis]).set_fg(format.colour(palette::AXES[axis], Pixel::default()));
    }

    // The picture shows through wherever nothing was drawn.
    for position in area.positions() {
        if cells[position] != Cell::EMPTY {
            buffer[position] = cells[position].clone();
        }
    }
}

/// Which way an axis points on the screen: to the right and downwards.
fn heading(axis: usize, basis: Basis) -> DVec2 {
    dvec2(basis.right.dot(DVec3::AXES[axis]), -basis.up.dot(DVec3::AXES[axis]))
}
