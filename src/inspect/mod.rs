//! Questions about a scene's mesh: its `topology`, its `edges`, its `measures` and its `defects`.
//!
//! One [`Topology`](topology::Topology) of a `submesh` tells which objects are `solids` for back-face culling, what
//! volume the `union` of the shells encloses, and which `closed_shells` get a cap in a section.
//!
//! A surface is *closed and consistently oriented* when its faces traverse each edge equally often in both directions.
//! The faces then all point outwards or all inwards, and the sign of the volume says which.

mod closed_shells;
mod contacts;
mod crossings;
mod defects;
mod edges;
mod hash;
mod intersection;
mod measures;
mod nesting;
mod oriented_boxes;
mod solids;
mod submesh;
#[cfg(all(test, feature = "cli"))]
mod tests;
mod topology;
mod twins;
mod union;
mod weld;

pub(crate) use closed_shells::ClosedShells;
pub use defects::DefectKind;
pub(crate) use defects::{Defect, DefectCounts, Inspection};
pub(crate) use edges::MeshEdge;
pub(crate) use measures::{Leak, Measures};
pub(crate) use solids::find_solids;
pub(crate) use twins::runs_by_twins;
pub(crate) use weld::{OneRing, one_rings, weld};
