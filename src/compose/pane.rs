//! A pane is an image with its title and labels. The text is kept apart, so that a terminal can set it in cells.

use glam::DVec2;

use crate::colour::Rgb;
use crate::geometry::PixelRect;
use crate::render::overlay::marks::dimensions;
use crate::shade::Image;

#[derive(Clone, Debug)]
pub(crate) struct Pane {
    pub image: Image,
    /// The title is empty unless there is a second pane to tell this one from.
    pub title: Vec<TitlePart>,
    /// Where two labels would overlap, the earlier one wins.
    pub labels: Vec<Label>,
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

/// A few characters on a coloured background.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Label {
    /// The place of the label's middle, as fractions of the image's width and height.
    pub at: DVec2,
    pub text: String,
    pub colour: Rgb,
}

impl TitlePart {
    pub fn new(text: impl ToString, tone: Tone) -> Self {
        Self { text: text.to_string(), tone }
    }
}

impl Pane {
    pub fn of(image: Image) -> Self {
        Self { image, title: Vec::new(), labels: Vec::new() }
    }

    /// Adds a label at a position in pixels, unless that is outside the image.
    pub fn label(&mut self, position: DVec2, text: impl Into<String>, colour: Rgb) {
        let at = position / dimensions(self.image.rect());
        if at.cmpge(DVec2::ZERO).all() && at.cmple(DVec2::ONE).all() {
            self.labels.push(Label { at, text: text.into(), colour });
        }
    }

    /// Resizes the image by nearest-neighbour sampling, so that each pixel becomes a block.
    pub fn enlarge(&mut self, rect: PixelRect) {
        if self.image.rect() != rect {
            self.image = self.image.resized(rect);
        }
    }
}
