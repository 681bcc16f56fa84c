//! The attributes at the corners of any primitive, as those of a triangle.

use glam::Vec2;

use crate::colour::Rgba;
use crate::scene::{PackedNormal, Primitive, PrimitiveId, PrimitiveKind, Scene, UvSet};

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
        match self.primitive(id) {
            Primitive::Triangle(_) => self.triangle_tables().normals(id),
            _ => at_three_corners!(self, id, normals),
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
