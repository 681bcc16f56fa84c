//! The normals of the triangles to which the file gave none.

use super::index_set::IndexSet;
use super::packed::PackedNormal;
use crate::memory::LargeVec;

/// Most of a scan is smooth, and there one normal serves all the corners at a vertex.
#[derive(Debug, Default)]
pub(crate) struct GeneratedNormals {
    pub(in crate::scene) at_vertices: LargeVec<PackedNormal>,
    /// The triangles that have normals of their own, and those.
    pub(in crate::scene) creased: IndexSet,
    pub(in crate::scene) at_creases: LargeVec<[PackedNormal; 3]>,
}
