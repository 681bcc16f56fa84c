//! A structured grid whose nodes lie on planes, such as an image or a rectilinear grid. It lists no nodes or cells.

use glam::{DAffine3, DVec3};
use smart_default::SmartDefault;

use super::cells::{CellList, CellShape, Cells, GridFields};

/// The number of nodes along each axis. Nodes and cells are numbered with the first axis varying fastest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct NodeGrid(pub [usize; 3]);

#[derive(Clone, Debug)]
pub(crate) struct Lattice {
    /// The coordinates of the planes along each of the lattice's own axes, in rising or falling order.
    pub planes: [Vec<f64>; 3],
    pub to_file_space: DAffine3,
    pub fields: GridFields,
}

/// A grid is either of the two datasets that have nodes and cells.
#[derive(Clone, Debug, SmartDefault)]
pub(crate) enum Grid {
    #[default]
    Cells(Cells),
    Lattice(Lattice),
}

impl NodeGrid {
    pub fn node_count(self) -> usize {
        self.0.into_iter().fold(1, usize::saturating_mul)
    }

    /// A grid that is flat along an axis still has one layer of cells.
    pub fn cell_grid(self) -> Self {
        Self(self.0.map(|nodes| if nodes > 1 { nodes - 1 } else { nodes }))
    }

    #[inline]
    pub fn index(self, [i, j, k]: [usize; 3]) -> u32 {
        let [across, along, _] = self.0;
        ((k * along + j) * across + i) as u32
    }

    #[inline]
    pub fn place(self, index: u32) -> [usize; 3] {
        let [across, along, _] = self.0;
        let index = index as usize;
        [index % across, index / across % along, index / across / along]
    }

    pub fn cell_count(self) -> usize {
        self.cell_grid().node_count()
    }

    /// Lists the cells. They are quadrilaterals if the grid is flat, lines if it is a row, and a point if it is one node.
    pub fn cell_list(self) -> CellList {
        /// The steps along each axis to a hexahedron's corners. The first four outline a quadrilateral.
        const STEPS: [[usize; 3]; 8] =
            [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]];

        let long_axes: Vec<_> = (0..3).filter(|&axis| self.0[axis] > 1).collect();
        let shape =
            [CellShape::Points, CellShape::Polyline, CellShape::Polygon, CellShape::Hexahedron][long_axes.len()];
        let offsets = STEPS.map(|steps| {
            let mut place = [0; 3];
            for (&axis, step) in long_axes.iter().zip(steps) {
                place[axis] = step;
            }
            self.index(place)
        });
        let mut list = CellList::default();
        for cell in 0..self.cell_count() as u32 {
            let first = self.index(self.cell_grid().place(cell));
            list.push(shape, &offsets.map(|offset| first + offset)[..1 << long_axes.len()]);
        }
        list
    }
}

impl Lattice {
    pub fn grid(&self) -> NodeGrid {
        NodeGrid(self.planes.each_ref().map(Vec::len))
    }

    pub fn node(&self, index: u32) -> DVec3 {
        let [i, j, k] = self.grid().place(index);
        self.to_file_space.transform_point3(DVec3::new(self.planes[0][i], self.planes[1][j], self.planes[2][k]))
    }

    pub fn boundary_triangles(&self) -> usize {
        let [x, y, z] = self.grid().cell_grid().0;
        4 * (x * y + y * z + z * x)
    }

    /// Returns whether the lattice is drawn as a whole box. A flat one, or one with ghosts, must list its cells first.
    pub fn is_solid_box(&self) -> bool {
        self.fields.ghosts.nodes.is_empty() && self.fields.ghosts.cells.is_empty() && !self.grid().0.contains(&1)
    }
}

impl Grid {
    pub fn node_count(&self) -> usize {
        match self {
            Self::Lattice(lattice) => lattice.grid().node_count(),
            Self::Cells(cells) => cells.nodes.len(),
        }
    }

    pub fn cell_count(&self) -> usize {
        match self {
            Self::Lattice(lattice) => lattice.grid().cell_count(),
            Self::Cells(cells) => cells.list.len(),
        }
    }

    pub fn node(&self, index: u32) -> DVec3 {
        match self {
            Self::Lattice(lattice) => lattice.node(index),
            Self::Cells(cells) => cells.nodes[index as usize],
        }
    }

    pub fn fields(&self) -> &GridFields {
        let (Self::Lattice(Lattice { fields, .. }) | Self::Cells(Cells { fields, .. })) = self;
        fields
    }

    pub fn fields_mut(&mut self) -> &mut GridFields {
        let (Self::Lattice(Lattice { fields, .. }) | Self::Cells(Cells { fields, .. })) = self;
        fields
    }

    /// Lists a lattice's nodes and cells one by one. The caller has checked that there are not too many.
    pub fn into_cells(self) -> Cells {
        match self {
            Self::Cells(cells) => cells,
            Self::Lattice(lattice) => {
                let nodes = (0..lattice.grid().node_count() as u32).map(|index| lattice.node(index)).collect();
                Cells { nodes, list: lattice.grid().cell_list(), fields: lattice.fields }
            }
        }
    }
}
