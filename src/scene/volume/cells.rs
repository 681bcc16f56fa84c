//! The cells of a volume mesh, and their faces.
//!
//! Nodes come in VTK's order: the corners, then the midpoints of edges, then the centres of faces. So the number of a
//! cell's nodes says how many of those it has.

use super::polygon::CurvedPolygon;
use crate::geometry::edges_of;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CellShape {
    Tetrahedron,
    Pyramid,
    Wedge,
    Hexahedron,
    /// In place of nodes it lists its faces: the number of corners of each, and then those.
    Polyhedron,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Cells {
    shapes: Vec<CellShape>,
    /// Where each cell's nodes end.
    ends: Vec<usize>,
    nodes: Vec<u32>,
}

pub(super) struct ReferenceCell {
    corners: usize,
    /// In the order of their midpoints.
    pub edges: &'static [[usize; 2]],
    /// In the order of their centres.
    pub faces: &'static [&'static [usize]],
}

const TETRAHEDRON: ReferenceCell = ReferenceCell {
    corners: 4,
    edges: &[[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]],
    faces: &[&[0, 1, 3], &[1, 2, 3], &[2, 0, 3], &[0, 2, 1]],
};

const PYRAMID: ReferenceCell = ReferenceCell {
    corners: 5,
    edges: &[[0, 1], [1, 2], [2, 3], [3, 0], [0, 4], [1, 4], [2, 4], [3, 4]],
    faces: &[&[0, 3, 2, 1], &[0, 1, 4], &[1, 2, 4], &[2, 3, 4], &[3, 0, 4]],
};

const WEDGE: ReferenceCell = ReferenceCell {
    corners: 6,
    edges: &[[0, 1], [1, 2], [2, 0], [3, 4], [4, 5], [5, 3], [0, 3], [1, 4], [2, 5]],
    faces: &[&[0, 1, 4, 3], &[1, 2, 5, 4], &[2, 0, 3, 5], &[0, 2, 1], &[3, 4, 5]],
};

const HEXAHEDRON: ReferenceCell = ReferenceCell {
    corners: 8,
    edges: &[[0, 1], [1, 2], [2, 3], [3, 0], [4, 5], [5, 6], [6, 7], [7, 4], [0, 4], [1, 5], [2, 6], [3, 7]],
    faces: &[&[0, 4, 7, 3], &[1, 2, 6, 5], &[0, 1, 5, 4], &[3, 7, 6, 2], &[0, 3, 2, 1], &[4, 5, 6, 7]],
};

impl CellShape {
    pub(super) fn reference(self) -> Option<&'static ReferenceCell> {
        match self {
            Self::Tetrahedron => Some(&TETRAHEDRON),
            Self::Pyramid => Some(&PYRAMID),
            Self::Wedge => Some(&WEDGE),
            Self::Hexahedron => Some(&HEXAHEDRON),
            Self::Polyhedron => None,
        }
    }
}

impl ReferenceCell {
    #[inline]
    fn face(&self, number: usize, nodes: &[u32]) -> CurvedPolygon {
        let corners = self.faces[number];
        let mut face = CurvedPolygon::default();
        for &corner in corners {
            face.corners.push(nodes[corner]);
        }
        if nodes.len() > self.corners {
            for [from, to] in edges_of(corners) {
                let edge = self.edges.iter().position(|&edge| edge == [from, to] || edge == [to, from]);
                face.midpoints.push(edge.and_then(|edge| nodes.get(self.corners + edge).copied()));
            }
            face.centre = nodes.get(self.corners + self.edges.len() + number).copied();
        }
        face
    }
}

impl Cells {
    pub fn len(&self) -> usize {
        self.shapes.len()
    }

    /// It must have at least its shape's corners.
    pub fn push(&mut self, shape: CellShape, nodes: &[u32]) {
        self.shapes.push(shape);
        self.nodes.extend_from_slice(nodes);
        self.ends.push(self.nodes.len());
    }

    pub(super) fn shape(&self, cell: usize) -> CellShape {
        self.shapes[cell]
    }

    pub(super) fn listed(&self, cell: usize) -> &[u32] {
        let start = if cell == 0 { 0 } else { self.ends[cell - 1] };
        &self.nodes[start..self.ends[cell]]
    }

    pub(super) fn visit_faces(&self, cell: usize, mut visit: impl FnMut(CurvedPolygon)) {
        let mut listed = self.listed(cell);
        if let Some(reference) = self.shapes[cell].reference() {
            for number in 0..reference.faces.len() {
                visit(reference.face(number, listed));
            }
            return;
        }
        while let Some(&count) = listed.split_off_first()
            && let Some(corners) = listed.split_off(..count as usize)
        {
            visit(CurvedPolygon::linear(corners));
        }
    }

    /// A polyhedron's come several times each.
    #[inline]
    pub(super) fn visit_nodes(&self, cell: usize, mut visit: impl FnMut(u32)) {
        if self.shapes[cell] == CellShape::Polyhedron {
            self.visit_faces(cell, |face| face.corners.into_iter().for_each(&mut visit));
        } else {
            self.listed(cell).iter().copied().for_each(visit);
        }
    }
}
