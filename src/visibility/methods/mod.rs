//! The hidden-surface methods. Each is a file whose `draw` function takes triangles from a [`GeometryStage`] and writes
//! the visible ones to a [`RenderTarget`].
//!
//! The classic survey is Sutherland, Sproull and Schumacker, "A Characterization of Ten Hidden-Surface Algorithms"
//! (1974).

mod bsp;
mod depth_sort;
mod fragments;
mod painter;
mod raycast;
mod scanline;
mod target;
mod warnock;
mod zbuffer;

use crate::raster::GeometryStage;

pub(crate) use bsp::{BspVisitor, traverse_far_to_near};
pub(crate) use fragments::{ExactView, Grid, GridTriangle, Patch, Sight, Stretch};
pub(crate) use raycast::{BoxOutcome, EnteredBox, RayPath};
pub(super) use target::RenderTarget;

/// A hidden-surface method. All except [`Painter`](Self::Painter) give the same picture, apart from a rare pixel
/// on an edge.
///
/// ```
/// use hither::{Method, Renderer};
///
/// let renderer = Renderer::new().with_method("depth-sort".parse()?);
/// assert_eq!(Method::ZBuffer.to_string(), "zbuffer");
/// # Ok::<(), hither::ParseError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::EnumMessage, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// Keeps the nearest fragment at each pixel.
    #[default]
    #[strum(serialize = "zbuffer")]
    ZBuffer,
    /// Walks a BSP tree from far to near.
    Bsp,
    /// Sorts by depth and paints from far to near, which is sometimes wrong.
    Painter,
    /// Reorders and splits polygons until the painter's order is right (Newell's algorithm).
    DepthSort,
    /// Sweeps the rows with a list of active edges.
    Scanline,
    /// Divides the view into quarters until each is simple.
    Warnock,
    /// Casts a ray through each pixel.
    Raycast,
    /// Cuts from each polygon what others hide of it, with no pixels.
    Fragments,
}

impl Method {
    pub(super) fn draw(self, stage: &GeometryStage, target: &mut RenderTarget) {
        match self {
            Self::ZBuffer => zbuffer::draw(stage, target),
            Self::Bsp => bsp::draw(stage, target),
            Self::Painter => painter::draw(stage, target),
            Self::DepthSort => depth_sort::draw(stage, target),
            Self::Scanline => scanline::draw(stage, target),
            Self::Warnock => warnock::draw(stage, target),
            Self::Raycast => raycast::draw(stage, target),
            Self::Fragments => fragments::draw(stage, target),
        }
    }

    /// Says if the method snaps corners to fractions of a pixel, as a graphics card does.
    pub(super) fn snaps(self) -> bool {
        !matches!(self, Self::Raycast | Self::Fragments)
    }
}
