//! Volume meshes. A scene draws only their `boundary`, and keeps their inside for the fields on a section.
//!
//! A volume is a `lattice`, or a list of `cells` between *nodes*. A `slice` finds the values on a plane through it.

mod boundary;
mod cells;
mod lattice;
mod mesh;
mod polygon;
mod shape_functions;
mod slice;
#[cfg(all(test, feature = "cli"))]
mod tests;

pub(crate) use boundary::{Boundary, Footprint, Patch};
pub(crate) use cells::{CellShape, Cells};
pub(crate) use lattice::{Lattice, NodeGrid};
pub(crate) use mesh::VolumeMesh;
pub(crate) use polygon::{CurvedPolygon, Facet, FacetNodes};
pub(crate) use slice::Slice;

use super::ObjectId;

#[derive(Clone, Debug)]
pub(crate) struct Volume {
    /// The object whose triangles are this volume's boundary, wherever no patch has taken their place.
    pub object: ObjectId,
    pub patches: Vec<ObjectId>,
    pub mesh: VolumeMesh,
}

impl Volume {
    pub fn is_bounded_by(&self, object: ObjectId) -> bool {
        self.object == object || self.patches.contains(&object)
    }
}
