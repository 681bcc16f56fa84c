//! The three axes as the camera sees them, in a picture's bottom left corner.

use glam::{DVec2, DVec3, dvec2};

use super::medium::Medium;
use super::palette;
use crate::camera::Basis;
use crate::render::overlay::marks;
use crate::shade::Image;

/// The cells that they take.
pub(in crate::app) const COLUMNS: u16 = 15;
pub(in crate::app) const ROWS: u16 = 7;
/// How far out a line ends, as a fraction of the way to the edge.
pub(in crate::app) const LINE_REACH: f64 = 0.65;
/// In pixels it can be smaller. These are in heights of a cell.
const FINE_RADIUS: f64 = 2.6;
const HALF_A_LETTER: f64 = 0.24;
/// The strokes of x, y and z, each from one point to another of a square from −1 to 1.
const LETTERS: [&[[f64; 4]]; 3] = [
    &[[-0.8, -1.0, 0.8, 1.0], [0.8, -1.0, -0.8, 1.0]],
    &[[-0.8, -1.0, 0.0, 0.6], [0.8, -1.0, -0.5, 1.6]],
    &[[-0.8, -1.0, 0.8, -1.0], [0.8, -1.0, -0.8, 1.0], [-0.8, 1.0, 0.8, 1.0]],
];

/// Into a picture of real pixels, where the letters are drawn too.
pub(super) fn draw(image: &mut Image, basis: Basis, medium: Medium) {
    let cell = marks::dimensions(medium.pixels_in_a_cell());
    if (dvec2(COLUMNS.into(), ROWS.into()) * cell).cmpgt(marks::dimensions(image.rect())).any() {
        return;
    }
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

pub(in crate::app) fn far_to_near(basis: Basis) -> [usize; 3] {
    let mut axes = [0, 1, 2];
    axes.sort_by(|&a, &b| basis.forward[b].total_cmp(&basis.forward[a]));
    axes
}

/// Which way an axis points on the screen: to the right and downwards.
pub(in crate::app) fn heading(axis: usize, basis: Basis) -> DVec2 {
    dvec2(basis.right.dot(DVec3::AXES[axis]), -basis.up.dot(DVec3::AXES[axis]))
}
