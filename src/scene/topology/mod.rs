//! How a mesh's triangles hang together: which vertices are one, which faces are twins, and what they enclose.
//!
//! A surface is *closed and consistently oriented* when each edge is run as often in one direction as in the other.
//! Its faces then all point outwards or all inwards, and the sign of its volume says which.

mod crossings;
mod disjoint_sets;
mod flat_regions;
mod half_edges;
mod hash;
#[cfg(feature = "cli")]
mod measures;
mod shells;
mod solids;
#[cfg(all(test, feature = "cli"))]
mod tests;
mod twins;
mod vertex_table;
mod weld;

pub(super) use disjoint_sets::DisjointSets;
#[cfg(feature = "cli")]
pub(crate) use measures::Measures;
pub(super) use solids::find_solids;
pub(super) use twins::runs_by_twins;
pub(super) use vertex_table::{PositionHash, VertexTable};
pub(super) use weld::{OneRing, one_rings, weld};
