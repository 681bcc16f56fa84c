//! Rasterisation: the steps from primitives to fragments that every hidden-surface method shares.
//!
//! The [`GeometryStage`] culls, clips and projects a triangle, and the fill rule then says which pixels it covers.
//! Nothing here decides which of two fragments is seen.

mod caps;
mod clipping;
mod culling;
mod stage;
mod stroke;
mod surface;
mod triangle;

use std::cmp::Ordering;

pub(crate) use caps::{CapSpan, Caps};
pub(crate) use clipping::{FrustumSides, clip_to_frustum};
pub use culling::Cull;
pub(crate) use culling::{DrawState, PosedTriangle, Rejection};
pub(crate) use stage::{GeometryStage, ScreenTriangles};
pub(crate) use stroke::{Stroke, line_samples};
pub(crate) use surface::{
    AlphaStage, Barycentrics, Batch, Channel, Chunk, Chunker, ColourStage, FieldStage, MapStage, Planes, Span,
    SurfaceInput, VectorChannels, corner_colours, mean_colour, sort_by_material,
};
pub(crate) use triangle::{
    DepthPlane, EdgeFunction, HalfPlane, SNAP_MARGIN, SUBPIXEL_BITS, SUBPIXELS, ScreenTriangle, sample_point, widen,
};

use crate::scene::PrimitiveId;

/// A *fragment* is one primitive's claim on one pixel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Fragment {
    /// The depth, as in [`ScreenPoint::depth`](crate::camera::ScreenPoint::depth).
    pub depth: f32,
    pub primitive: PrimitiveId,
}

impl Fragment {
    pub const BACKGROUND: Self = Self { depth: f32::INFINITY, primitive: PrimitiveId::NONE };

    /// The depth test. A tie goes to the primitive that is earlier in the file, so the drawing order never matters.
    #[inline]
    pub fn is_nearer_than(self, other: Self) -> bool {
        // The test uses `|` and `&` to stay branchless, because its outcome is unpredictable.
        (self.depth < other.depth) | ((self.depth == other.depth) & (self.primitive < other.primitive))
    }

    pub fn near_to_far(&self, other: &Self) -> Ordering {
        self.depth.total_cmp(&other.depth).then(self.primitive.cmp(&other.primitive))
    }
}
