//! How a mesh's triangles hang together: which vertices are one, and whether the surface is closed.
//!
//! A surface is *closed and consistently oriented* when each edge is run as often in one direction as in the other.
//! Its faces then all point outwards or all inwards, and the sign of its volume says which.

mod hash;
#[cfg(feature = "cli")]
mod measures;
mod solids;
mod weld;

#[cfg(feature = "cli")]
pub(crate) use measures::Measures;
pub(super) use solids::find_solids;
pub(super) use weld::{OneRing, VertexTable, one_rings, weld};
