//! The nodes and cells of a volume, in file space.

use glam::DVec3;

use super::cells::Cells;
use super::lattice::Lattice;

#[derive(Clone, Debug)]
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
}
