//! The `Surface` dataset: an indexed mesh of faces, polylines and points, with fields on its vertices and faces.

use std::sync::Arc;

use glam::Vec3;

use super::array::{Array, Element, ElementId};
use super::deformation::Deformation;
use super::positions::Positions;
use super::primitives::{Attribute, Primitives, Run};

/// Faces are stored as triangles, and each triangle remembers its face. A
/// [`SurfaceBuilder`](super::SurfaceBuilder) makes a surface.
#[derive(Clone, Debug, Default)]
pub(crate) struct Surface {
    pub positions: Positions,
    /// A reader gives these in place of the corners' packed normals if the surface may be transformed, because an uneven
    /// scale would magnify the error of packing. They are packed only after placing. A vertex has no normal if its entry
    /// is zero, or if the list ends before it.
    pub vertex_normals: Vec<Vec3>,
    pub deformation: Option<Arc<Deformation>>,
    pub triangles: Primitives<3>,
    pub lines: Primitives<2>,
    pub points: Primitives<1>,
    /// How each triangle that lacks normals is smoothed.
    pub smoothing: Attribute<Smoothing>,
    /// The number of faces in the file, including those that could not be read.
    pub face_count: u32,
    /// The number of polylines in the file, including those that could not be read.
    pub line_count: u32,
    pub fields: Vec<FieldPiece>,
}

/// Says which neighbours a face without normals is blended with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Smoothing {
    /// The face is blended with the neighbours that it meets at less than the crease angle.
    #[default]
    ByAngle,
    /// The face is blended with no neighbour.
    Flat,
    /// The face is blended with the neighbours in the same smoothing group.
    Group(u32),
}

/// A field's values for consecutive elements, from `first` on.
#[derive(Clone, Debug)]
pub(crate) struct FieldPiece {
    pub first: ElementId,
    pub array: Array,
}

impl Surface {
    pub fn primitive_count(&self) -> usize {
        self.triangles.len() + self.lines.len() + self.points.len()
    }

    pub fn has_colours(&self) -> bool {
        self.triangles.colours.values.len() + self.lines.colours.values.len() + self.points.colours.values.len() > 0
    }

    pub fn runs_mut(&mut self) -> impl Iterator<Item = &mut Run> {
        [&mut self.triangles.runs, &mut self.lines.runs, &mut self.points.runs].into_iter().flatten()
    }

    /// Returns the id that the next element of this kind will have.
    pub fn next(&self, element: Element) -> ElementId {
        element.at(match element {
            Element::Vertex => self.positions.len() as u32,
            Element::Face => self.face_count,
            Element::Line => self.line_count,
            Element::Point => self.points.len() as u32,
            Element::Node(_) | Element::Cell(_) => 0,
        })
    }

    /// Adds another surface, whose elements are numbered on from this one's. An empty surface takes over the other's
    /// buffers, and copies nothing. The other surface must have no vertex normals and no deformation.
    pub fn append(&mut self, other: Self) {
        debug_assert!(other.vertex_normals.is_empty() && other.deformation.is_none());
        if self.positions.len() == 0 && self.face_count == 0 && self.line_count == 0 && self.fields.is_empty() {
            *self = other;
            return;
        }
        for FieldPiece { first, array } in other.fields {
            let first = first.element.at(self.next(first.element).index + first.index);
            self.fields.push(FieldPiece { first, array });
        }
        let first_vertex = self.positions.len() as u32;
        let first_point = self.points.len() as u32;
        self.positions.append(&other.positions);
        self.smoothing.append(self.triangles.len(), &other.smoothing, Smoothing::ByAngle);
        self.triangles.append(&other.triangles, first_vertex, self.face_count);
        self.lines.append(&other.lines, first_vertex, self.line_count);
        self.points.append(&other.points, first_vertex, first_point);
        self.face_count += other.face_count;
        self.line_count += other.line_count;
    }
}
