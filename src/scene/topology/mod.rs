//! Welding: finds which vertices are at the same position.

mod hash;
mod vertex_table;
mod weld;

pub(crate) use hash::{BloomFilter, boundary_hash, boundary_of, position_hash, scramble};
pub(super) use vertex_table::{PositionHash, VertexTable};
pub(crate) use weld::weld_everywhere;
pub(super) use weld::{OneRing, one_rings, weld};
