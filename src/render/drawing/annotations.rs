//! What is laid over a drawing to explain it, such as a legend.

use crate::colour::Rgb;
use crate::geometry::PixelRect;

/// Annotations are laid out on a picture of their own size, which is stretched over the drawing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Annotations {
    pub picture: PixelRect,
    pub all: Vec<Annotation>,
}

#[derive(Clone, Debug)]
pub(crate) struct Annotation {
    pub area: PixelRect,
    pub colour: Rgb,
    /// One line of monospaced text that fits the area. With no text, the area is filled.
    pub text: Option<String>,
}
