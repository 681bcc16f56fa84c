//! Reads the corners of many triangles that lie scattered in memory.
//!
//! Such reads mostly miss the cache. The shorter the loop that makes them, the more of them wait at once.

use glam::Vec3;

use crate::scene::normals::IndexSet;
use crate::scene::{PackedNormal, PrimitiveId, Scene};
use crate::simd::prefetch_at;

/// A scene's tables, looked up once.
#[derive(Clone, Copy)]
pub(crate) struct TriangleTables<'a> {
    vertices: &'a [[u32; 3]],
    positions: &'a [Vec3],
    normals_from_file: &'a [[PackedNormal; 3]],
    normals_at_vertices: &'a [PackedNormal],
    creased: &'a IndexSet,
    normals_at_creases: &'a [[PackedNormal; 3]],
}

impl Scene {
    #[inline(always)]
    pub fn triangle_tables(&self) -> TriangleTables<'_> {
        TriangleTables {
            vertices: &self.triangles.corners,
            positions: &self.positions,
            normals_from_file: &self.triangles.normals.values,
            normals_at_vertices: &self.generated_normals.at_vertices,
            creased: &self.generated_normals.creased,
            normals_at_creases: &self.generated_normals.at_creases,
        }
    }
}

impl<'a> TriangleTables<'a> {
    #[inline(always)]
    pub fn positions(&self, id: PrimitiveId) -> [&'a Vec3; 3] {
        let [a, b, c] = self.vertices[id.index()];
        [&self.positions[a as usize], &self.positions[b as usize], &self.positions[c as usize]]
    }

    /// The file's, if it gives all three, and otherwise the generated ones.
    #[inline(always)]
    pub fn normals(&self, id: PrimitiveId) -> [PackedNormal; 3] {
        if let Some(&normals) = self.normals_from_file.get(id.index())
            && !PackedNormal::is_any_missing(normals)
        {
            return normals;
        }
        if let Some(rank) = self.creased.rank(id.index()) {
            return self.normals_at_creases[rank];
        }
        let [a, b, c] = self.vertices[id.index()];
        let at_vertices = self.normals_at_vertices;
        [at_vertices[a as usize], at_vertices[b as usize], at_vertices[c as usize]]
    }

    /// For triangles whose vertices are about to be prefetched.
    #[inline(always)]
    pub fn prefetch_triangles(&self, ids: &[PrimitiveId]) {
        for id in ids {
            prefetch_at(self.vertices, [id.0]);
            prefetch_at(self.normals_from_file, [id.0]);
            self.creased.prefetch(id.index());
        }
    }

    /// The positions and the normals at the corners of some triangles.
    #[inline(always)]
    pub fn prefetch_vertices(&self, ids: &[PrimitiveId]) {
        for id in ids {
            let vertices = self.vertices[id.index()];
            prefetch_at(self.positions, vertices);
            prefetch_at(self.normals_at_vertices, vertices);
            if !self.normals_at_creases.is_empty() {
                prefetch_at(self.normals_at_creases, [self.creased.members_before(id.index()) as u32]);
            }
        }
    }
}
