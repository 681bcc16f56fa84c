//! Names a scene's triangles, lines and points by one kind of id, and looks up the attributes at their corners.

use glam::{Vec2, Vec3};

use super::Scene;
use super::normals::IndexSet;
use crate::colour::Rgba;
use crate::data::{PackedNormal, UvSet};
use crate::simd::prefetch_at;

/// Names one primitive of a scene. Triangles are numbered first, in file order, then lines, then points.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct PrimitiveId(pub u32);

impl PrimitiveId {
    /// This id stands for the background. It is greater than any other.
    pub const NONE: Self = Self(u32::MAX);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A primitive's kind, and its index among the primitives of that kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Primitive {
    Triangle(usize),
    Line(usize),
    Point(usize),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum PrimitiveKind {
    #[default]
    Triangle,
    Line,
    Point,
}

impl Primitive {
    pub fn index(self) -> usize {
        let (Self::Triangle(index) | Self::Line(index) | Self::Point(index)) = self;
        index
    }

    pub fn kind(self) -> PrimitiveKind {
        match self {
            Self::Triangle(_) => PrimitiveKind::Triangle,
            Self::Line(_) => PrimitiveKind::Line,
            Self::Point(_) => PrimitiveKind::Point,
        }
    }
}

/// Reads one attribute from the list that holds the primitive.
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

    /// Returns how many primitives of a kind, counted from the first, may have colours. The later ones have none.
    pub fn with_colours(&self, kind: PrimitiveKind) -> usize {
        match kind {
            PrimitiveKind::Triangle => self.triangles.colours.values.len(),
            PrimitiveKind::Line => self.lines.colours.values.len(),
            PrimitiveKind::Point => self.points.colours.values.len(),
        }
    }
}

/// The arrays that hold a scene's triangles, for reading many triangles that lie scattered in memory. Such reads mostly
/// miss the cache, and the shorter the loop that makes them, the more of them are in flight at once.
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

    /// Returns the file's normals if it gives all three, and otherwise the generated ones.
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

    /// Prefetches the indices that [`Self::prefetch_vertices`] will read.
    #[inline(always)]
    pub fn prefetch_triangles(&self, ids: &[PrimitiveId]) {
        for id in ids {
            prefetch_at(self.vertices, [id.0]);
            prefetch_at(self.normals_from_file, [id.0]);
            self.creased.prefetch(id.index());
        }
    }

    /// Prefetches the positions and the normals at the corners of some triangles.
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
