//! Volume meshes. A scene draws only their `boundary`, and keeps their inside for the fields on a section.
//!
//! A volume is a `lattice`, or a list of `cells` between *nodes*. A `slice` finds the values on a plane through it.

mod boundary;
mod cells;
mod lattice;
mod polygon;
mod shape_functions;
mod slice;
#[cfg(all(test, feature = "cli"))]
mod tests;

pub(crate) use cells::{CellShape, Cells};
use glam::DVec3;
pub(crate) use lattice::{Lattice, NodeGrid};
pub(crate) use polygon::CurvedPolygon;
pub(crate) use slice::Slice;

use super::ObjectId;

#[derive(Debug)]
pub(crate) struct Volume {
    /// That which holds its boundary.
    pub object: ObjectId,
    pub mesh: VolumeMesh,
}

/// In file space.
#[derive(Debug)]
pub(crate) enum VolumeMesh {
    Lattice(Lattice),
    Unstructured { nodes: Vec<DVec3>, cells: Cells },
}

impl VolumeMesh {
    pub fn node_count(&self) -> usize {
        match self {
            Self::Lattice(lattice) => lattice.grid().node_count(),
            Self::Unstructured { nodes, .. } => nodes.len(),
        }
    }

    pub fn node(&self, index: u32) -> DVec3 {
        match self {
            Self::Lattice(lattice) => lattice.node(index),
            Self::Unstructured { nodes, .. } => nodes[index as usize],
        }
    }

    /// Visits each flat piece of the boundary with its cell and its nodes, which run anticlockwise from outside.
    pub fn visit_boundary(&self, visit: impl FnMut(u32, &[u32])) {
        match self {
            Self::Lattice(lattice) => lattice.visit_boundary(visit),
            Self::Unstructured { nodes, cells } => boundary::visit(nodes, cells, visit),
        }
    }
}
