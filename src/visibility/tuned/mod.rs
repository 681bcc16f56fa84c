//! The z-buffer, tuned for speed. It draws exactly what `methods/zbuffer.rs` draws, at a cost that grows with the
//! number of pixels rather than of triangles.
//!
//! At terminal size nearly every triangle of a real mesh covers no pixel centre, so most of the gain is in never
//! looking at them. Each thread draws one band of rows, in these stages:
//!
//! 1. `traversal` descends the BVH from near to far, and skips the nodes that the hierarchical z-buffer in `occlusion`
//!    shows to be hidden.
//! 2. `culling` tests eight boxes at once against the frustum, the pixel centres and their normal cones. If only one
//!    pixel centre is left, it tests them against that pixel's ray.
//! 3. `drawables` projects a leaf's eight triangles at once (`projection`), and drops those that lie between the pixel
//!    centres. Points, lines and wireframes are drawn here, and go no further.
//! 4. `tile` queues the remaining triangles by size, until there are enough to fill every SIMD lane.
//! 5. `setup` finds their edge functions, `fill` finds their fragments, and `merger` gives those the depth test.
//!
//! No sum is fused or reordered, so the picture is the same for any thread count and any instruction set.

mod culling;
mod drawables;
mod fill;
mod merger;
mod occlusion;
mod projection;
mod setup;
mod tile;
mod traversal;

#[cfg(all(test, feature = "cli"))]
pub(super) use drawables::draw_edges;
pub(super) use drawables::{Faces, Lines, Points, Wireframe};
pub(super) use traversal::Pass;
