//! The z-buffer, tuned. It draws what the plain one draws, at a cost that follows the pixels and not the triangles.
//!
//! At terminal size nearly every triangle of a real mesh covers no pixel centre, so the work is in not looking at
//! them. The stages, a file each:
//!
//! 1. `traversal` goes down the bounding hierarchy from near to far, for one band of rows, and skips what is behind
//!    all that is drawn (`occlusion`);
//! 2. `boxes` tests eight boxes at once against the frustum, the pixel centres and the way they face, or against
//!    one `pixel_ray` if only one centre is left;
//! 3. `faces` projects eight triangles at once (`projection`), and drops those that lie between the pixel centres;
//! 4. the `tile` rasteriser keeps the rest in a queue for each size, until there are enough to fill every lane;
//! 5. `fill` sets them up, finds their fragments, and gives those the depth test.
//!
//! Points, lines and wireframes take the first two stages too, and are then drawn by `strokes`.
//!
//! No sum is fused or reordered, so the picture is the same for any thread count and any instruction set.

mod boxes;
mod faces;
mod fill;
mod occlusion;
mod pending;
mod pixel_ray;
mod projection;
mod strokes;
mod tile;
mod traversal;

pub(super) use faces::Faces;
#[cfg(all(test, feature = "cli"))]
pub(super) use strokes::draw_edges;
pub(super) use strokes::{Lines, Points, Wireframe};
pub(super) use traversal::Pass;
