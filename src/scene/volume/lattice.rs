//! A volume whose nodes lie in rows and planes, so that none of them or of its cells has to be listed.

use glam::{DAffine3, DVec3};

/// How many nodes there are along each axis. They are numbered with the first axis fastest, and so are the cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct NodeGrid(pub [usize; 3]);

#[derive(Clone, Debug)]
pub(crate) struct Lattice {
    /// Where its planes lie along each of its axes, rising or falling.
    pub planes: [Vec<f64>; 3],
    pub to_file_space: DAffine3,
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

    /// It must have two planes or more along each axis.
    pub(super) fn visit_boundary(&self, mut visit: impl FnMut(u32, &[u32])) {
        let nodes = self.grid();
        let cells = nodes.cell_grid();
        let directions: f64 = self.planes.iter().map(|planes| (planes[1] - planes[0]).signum()).product();
        let is_mirrored = directions * self.to_file_space.matrix3.determinant() < 0.0;
        for axis in 0..3 {
            let [rows, columns] = [1, 2].map(|step| cells.0[(axis + step) % 3]);
            for plane in [0, nodes.0[axis] - 1] {
                let place = |plane, row, column| {
                    let mut place = [plane, row, column];
                    place.rotate_right(axis);
                    place
                };
                for (row, column) in (0..columns).flat_map(|column| (0..rows).map(move |row| (row, column))) {
                    let steps = [[0, 0], [1, 0], [1, 1], [0, 1]];
                    let mut quad = steps.map(|[down, across]| nodes.index(place(plane, row + down, column + across)));
                    if (plane == 0) != is_mirrored {
                        quad.reverse();
                    }
                    visit(cells.index(place(plane.saturating_sub(1), row, column)), &quad);
                }
            }
        }
    }

    /// The cell that holds `beside`, or the nearest, and the trilinear weights of its nodes at `point`. Both are in the
    /// lattice's own space.
    pub(super) fn locate(&self, point: DVec3, beside: DVec3) -> (u32, [(u32, f64); 8]) {
        let mut first = [0; 3];
        let mut fractions = [0.0; 3];
        for (axis, planes) in self.planes.iter().enumerate() {
            let coordinate = point[axis];
            let rises = planes[0] < planes[1];
            let after = planes.partition_point(|&plane| (plane <= beside[axis]) == rises).clamp(1, planes.len() - 1);
            first[axis] = after - 1;
            fractions[axis] = ((coordinate - planes[after - 1]) / (planes[after] - planes[after - 1])).clamp(0.0, 1.0);
        }
        let corner = |bits: usize| {
            let steps = [0, 1, 2].map(|axis| bits >> axis & 1);
            let weight = |axis: usize| if steps[axis] == 1 { fractions[axis] } else { 1.0 - fractions[axis] };
            (self.grid().index([0, 1, 2].map(|axis| first[axis] + steps[axis])), weight(0) * weight(1) * weight(2))
        };
        (self.grid().cell_grid().index(first), std::array::from_fn(corner))
    }
}
