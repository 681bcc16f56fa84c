//! Marks that need no visibility buffer, and so can be drawn at once on a picture of any size.

use glam::{DVec2, DVec3, dvec2};

use super::palette;
use crate::camera::Basis;
use crate::colour::Rgb;
use crate::geometry::{Aabb, Pixel};
use crate::medium::Medium;
use crate::render::FrameRequest;
use crate::render::overlay::Pen;
use crate::render::overlay::marks::dimensions;
use crate::shade::Image;

/// Places are in scene space.
#[derive(Clone, Copy, Debug, PartialEq)]
#[rustfmt::skip]
pub(crate) enum Mark {
    Line { ends: [DVec3; 2], colour: Rgb },
    Point { at: DVec3, colour: Rgb },
    Box(Aabb),
    /// At the corners of a box's image, which leaves it in view.
    Brackets(Aabb),
    /// From 0 to 1, across the picture and down.
    Crosshair(DVec2),
    /// Only in real pixels. Among glyphs, their letters are text.
    Axes,
}

impl Mark {
    pub fn draw(self, image: &mut Image, request: &FrameRequest) {
        let (view, medium) = (&request.view, request.medium);
        let pen = Pen::for_cells_of(medium);
        match self {
            Self::Line { ends, colour } => pen.line_in_scene(image, view, ends, colour),
            Self::Point { at, colour } => {
                if let Some(position) = view.project_in_picture(at) {
                    pen.marker(image, position, colour);
                }
            }
            Self::Box(bounds) => pen.box_in_scene(image, view, bounds, palette::SELECTED),
            Self::Brackets(bounds) => {
                if let Some(pixels) = view.pixels_under(bounds, pen.marker_width()) {
                    pen.brackets(image, pixels, palette::SELECTED);
                }
            }
            Self::Crosshair(at) => {
                pen.crosshair(image, Pixel::containing(at * dimensions(view.rect())).centre(), palette::MARKER);
            }
            Self::Axes if matches!(medium, Medium::Glyphs(_)) => {}
            Self::Axes => draw_axes(image, view.basis, medium),
        }
    }
}

/// The cells that they take.
pub(crate) const AXES_COLUMNS: u16 = 15;
pub(crate) const AXES_ROWS: u16 = 7;
/// How far out a line ends, as a fraction of the way to the edge.
pub(crate) const AXIS_REACH: f64 = 0.65;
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
fn draw_axes(image: &mut Image, basis: Basis, medium: Medium) {
    let cell = dimensions(medium.pixels_in_a_cell());
    if (dvec2(AXES_COLUMNS.into(), AXES_ROWS.into()) * cell).cmpgt(dimensions(image.rect())).any() {
        return;
    }
    let middle = dvec2(0.0, image.height().into()) + dvec2(AXES_COLUMNS.into(), -f64::from(AXES_ROWS)) * cell / 2.0;
    let pen = Pen::for_cells_of(medium);
    for axis in axes_far_to_near(basis) {
        let colour = palette::AXES[axis];
        let outwards = axis_heading(axis, basis) * FINE_RADIUS * cell.y;
        let tip = middle + outwards * AXIS_REACH;
        pen.line(image, middle, tip, colour);
        let letter = tip + outwards.normalize_or_zero() * 2.4 * HALF_A_LETTER * cell.y;
        let place = |x, y| letter + dvec2(x, y) * HALF_A_LETTER * cell.y;
        for &[from_x, from_y, to_x, to_y] in LETTERS[axis] {
            pen.line(image, place(from_x, from_y), place(to_x, to_y), colour);
        }
    }
}

pub(crate) fn axes_far_to_near(basis: Basis) -> [usize; 3] {
    let mut axes = [0, 1, 2];
    axes.sort_by(|&a, &b| basis.forward[b].total_cmp(&basis.forward[a]));
    axes
}

/// Which way an axis points on the screen: to the right and downwards.
pub(crate) fn axis_heading(axis: usize, basis: Basis) -> DVec2 {
    dvec2(basis.right.dot(DVec3::AXES[axis]), -basis.up.dot(DVec3::AXES[axis]))
}
