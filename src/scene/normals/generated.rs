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

impl GeneratedNormals {
    /// Of a triangle for which the file does not give all three.
    #[inline(always)]
    pub fn of(&self, triangle: usize, [a, b, c]: [u32; 3]) -> [PackedNormal; 3] {
        let at_vertices = &*self.at_vertices;
        match self.creased.rank(triangle) {
            Some(rank) => self.at_creases[rank],
            None => [at_vertices[a as usize], at_vertices[b as usize], at_vertices[c as usize]],
        }
    }
}
