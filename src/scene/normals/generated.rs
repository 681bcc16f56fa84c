//! The normals of the triangles to which the file gave none.

use super::index_set::IndexSet;
use super::packed::PackedNormal;
use crate::memory::LargeVec;
use crate::simd::prefetch_at;

/// Most of a scan is smooth, and there one normal serves all the corners at a vertex.
#[derive(Debug, Default)]
pub(crate) struct GeneratedNormals {
    pub(in crate::scene) at_vertices: LargeVec<PackedNormal>,
    /// The triangles that have normals of their own, and those.
    pub(in crate::scene) creased: IndexSet,
    pub(in crate::scene) at_creases: LargeVec<[PackedNormal; 3]>,
}

impl GeneratedNormals {
    #[inline(always)]
    pub fn prefetch_triangle(&self, triangle: usize) {
        self.creased.prefetch(triangle);
    }

    /// It waits for what [`prefetch_triangle`](Self::prefetch_triangle) brings.
    #[inline(always)]
    pub fn prefetch_crease(&self, triangle: usize) {
        if !self.at_creases.is_empty() {
            prefetch_at(&self.at_creases, [self.creased.members_before(triangle) as u32]);
        }
    }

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
