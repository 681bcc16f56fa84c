//! From triangles on the screen to the buffer.
//!
//! Those that come off a `queue` are `setup` eight at once. There is a way to find the fragments of `tiny`, of `small`
//! and of `large` ones, and the output `merger` gives each fragment its tests.

pub(super) mod large;
mod merger;
mod queue;
mod setup;
pub(super) mod small;
pub(super) mod tiny;

pub(super) use merger::OutputMerger;
pub(super) use queue::{EightTriangles, TriangleQueue};
pub(super) use setup::{MOST_SUBPIXELS, TriangleSetup};
