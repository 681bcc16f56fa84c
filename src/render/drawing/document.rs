//! What a finished drawing holds: tagged paths, the objects' names, and annotations.

use std::collections::BTreeMap;

use crate::colour::{Rgb, Rgba};
use crate::data::ObjectId;
use crate::geometry::PixelRect;
use crate::render::lines::{MOST_PIECES, Path};

/// A vector drawing of one view: the visible pieces of the faces, or the visible parts of the edges. It displays as
/// SVG.
///
/// ```
/// use hither::{Edges, HiddenEdges, Model, Renderer, Shading};
///
/// let model = Model::open("models/snowmen.obj")?;
/// let renderer =
///     Renderer::new().with_shading(Shading::HiddenLine).with_edges(Edges::Creases).with_hidden_edges(HiddenEdges::Dashed);
/// let drawing = renderer.draw(&model, &model.camera(800, 600), 800, 600)?;
/// assert!(drawing.to_string().starts_with("<svg"));
/// assert!(drawing.warnings().is_empty());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Drawing {
    pub(super) size: PixelRect,
    /// The paths' coordinates are whole numbers, with this many to a pixel.
    pub(super) steps_per_pixel: f64,
    pub(super) background: Option<Rgb>,
    /// The paths of one kind are adjacent.
    pub(super) paths: Vec<Path<Tag>>,
    pub(super) names: BTreeMap<ObjectId, String>,
    pub(crate) annotations: Annotations,
    pub(super) warnings: Vec<String>,
}

impl Drawing {
    /// Lists what had to be replaced by something plainer, such as textures.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

/// The reason why a view cannot be a [`Drawing`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DrawingError {
    /// The view shows Gaussian splats.
    #[error("Gaussian splats have no outlines, so they cannot be drawn as an SVG; save a PNG instead")]
    Splats,
    /// The view has too many pieces, as it does if very many sheets of glass overlap.
    #[error(
        "the drawing would have more than {} million pieces; save a PNG instead",
        MOST_PIECES / 1_000_000
    )]
    TooManyPieces,
}

/// Says how a path is painted, and which object's group it is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Tag {
    pub kind: PathKind,
    pub object: ObjectId,
    pub colour: Rgba,
}

/// The kinds are listed from the top of the drawing to its bottom, so of two strokes in one place the upper is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum PathKind {
    /// Points, as dots of this many pixels across.
    Points(i32),
    /// The file's own lines, a section's outline, and feature lines.
    Lines,
    /// The faces' other edges.
    Edges,
    HiddenLines,
    Hatching,
    /// The areas in which nothing opaque is behind the glass.
    Glass,
    Faces,
}

/// What explains a drawing, such as a legend. It is laid out on a picture of its own size, which is stretched over the drawing.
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
