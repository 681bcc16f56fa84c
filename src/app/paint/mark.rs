//! A mark that needs no buffer, and so can be drawn at once on a picture of any size.

use glam::{DVec2, DVec3};

use super::medium::Medium;
use super::{axes, palette};
use crate::camera::View;
use crate::colour::Rgb;
use crate::geometry::{Aabb, Pixel};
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
    pub fn draw(self, image: &mut Image, view: &View, medium: Medium) {
        let pen = medium.pen();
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
            Self::Axes if matches!(medium, Medium::Pixels(_)) => axes::draw(image, view.basis, medium),
            Self::Axes => {}
        }
    }
}
