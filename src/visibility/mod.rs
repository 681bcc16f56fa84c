//! Hidden-surface removal, or visible-surface determination: deciding what is seen at each pixel.
//!
//! Every method does the same job. It fills a [`VisibilityBuffer`] with the depth and the primitive at each pixel, and
//! leaves a [`Trace`] of what it decided. Each method is one file under `methods`, and `methods/zbuffer.rs` is the
//! place to start reading. `tuned` is the z-buffer again, written for speed.

mod alpha_test;
mod buffer;
mod depth_bits;
mod disagreement;
mod methods;
mod resolve;
#[cfg(all(test, feature = "cli"))]
mod tests;
mod trace;
mod tuned;

pub(crate) use alpha_test::{opacity_of, passes_alpha_test};
pub(crate) use buffer::{BufferView, VisibilityBuffer};
pub use depth_bits::DepthBits;
pub(crate) use disagreement::disagreements;
pub use methods::Method;
pub(crate) use methods::{
    BoxOutcome, BspVisitor, EnteredBox, ExactView, Grid, GridTriangle, Patch, RayPath, Sight, Stretch,
    traverse_far_to_near,
};
pub use resolve::BlendOrder;
pub(crate) use resolve::{PolygonMode, Resolver, VisibilitySettings};
pub(crate) use trace::{
    ActiveEdge, AreaVerdict, Count, Counts, Detail, Event, Face, Outlines, Overlap, OverlapTest, OverlapTests, PieceId,
    RecordedStep, ScreenPiece, Trace,
};
