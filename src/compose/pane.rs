//! A pane is an image with its title and labels. The text is kept apart, so that a terminal can set it in cells.

use glam::DVec2;

use super::labels::{Label, LabelStyle, Labels, Obstacle};
use crate::colour::Rgb;
use crate::geometry::{Pixel, PixelRect};
use crate::render::overlay::marks::dimensions;
use crate::shade::Image;
use crate::visibility::VisibilityBuffer;

/// A surface is noted as an obstacle in about this many rows of pixels, which is more than any grid of text has.
const ROWS_OF_SURFACE: i32 = 200;

#[derive(Clone, Debug)]
pub(crate) struct Pane {
    pub image: Image,
    /// The title is empty unless there is a second pane to tell this one from.
    pub title: Vec<TitlePart>,
    pub labels: Labels,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct TitlePart {
    pub text: String,
    pub tone: Tone,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Tone {
    Name,
    Remark,
    Warning,
    /// The text is a key that says what this colour stands for.
    Key(Rgb),
}

impl TitlePart {
    pub fn new(text: impl ToString, tone: Tone) -> Self {
        Self { text: text.to_string(), tone }
    }
}

impl Pane {
    pub fn of(image: Image) -> Self {
        Self { image, title: Vec::new(), labels: Labels::default() }
    }

    /// Adds a label on a plate, at a position in pixels.
    pub fn label(&mut self, position: DVec2, text: impl Into<String>, colour: Rgb) {
        self.label_in(LabelStyle::Plate, position, text, colour);
    }

    /// Adds a label at a position in pixels, unless that is outside the image.
    pub fn label_in(&mut self, style: LabelStyle, position: DVec2, text: impl Into<String>, colour: Rgb) {
        let at = position / dimensions(self.image.rect());
        if at.cmpge(DVec2::ZERO).all() && at.cmple(DVec2::ONE).all() {
            self.labels.add(Label { at, text: text.into(), colour, style });
        }
    }

    /// Tells the labels to keep clear of the surfaces that a buffer shows.
    pub fn keep_clear_of_surfaces(&mut self, buffer: &VisibilityBuffer) {
        let stride = self.image.rect().height() / ROWS_OF_SURFACE + 1;
        for (pixel, _) in buffer.covered().filter(|(pixel, _)| pixel.x % stride == 0 && pixel.y % stride == 0) {
            self.keep_clear_of(pixel, Obstacle::Surface);
        }
    }

    /// Draws lines on the image, and tells the labels to keep clear of each pixel that this changes.
    pub fn draw_lines(&mut self, draw: impl FnOnce(&mut Image)) {
        let before = self.image.clone();
        draw(&mut self.image);
        for pixel in before.rect().pixels() {
            if self.image.get(pixel) != before.get(pixel) {
                self.keep_clear_of(pixel, Obstacle::Line);
            }
        }
    }

    fn keep_clear_of(&mut self, pixel: Pixel, obstacle: Obstacle) {
        self.labels.add_obstacle(pixel.centre() / dimensions(self.image.rect()), obstacle);
    }

    /// Resizes the image by nearest-neighbour sampling, so that each pixel becomes a block.
    pub fn enlarge(&mut self, rect: PixelRect) {
        if self.image.rect() != rect {
            self.image = self.image.resized(rect);
        }
    }
}
