//! The attributes at the corners of any primitive, as those of a triangle.

use glam::Vec2;

use super::{PackedNormal, Primitive, PrimitiveId, PrimitiveKind, Scene, UvSet};
use crate::colour::Rgba;
use crate::simd::prefetch_at;

/// Reads one attribute from the primitives of the right kind.
macro_rules! at_three_corners {
    ($scene:expr, $id:expr, $attribute:ident) => {
        match $scene.primitive($id) {
            Primitive::Triangle(index) => $scene.triangles.$attribute.at_three_corners(index),
            Primitive::Line(index) => $scene.lines.$attribute.at_three_corners(index),
            Primitive::Point(index) => $scene.points.$attribute.at_three_corners(index),
        }
    };
}

impl Scene {
    #[inline(always)]
    pub fn corner_normals(&self, id: PrimitiveId) -> [PackedNormal; 3] {
        let own = at_three_corners!(self, id, normals);
        match self.triangles.corners.get(id.index()) {
            Some(&vertices) if PackedNormal::is_any_missing(own) => self.generated_normals.of(id.index(), vertices),
            _ => own,
        }
    }

    /// For triangles whose vertices are about to be prefetched.
    pub fn prefetch_triangles(&self, ids: &[PrimitiveId]) {
        let triangles = &*self.triangles.corners;
        for id in ids {
            prefetch_at(triangles, [id.0]);
            prefetch_at(&self.triangles.normals.values, [id.0]);
            self.generated_normals.prefetch_triangle(id.index());
        }
    }

    /// The positions and the normals at the corners of some triangles.
    #[inline]
    pub fn prefetch_vertices(&self, ids: &[PrimitiveId]) {
        let triangles = &*self.triangles.corners;
        let positions = &*self.positions;
        let normals = &*self.generated_normals.at_vertices;
        for id in ids {
            prefetch_at(positions, triangles[id.index()]);
            prefetch_at(normals, triangles[id.index()]);
            self.generated_normals.prefetch_crease(id.index());
        }
    }

    #[inline(always)]
    pub fn corner_colours(&self, id: PrimitiveId) -> [Rgba; 3] {
        at_three_corners!(self, id, colours)
    }

    #[inline(always)]
    pub fn corner_uvs(&self, id: PrimitiveId, set: UvSet) -> [Vec2; 3] {
        match set {
            UvSet::First => at_three_corners!(self, id, uvs),
            UvSet::Second => at_three_corners!(self, id, second_uvs),
        }
    }

    /// No primitive of a kind has colours, but among the first so many.
    pub fn with_colours(&self, kind: PrimitiveKind) -> usize {
        match kind {
            PrimitiveKind::Triangle => self.triangles.colours.values.len(),
            PrimitiveKind::Line => self.lines.colours.values.len(),
            PrimitiveKind::Point => self.points.colours.values.len(),
        }
    }
}
