//! Builds a [`Surface`] from the vertices, faces, polylines and points that a reader finds, one by one or in `bulk`.

mod bulk;

use std::collections::HashSet;

use glam::{DVec3, Vec2};
use smallvec::SmallVec;

use super::array::{Array, Element, ElementId};
use super::asset::Dataset;
use super::materials::MaterialId;
use super::positions::is_usable;
use super::primitives::{NO_COLOUR, ObjectId, PackedNormal, Primitives, stored_colour};
use super::surface::{FieldPiece, Smoothing, Surface};
use super::vertex_table::{PositionHash, VertexTable};
use crate::colour::Rgba;
use crate::geometry::triangulate;

#[derive(Default)]
pub(crate) struct SurfaceBuilder {
    surface: Surface,
    shared_vertices: VertexTable,
    /// The node that the next primitives belong to, counted from the node that will show the surface.
    pub object: ObjectId,
    /// The material of the next primitives.
    pub material: MaterialId,
    /// How the next faces are smoothed, if they have no normals.
    pub smoothing: Smoothing,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct VertexId(u32);

/// A corner of a primitive: a vertex, and the attributes that it has there.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Corner {
    pub vertex: VertexId,
    pub normal: PackedNormal,
    pub uv: Option<Vec2>,
    pub second_uv: Option<Vec2>,
    pub colour: Option<Rgba>,
}

impl From<VertexId> for Corner {
    fn from(vertex: VertexId) -> Self {
        Self { vertex, ..Self::default() }
    }
}

/// A range of vertices that were added one after another.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct VertexRange {
    first: u32,
    count: u32,
}

impl VertexRange {
    pub fn len(self) -> usize {
        self.count as usize
    }

    #[inline]
    pub fn get(self, index: usize) -> Option<VertexId> {
        (index < self.len()).then(|| VertexId(self.first + index as u32))
    }

    /// Takes a vertex into the range if it comes next, and returns whether it did.
    #[inline]
    pub fn extend(&mut self, VertexId(vertex): VertexId) -> bool {
        if self.count == 0 {
            self.first = vertex;
        }
        let is_next = vertex == self.first + self.count;
        self.count += u32::from(is_next);
        is_next
    }
}

impl SurfaceBuilder {
    pub fn primitive_count(&self) -> usize {
        self.surface.primitive_count()
    }

    pub fn triangle_count(&self) -> usize {
        self.surface.triangles.len()
    }

    /// Returns the vertices that the faces and lines use.
    pub fn joined_vertices(&self) -> HashSet<VertexId> {
        let Surface { triangles, lines, .. } = &self.surface;
        triangles.corners.as_flattened().iter().chain(lines.corners.as_flattened()).copied().map(VertexId).collect()
    }

    /// Returns the id that the next element of this kind will have.
    pub fn next(&self, element: Element) -> ElementId {
        self.surface.next(element)
    }

    /// Adds a vertex. Returns `None` if the position is not usable.
    #[inline]
    pub fn vertex(&mut self, position: DVec3) -> Option<VertexId> {
        if !is_usable(position) {
            return None;
        }
        self.surface.positions.push(position);
        Some(VertexId(self.surface.positions.len() as u32 - 1))
    }

    /// Adds a vertex unless there is one at this position already. It is for formats without indices, such as STL.
    #[inline]
    pub fn shared_vertex(&mut self, position: DVec3) -> Option<VertexId> {
        is_usable(position).then(|| self.share(position, position.into()))
    }

    #[inline]
    fn share(&mut self, position: DVec3, hash: PositionHash) -> VertexId {
        let positions = &mut self.surface.positions;
        let new = positions.len() as u32;
        let original = self.shared_vertices.original(new, hash, |known| positions.get(known as usize) == position);
        if original == new {
            positions.push(position);
        }
        VertexId(original)
    }

    /// Adds a face of three corners that have no attributes, as a scan's faces are.
    #[inline]
    pub fn plain_triangle(&mut self, [a, b, c]: [VertexId; 3]) {
        self.triangle([a.into(), b.into(), c.into()]);
        self.surface.face_count += 1;
    }

    /// Adds a face of three or more corners.
    pub fn face(&mut self, corners: &[Corner]) {
        if let &[a, b, c] = corners {
            self.triangle([a, b, c]);
        } else {
            self.polygon(corners);
        }
        self.surface.face_count += 1;
    }

    /// Counts faces that could not be read, so that the later ones keep their numbers.
    pub fn skip_faces(&mut self, count: u32) {
        self.surface.face_count += count;
    }

    pub fn skip_lines(&mut self, count: u32) {
        self.surface.line_count += count;
    }

    pub fn polyline(&mut self, corners: &[Corner]) {
        for ends in corners.windows(2) {
            self.surface.lines.push([ends[0], ends[1]], self.surface.line_count, self.object, self.material);
        }
        self.surface.line_count += 1;
    }

    pub fn point(&mut self, corner: Corner) {
        let number = self.surface.points.len() as u32;
        self.surface.points.push([corner], number, self.object, self.material);
    }

    /// Gives an array's tuples to the elements from `first` on.
    pub fn add_field(&mut self, first: ElementId, array: Array) {
        self.surface.fields.push(FieldPiece { first, array });
    }

    pub fn into_surface(self) -> Surface {
        self.surface
    }

    pub fn finish(self) -> Dataset {
        Dataset::Surface(self.surface)
    }

    #[inline(always)]
    fn triangle(&mut self, corners: [Corner; 3]) {
        self.note_smoothing(self.surface.triangles.len());
        self.surface.triangles.push(corners, self.surface.face_count, self.object, self.material);
    }

    #[inline(always)]
    fn note_smoothing(&mut self, triangle: usize) {
        if self.smoothing != Smoothing::ByAngle {
            self.surface.smoothing.push(triangle, self.smoothing, Smoothing::ByAngle);
        }
    }

    fn polygon(&mut self, corners: &[Corner]) {
        let position = |corner: &Corner| self.surface.positions.get(corner.vertex.0 as usize);
        let outline: SmallVec<[_; 8]> = corners.iter().map(position).collect();
        for triangle in triangulate(&outline) {
            let index = self.surface.triangles.len();
            self.surface.triangles.diagonals.push(index, diagonals(triangle, corners.len()), 0);
            self.triangle(triangle.map(|i| corners[i]));
        }
    }
}

/// Takes a triangle as three of a face's corners, and sets bit `i` if its edge opposite corner `i` is a diagonal.
fn diagonals(triangle: [usize; 3], corners_of_face: usize) -> u8 {
    let mut bits = 0;
    for i in 0..3 {
        let from = triangle[(i + 1) % 3];
        let to = triangle[(i + 2) % 3];
        if to != (from + 1) % corners_of_face {
            bits |= 1 << i;
        }
    }
    bits
}

impl<const N: usize> Primitives<N> {
    /// Adds a primitive, and stores only the attributes that one of its corners has.
    #[inline(always)]
    fn push(&mut self, corners: [Corner; N], face: u32, object: ObjectId, material: MaterialId) {
        let index = self.len();
        self.corners.push(std::array::from_fn(|i| corners[i].vertex.0));
        if corners.iter().any(|corner| corner.normal != PackedNormal::NONE) {
            self.normals.push(index, corners.map(|corner| corner.normal), [PackedNormal::NONE; N]);
        }
        if corners.iter().any(|corner| corner.uv.is_some()) {
            self.uvs.push(index, corners.map(|corner| stored_uv(corner.uv)), [Vec2::ZERO; N]);
        }
        if corners.iter().any(|corner| corner.second_uv.is_some()) {
            self.second_uvs.push(index, corners.map(|corner| stored_uv(corner.second_uv)), [Vec2::ZERO; N]);
        }
        if corners.iter().any(|corner| corner.colour.is_some()) {
            self.colours.push(index, corners.map(|corner| stored_colour(corner.colour)), [NO_COLOUR; N]);
        }
        if face as usize != index {
            self.faces.push(index, Some(face), None);
        }
        self.extend_runs(index..index + 1, object, material);
    }
}

#[inline]
fn stored_uv(uv: Option<Vec2>) -> Vec2 {
    match uv {
        Some(uv) if uv.is_finite() => uv,
        _ => Vec2::ZERO,
    }
}
