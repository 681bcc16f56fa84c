//! An unstructured grid: nodes, cells of any dimension between them, and fields on both.

use std::ops::Range;

use glam::DVec3;

use super::Array;

#[derive(Clone, Debug, Default)]
pub(crate) struct Cells {
    /// The positions are in file space. If there are no cells, the nodes are drawn as a point cloud.
    pub nodes: Vec<DVec3>,
    pub list: CellList,
    pub fields: GridFields,
}

/// The shape of a cell, which says what its list of nodes means.
///
/// A tetrahedron, pyramid, wedge or hexahedron lists its corners. A quadratic one continues with the midpoints of its
/// edges, then the centres of its faces, then its own centre, and may stop anywhere. Its [`ReferenceCell`] gives the
/// order, which is the same as VTK's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CellShape {
    /// An empty cell stands for one that could not be read, so that later cells keep their numbers.
    Empty,
    Points,
    Polyline,
    Polygon,
    /// A quadratic polygon lists its corners, then the midpoint of the edge after each corner, and then optionally a centre.
    QuadraticPolygon,
    TriangleStrip,
    Tetrahedron,
    Pyramid,
    Wedge,
    Hexahedron,
    /// A polyhedron lists its faces, each as its number of corners followed by those corners.
    Polyhedron,
}

/// The shapes and the connectivity of cells.
#[derive(Clone, Debug, Default)]
pub(crate) struct CellList {
    shapes: Vec<CellShape>,
    /// The index in `connectivity` at which each cell's list ends.
    ends: Vec<usize>,
    connectivity: Vec<u32>,
}

/// The fields of a grid, and which of its nodes and cells are ghosts.
#[derive(Clone, Debug, Default)]
pub(crate) struct GridFields {
    pub on_nodes: Attributes,
    pub on_cells: Attributes,
    pub ghosts: Ghosts,
}

/// The arrays that have a tuple for each node, or for each cell. The other members name the arrays that have a role.
#[derive(Clone, Debug, Default)]
pub(crate) struct Attributes {
    pub arrays: Vec<Array>,
    /// The field that the file says to show first.
    pub active: Option<String>,
    pub colours: Option<String>,
    pub normals: Option<String>,
    pub uvs: Option<String>,
}

/// Marks what a grid holds but does not show, such as the cells that belong to another process of a parallel run.
/// Each list has a flag for every node or cell, or is empty if none is a ghost.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ghosts {
    /// A ghost node also hides the cells that use it.
    pub nodes: Vec<bool>,
    pub cells: Vec<bool>,
}

/// The edges and faces of a solid shape, as indices of its corners.
pub(crate) struct ReferenceCell {
    pub corners: usize,
    /// The edges are in the order in which a quadratic cell lists their midpoints.
    pub edges: &'static [[usize; 2]],
    /// The faces are in the order in which a quadratic cell lists their centres.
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
    pub fn reference(self) -> Option<&'static ReferenceCell> {
        match self {
            Self::Tetrahedron => Some(&TETRAHEDRON),
            Self::Pyramid => Some(&PYRAMID),
            Self::Wedge => Some(&WEDGE),
            Self::Hexahedron => Some(&HEXAHEDRON),
            _ => None,
        }
    }

    pub fn is_solid(self) -> bool {
        self == Self::Polyhedron || self.reference().is_some()
    }
}

impl CellList {
    pub fn len(&self) -> usize {
        self.shapes.len()
    }

    /// Returns the length of all cells' lists together.
    pub fn connectivity_len(&self) -> usize {
        self.connectivity.len()
    }

    /// The caller has checked that the cell lists at least its shape's corners, and that all of its nodes exist.
    pub fn push(&mut self, shape: CellShape, listed: &[u32]) {
        self.shapes.push(shape);
        self.connectivity.extend_from_slice(listed);
        self.ends.push(self.connectivity.len());
    }

    pub fn shape(&self, cell: usize) -> CellShape {
        self.shapes[cell]
    }

    /// Returns a cell's nodes, or a polyhedron's faces.
    pub fn listed(&self, cell: usize) -> &[u32] {
        &self.connectivity[self.range_of(cell)]
    }

    /// A polyhedron's nodes are visited once for each face that they are in.
    #[inline]
    pub fn visit_nodes(&self, cell: usize, visit: impl FnMut(u32)) {
        if self.shapes[cell] == CellShape::Polyhedron {
            polyhedron_faces(self.listed(cell)).flatten().copied().for_each(visit);
        } else {
            self.listed(cell).iter().copied().for_each(visit);
        }
    }

    /// Appends the cells of another grid, whose nodes are now numbered from `first_node`.
    pub fn append(&mut self, other: &Self, first_node: u32) {
        let renumbered = |node: &u32| node + first_node;
        for (cell, &shape) in other.shapes.iter().enumerate() {
            if shape == CellShape::Polyhedron {
                for face in polyhedron_faces(other.listed(cell)) {
                    self.connectivity.push(face.len() as u32);
                    self.connectivity.extend(face.iter().map(renumbered));
                }
            } else {
                self.connectivity.extend(other.listed(cell).iter().map(renumbered));
            }
            self.shapes.push(shape);
            self.ends.push(self.connectivity.len());
        }
    }

    /// Keeps only these cells, whose numbers must be sorted. It works in place, and frees the space of the others.
    pub fn keep(&mut self, cells: &[u32]) {
        let mut end = 0;
        for (new, old) in cells.iter().map(|&cell| cell as usize).enumerate() {
            let range = self.range_of(old);
            self.connectivity.copy_within(range.clone(), end);
            end += range.len();
            self.shapes[new] = self.shapes[old];
            self.ends[new] = end;
        }
        self.shapes.truncate(cells.len());
        self.shapes.shrink_to_fit();
        self.ends.truncate(cells.len());
        self.ends.shrink_to_fit();
        self.connectivity.truncate(end);
        self.connectivity.shrink_to_fit();
    }

    fn range_of(&self, cell: usize) -> Range<usize> {
        let start = if cell == 0 { 0 } else { self.ends[cell - 1] };
        start..self.ends[cell]
    }
}

/// Splits what a polyhedron lists into the corners of each face. A face that is cut short is left out.
#[inline]
pub(crate) fn polyhedron_faces(mut listed: &[u32]) -> impl Iterator<Item = &[u32]> {
    std::iter::from_fn(move || {
        let &count = listed.split_off_first()?;
        listed.split_off(..count as usize)
    })
}

impl Attributes {
    pub fn has_uvs(&self) -> bool {
        self.uvs.as_ref().is_some_and(|name| self.index_of(name, 2).is_some())
    }

    /// Removes and returns the array with this name, if it has at least `components` components.
    pub fn take(&mut self, name: &str, components: usize) -> Option<Array> {
        let index = self.index_of(name, components)?;
        Some(self.arrays.remove(index))
    }

    fn index_of(&self, name: &str, components: usize) -> Option<usize> {
        self.arrays.iter().position(|array| array.name == name && array.components >= components)
    }

    /// Keeps only the tuples at `indices`, in that order.
    pub fn gather(&mut self, indices: &[u32]) {
        for array in &mut self.arrays {
            *array = array.gathered(indices);
        }
    }
}
