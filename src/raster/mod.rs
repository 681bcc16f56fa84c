//! From primitives to fragments: what every hidden-surface method shares.
//!
//! The [`GeometryStage`] culls, clips and projects a triangle, and the fill rule says which pixels it then covers.
//! Nothing here decides which of two fragments is seen.

mod caps;
mod clipping;
mod culling;
mod fragment;
mod half_plane;
mod stage;
mod stroke;
mod surface;
mod triangle;

pub(crate) use caps::{CapSpan, Caps};
pub use culling::Cull;
pub(crate) use culling::{DrawState, PosedTriangle, Rejection};
pub(crate) use fragment::Fragment;
pub(crate) use half_plane::HalfPlane;
pub(crate) use stage::{GeometryStage, ScreenTriangles};
pub(crate) use stroke::{Stroke, line_samples};
pub(crate) use surface::{
    AlphaStage, Barycentrics, Batch, Channel, Chunk, Chunker, ColourStage, FieldStage, MapStage, Planes, Span,
    SurfaceInput, VectorChannels, mean_colour, sort_by_material,
};
pub(crate) use triangle::{
    DepthPlane, EdgeFunction, SNAP_MARGIN, SUBPIXEL_BITS, SUBPIXELS, ScreenTriangle, sample_point, widen,
};
