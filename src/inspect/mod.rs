//! How a mesh's triangles hang together: which vertices are one, which faces are twins, and what they enclose.
//!
//! Loading `weld`s the vertices, so that the normals know each face's neighbours. The `edges` of a `surface` then divide
//! it into `shells`. That one [`Topology`](shells::Topology) tells culling which objects are `solids`, and the
//! `inspection` what a model measures, what is wrong with it, and which cuts have a cap.
//!
//! A surface is *closed and consistently oriented* when each edge is run as often in one direction as in the other.
//! Its faces then all point outwards or all inwards, and the sign of its volume says which.

mod crossings;
mod edges;
mod half_edges;
mod inspection;
mod shells;
mod solids;
mod surface;
#[cfg(all(test, feature = "cli"))]
mod tests;
mod twins;

pub use inspection::DefectKind;
pub(crate) use inspection::{ClosedShells, Defect, DefectCounts, Inspection, Leak, Measures};
pub(crate) use solids::find_solids;
pub(crate) use twins::runs_by_twins;
