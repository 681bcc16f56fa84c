//! A picture, and the text that goes with it.

use glam::DVec2;

use crate::colour::Rgb;
use crate::geometry::{Pixel, PixelRect};
use crate::render::overlay::marks::dimensions;
use crate::shade::Image;

#[derive(Clone, Debug)]
pub(crate) struct Pane {
    pub image: Image,
    /// Empty unless there is another pane to tell it from.
    pub title: Vec<TitlePart>,
    /// Where two would overlap, the earlier matters more.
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
    /// It says what this colour stands for.
    Key(Rgb),
}

/// A few characters on a ground of their own.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Label {
    /// Of its middle: from 0 to 1, across the picture and down.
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

    /// `position` is in pixels. One that is outside the picture gets no label.
    pub fn label(&mut self, position: DVec2, text: impl Into<String>, colour: Rgb) {
        let at = position / dimensions(self.image.rect());
        if at.cmpge(DVec2::ZERO).all() && at.cmple(DVec2::ONE).all() {
            self.labels.push(Label { at, text: text.into(), colour });
        }
    }

    /// Each pixel becomes a block.
    pub fn enlarge(&mut self, rect: PixelRect) {
        if self.image.rect() == rect {
            return;
        }
        let shrink = dimensions(self.image.rect()) / dimensions(rect);
        let colour_at = |pixel: Pixel| self.image.get(Pixel::containing(pixel.centre() * shrink)).unwrap_or_default();
        self.image = Image::from_fn(rect, colour_at);
    }
}
