//! The faces of cells, and their tessellation. A quadratic face has nodes on its edges, and is drawn as flat pieces.

use smallvec::SmallVec;

use crate::data::{CellList, CellShape, ReferenceCell, polyhedron_faces};
use crate::geometry::edges_of;

type Nodes = SmallVec<[u32; 8]>;
pub(super) type FacetNodes = SmallVec<[u32; 4]>;

/// A flat piece of a solid cell's face, or of a two-dimensional cell.
#[derive(Clone, Debug)]
pub(super) struct Facet {
    pub cell: u32,
    pub nodes: FacetNodes,
}

#[derive(Clone, Debug, Default)]
pub(super) struct CurvedPolygon {
    pub corners: Nodes,
    /// The midpoint of the edge after each corner. The list is empty for a linear polygon.
    midpoints: SmallVec<[Option<u32>; 4]>,
    centre: Option<u32>,
}

impl CurvedPolygon {
    pub fn linear(corners: &[u32]) -> Self {
        Self { corners: corners.into(), ..Self::default() }
    }

    /// Takes the nodes of a [`CellShape::QuadraticPolygon`].
    pub fn quadratic(nodes: &[u32]) -> Self {
        let (corners, others) = nodes.split_at(nodes.len() / 2);
        let midpoints = others[..corners.len()].iter().copied().map(Some).collect();
        Self { corners: corners.into(), midpoints, centre: others.get(corners.len()).copied() }
    }

    #[inline]
    fn of_face(reference: &ReferenceCell, number: usize, nodes: &[u32]) -> Self {
        let corners = reference.faces[number];
        let mut face = Self::default();
        for &corner in corners {
            face.corners.push(nodes[corner]);
        }
        if nodes.len() > reference.corners {
            for [from, to] in edges_of(corners) {
                let edge = reference.edges.iter().position(|&edge| edge == [from, to] || edge == [to, from]);
                face.midpoints.push(edge.and_then(|edge| nodes.get(reference.corners + edge).copied()));
            }
            face.centre = nodes.get(reference.corners + reference.edges.len() + number).copied();
        }
        face
    }

    /// Returns the nodes around the polygon in order, without the repeats of a collapsed edge.
    fn outline(&self) -> Nodes {
        let mut outline = Nodes::new();
        for (edge, &corner) in self.corners.iter().enumerate() {
            outline.push(corner);
            outline.extend(self.midpoints.get(edge).copied().flatten());
        }
        outline.dedup();
        if outline.len() > 1 && outline.first() == outline.last() {
            outline.pop();
        }
        outline
    }

    /// Splits the polygon into flat pieces that use all of its nodes.
    pub fn visit_pieces(&self, mut visit: impl FnMut(&[u32])) {
        let outline = self.outline();
        let count = outline.len();
        if let Some(centre) = self.centre {
            for i in 0..count {
                visit(&[outline[i], outline[(i + 1) % count], centre]);
            }
        } else if count == 2 * self.corners.len() {
            for corner in (0..count).step_by(2) {
                visit(&[outline[(corner + count - 1) % count], outline[corner], outline[corner + 1]]);
            }
            visit(&Nodes::from_iter(self.midpoints.iter().flatten().copied()));
        } else if count >= 3 {
            visit(&outline);
        }
    }
}

/// Visits the faces of a solid cell. Other cells have none.
pub(super) fn visit_faces(cell: usize, cells: &CellList, mut visit: impl FnMut(CurvedPolygon)) {
    let listed = cells.listed(cell);
    if let Some(reference) = cells.shape(cell).reference() {
        for number in 0..reference.faces.len() {
            visit(CurvedPolygon::of_face(reference, number, listed));
        }
    } else if cells.shape(cell) == CellShape::Polyhedron {
        polyhedron_faces(listed).map(CurvedPolygon::linear).for_each(visit);
    }
}

pub(super) fn faces_of(cell: u32, cells: &CellList) -> Vec<CurvedPolygon> {
    let mut faces = Vec::with_capacity(6);
    visit_faces(cell as usize, cells, |face| faces.push(face));
    faces
}
