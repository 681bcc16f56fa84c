//! The z-buffer, tuned. It draws what the plain one draws, at a cost that follows the pixels and not the triangles.
//!
//! At terminal size nearly every triangle of a real mesh covers no pixel centre, so the work is in not looking at
//! them. The stages, a file each:
//!
//! 1. `traversal` gives each thread a band of rows, goes down the bounding hierarchy from near to far, and skips what
//!    is behind all that is drawn;
//! 2. `boxes` tests eight boxes at once against the frustum, the pixel centres and the way they face;
//! 3. `faces` projects eight triangles at once (`projection`), and drops those that lie between the pixel centres;
//! 4. the `tile` rasteriser keeps the rest in a `queue` for each size, until there are enough to fill every lane;
//! 5. `setup` culls eight triangles at once, and finds their edge functions and depth planes;
//! 6. `tiny` draws the triangles of a few pixels, eight triangles at once;
//! 7. `spans` draws the larger ones, eight pixels at once.
//!
//! Points, lines and wireframes take the first two stages too, and are then drawn by `strokes`.
//!
//! No sum is fused or reordered, so the picture is the same for any thread count and any instruction set.

mod boxes;
mod faces;
mod projection;
mod queue;
mod setup;
mod spans;
mod strokes;
mod tile;
mod tiny;
mod traversal;

pub(super) use faces::Faces;
pub(super) use strokes::{Lines, Points, Wireframe};
pub(super) use traversal::draw;
#[cfg(all(test, feature = "cli"))]
pub(super) use {strokes::draw_edges, traversal::draw_with};
