//! The three axes as the camera sees them, in the picture's bottom left corner.

use glam::{DVec2, DVec3, dvec2};
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Rect;

use crate::app::paint::{Medium, palette};
use crate::camera::Basis;
use crate::cells::CellFormat;
use crate::geometry::Pixel;
use crate::render::overlay::{Pen, marks};
use crate::shade::Image;
use crate::words::AXES;

const COLUMNS: u16 = 15;
const ROWS: u16 = 7;
/// How far out a line ends and its letter stands, as fractions of the way to the edge.
const LINE_REACH: f64 = 0.65;
const LETTER_REACH: f64 = 0.92;
/// In pixels it can be smaller. These are in heights of a cell.
const FINE_RADIUS: f64 = 2.6;
const HALF_A_LETTER: f64 = 0.24;
/// The strokes of x, y and z, each from one point to another of a square from −1 to 1.
const LETTERS: [&[[f64; 4]]; 3] = [
    &[[-0.8, -1.0, 0.8, 1.0], [0.8, -1.0, -0.8, 1.0]],
    &[[-0.8, -1.0, 0.0, 0.6], [0.8, -1.0, -0.5, 1.6]],
    &[[-0.8, -1.0, 0.8, -1.0], [0.8, -1.0, -0.8, 1.0], [-0.8, 1.0, 0.8, 1.0]],
];

pub(super) fn draw(format: CellFormat, basis: Basis, picture: Rect, buffer: &mut Buffer) {
    if !fits(picture) {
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
        cell.set_symbol(AXES[axis]).set_fg(format.colour(palette::AXES[axis], Pixel::default()));
    }

    // The picture shows through wherever nothing was drawn.
    for position in area.positions() {
        if cells[position] != Cell::EMPTY {
            buffer[position] = cells[position].clone();
        }
    }
}

/// Into a picture of real pixels, where the letters are drawn too.
pub(super) fn draw_finely(medium: Medium, basis: Basis, picture: Rect, image: &mut Image) {
    if !fits(picture) {
        return;
    }
    let cell = marks::dimensions(medium.pixels_in_a_cell());
    let middle = dvec2(0.0, image.height().into()) + dvec2(COLUMNS.into(), -f64::from(ROWS)) * cell / 2.0;
    let pen = medium.pen();
    for axis in far_to_near(basis) {
        let colour = palette::AXES[axis];
        let outwards = heading(axis, basis) * FINE_RADIUS * cell.y;
        let tip = middle + outwards * LINE_REACH;
        pen.line(image, middle, tip, colour);
        let letter = tip + outwards.normalize_or_zero() * 2.4 * HALF_A_LETTER * cell.y;
        let place = |x, y| letter + dvec2(x, y) * HALF_A_LETTER * cell.y;
        for &[from_x, from_y, to_x, to_y] in LETTERS[axis] {
            pen.line(image, place(from_x, from_y), place(to_x, to_y), colour);
        }
    }
}

fn fits(picture: Rect) -> bool {
    picture.width >= COLUMNS && picture.height >= ROWS
}

fn far_to_near(basis: Basis) -> [usize; 3] {
    let mut axes = [0, 1, 2];
    axes.sort_by(|&a, &b| basis.forward[b].total_cmp(&basis.forward[a]));
    axes
}

/// Which way an axis points on the screen: to the right and downwards.
fn heading(axis: usize, basis: Basis) -> DVec2 {
    dvec2(basis.right.dot(DVec3::AXES[axis]), -basis.up.dot(DVec3::AXES[axis]))
}
