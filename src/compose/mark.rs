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

/// A mark's points and boxes are in scene space.
#[derive(Clone, Copy, Debug, PartialEq)]
#[rustfmt::skip]
pub(crate) enum Mark {
    Line { ends: [DVec3; 2], colour: Rgb },
    Point { at: DVec3, colour: Rgb },
    Box(Aabb),
    /// Brackets at the corners of a box's outline on the screen, which leave its contents in view.
    Brackets(Aabb),
    /// A crosshair, placed by fractions of the picture's width and height.
    Crosshair(DVec2),
    /// The axes gizmo. It is not drawn in glyphs, where the viewer sets the axes' letters as text instead.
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

/// The size of the axes gizmo, in cells.
pub(crate) const AXES_COLUMNS: u16 = 15;
pub(crate) const AXES_ROWS: u16 = 7;
/// An axis's line ends at this fraction of the way to the gizmo's edge.
pub(crate) const AXIS_REACH: f64 = 0.65;
/// In real pixels the gizmo can be smaller than its cells. Its radius and its letters are measured in cell heights.
const FINE_RADIUS: f64 = 2.6;
const HALF_A_LETTER: f64 = 0.24;
/// The strokes of x, y and z, each from one point to another of a square from −1 to 1.
const LETTERS: [&[[f64; 4]]; 3] = [
    &[[-0.8, -1.0, 0.8, 1.0], [0.8, -1.0, -0.8, 1.0]],
    &[[-0.8, -1.0, 0.0, 0.6], [0.8, -1.0, -0.5, 1.6]],
    &[[-0.8, -1.0, 0.8, -1.0], [0.8, -1.0, -0.8, 1.0], [-0.8, 1.0, 0.8, 1.0]],
];

/// Draws the axes and their letters in the bottom left corner of an image, if they fit.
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

/// Returns the way that an axis points on the screen, with x to the right and y downwards.
pub(crate) fn axis_heading(axis: usize, basis: Basis) -> DVec2 {
    dvec2(basis.right.dot(DVec3::AXES[axis]), -basis.up.dot(DVec3::AXES[axis]))
}
