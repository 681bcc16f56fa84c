//! VTK's cells, and what each of their types is drawn as.

use glam::DVec3;

use crate::load::error::Fault;
use crate::load::limits;
use crate::scene::{CellShape, CurvedPolygon, NodeGrid};

pub(super) const EMPTY: u8 = 0;
pub(super) const POLY_VERTEX: u8 = 2;
pub(super) const POLY_LINE: u8 = 4;
pub(super) const TRIANGLE_STRIP: u8 = 6;
pub(super) const POLYGON: u8 = 7;
pub(super) const POLYHEDRON: u8 = 42;
const PIXEL: u8 = 8;
const VOXEL: u8 = 11;
/// No type of VTK's. It marks a cell that names a point which is not there.
const BROKEN: u8 = u8::MAX;

/// A polyhedron lists its faces: the number of corners of each, and then those.
#[derive(Default)]
pub(super) struct CellList {
    types: Vec<u8>,
    ends: Vec<usize>,
    nodes: Vec<u32>,
}

pub(super) enum Cell<'a> {
    Nothing,
    Points(&'a [u32]),
    Line(Vec<u32>),
    Polygon(CurvedPolygon),
    Strip(&'a [u32]),
    Solid(CellShape, std::borrow::Cow<'a, [u32]>),
}

/// Why a cell is left out, or is not drawn exactly.
pub(super) type Complaint = &'static str;

pub(super) const STRAIGHTENED: Complaint = "drew cells by their corners alone: they are Bézier, or above second order";

impl CellList {
    pub fn len(&self) -> usize {
        self.types.len()
    }

    pub fn push(&mut self, cell_type: u8, nodes: impl IntoIterator<Item = u32>) -> Result<(), Fault> {
        self.types.push(cell_type);
        self.nodes.extend(nodes);
        self.ends.push(self.nodes.len());
        limits::FILE_BYTES.check(self.nodes.len())?;
        Ok(limits::CELLS.check(self.len())?)
    }

    /// A number that is no index names no point.
    pub fn index(number: f64) -> u32 {
        if number >= 0.0 { number as u32 } else { u32::MAX }
    }

    pub fn append(&mut self, other: &Self, first_point: u32) -> Result<(), Fault> {
        for cell in 0..other.len() {
            let cell_type = other.types[cell];
            let listed = other.nodes_of(cell);
            let moved = listed.iter().zip(are_nodes(cell_type, listed));
            self.push(
                cell_type,
                moved.map(|(&node, is_node)| if is_node { node.saturating_add(first_point) } else { node }),
            )?;
        }
        Ok(())
    }

    /// The cells that use one keep their numbers.
    pub fn drop_nodes_beyond(&mut self, points: usize) {
        for cell in 0..self.len() {
            if self.points_of(cell).any(|point| point as usize >= points) {
                self.types[cell] = BROKEN;
            }
        }
    }

    pub fn points_of(&self, cell: usize) -> impl Iterator<Item = u32> {
        let listed = self.nodes_of(cell);
        listed.iter().zip(are_nodes(self.types[cell], listed)).filter(|&(_, is_node)| is_node).map(|(&node, _)| node)
    }

    fn nodes_of(&self, cell: usize) -> &[u32] {
        &self.nodes[if cell == 0 { 0 } else { self.ends[cell - 1] }..self.ends[cell]]
    }

    /// `complain` hears of one that is drawn, but not exactly.
    pub fn get(
        &self,
        cell: usize,
        points: &[DVec3],
        mut complain: impl FnMut(Complaint),
    ) -> Result<Cell<'_>, Complaint> {
        let nodes = self.nodes_of(cell);
        let count = nodes.len();
        let solid = |shape: CellShape| Cell::Solid(shape, nodes.into());
        let mut straightened = |corners: usize| {
            if count > corners {
                complain(STRAIGHTENED);
            }
            nodes.get(..corners).ok_or("skipped cells: they have too few points")
        };
        Ok(match (self.types[cell], count) {
            (EMPTY, _) | (_, 0) => Cell::Nothing,
            (1 | POLY_VERTEX, _) => Cell::Points(nodes),
            (3 | POLY_LINE, 2..) => Cell::Line(nodes.to_vec()),
            // The ends come first.
            (21 | 35 | 68, 2..) => Cell::Line([&nodes[..1], &nodes[2..], &nodes[1..2]].concat()),
            (75, _) => Cell::Line(straightened(2)?.to_vec()),

            (5, 3) | (9, 4) | (POLYGON, 3..) => Cell::Polygon(CurvedPolygon::linear(nodes)),
            (TRIANGLE_STRIP, 3..) => Cell::Strip(nodes),
            (PIXEL, 4) => Cell::Polygon(CurvedPolygon::linear(&[0, 1, 3, 2].map(|i| nodes[i]))),
            (22 | 69, 6) | (34 | 69, 7) | (23, 8) | (28 | 70, 9) | (36, 6..) => Cell::Polygon(quadratic(nodes)),
            (30, 6) => Cell::Polygon(CurvedPolygon::linear(&[0, 4, 1, 2, 5, 3].map(|i| nodes[i]))),
            (69 | 76, _) => Cell::Polygon(CurvedPolygon::linear(straightened(3)?)),
            (70 | 77, _) => Cell::Polygon(CurvedPolygon::linear(straightened(4)?)),

            (10, 4) | (24 | 71, 10) => solid(CellShape::Tetrahedron),
            (14, 5) | (27, 13) | (37, 19) => solid(CellShape::Pyramid),
            (13, 6) | (31, 12) | (26, 15) | (32 | 73, 18) => solid(CellShape::Wedge),
            (12, 8) | (25, 20) | (33, 24) | (29, 27) => solid(CellShape::Hexahedron),
            (72, 27) => Cell::Solid(CellShape::Hexahedron, lagrange_hexahedron(nodes, points).into()),
            (VOXEL, 8) => {
                Cell::Solid(CellShape::Hexahedron, [0, 1, 3, 2, 4, 5, 7, 6].map(|i| nodes[i]).to_vec().into())
            }
            (15, 10) | (16, 12) => Cell::Solid(CellShape::Polyhedron, prism(nodes).into()),
            (POLYHEDRON, _) => solid(CellShape::Polyhedron),
            (71 | 78, _) => Cell::Solid(CellShape::Tetrahedron, straightened(4)?.into()),
            (73 | 80, _) => Cell::Solid(CellShape::Wedge, straightened(6)?.into()),
            (72 | 79, _) => Cell::Solid(CellShape::Hexahedron, straightened(8)?.into()),

            (BROKEN, _) => return Err("skipped cells: they use a point that is not there"),
            (..=37, _) => return Err("skipped cells: they have not as many points as their type has"),
            _ => return Err("skipped cells: their type is not one that hither draws"),
        })
    }
}

/// For each number that a cell lists, whether it is a node and not a count.
fn are_nodes(cell_type: u8, listed: &[u32]) -> impl Iterator<Item = bool> {
    let mut next_count = if cell_type == POLYHEDRON { 0 } else { usize::MAX };
    listed.iter().enumerate().map(move |(place, &number)| {
        let is_count = place == next_count;
        if is_count {
            next_count += 1 + number as usize;
        }
        !is_count
    })
}

/// The corners, then as many midpoints, and then perhaps a centre.
fn quadratic(nodes: &[u32]) -> CurvedPolygon {
    let (corners, others) = nodes.split_at(nodes.len() / 2);
    let midpoints = others[..corners.len()].iter().copied().map(Some).collect();
    CurvedPolygon { corners: corners.into(), midpoints, centre: others.get(corners.len()).copied() }
}

/// Files before version 2.1 have two of its midpoints the other way round, and many writers still do.
fn lagrange_hexahedron(nodes: &[u32], points: &[DVec3]) -> Vec<u32> {
    let point = |i: usize| points[nodes[i] as usize];
    let middle = point(2).midpoint(point(6));
    let mut nodes = nodes.to_vec();
    if point(19).distance(middle) < point(18).distance(middle) {
        nodes.swap(18, 19);
    }
    nodes
}

/// As a polyhedron.
fn prism(nodes: &[u32]) -> Vec<u32> {
    let sides = nodes.len() / 2;
    let (bottom, top) = nodes.split_at(sides);
    let mut faces = vec![sides as u32];
    faces.extend(bottom.iter().rev());
    faces.push(sides as u32);
    faces.extend(top);
    for (from, to) in (0..sides).map(|from| (from, (from + 1) % sides)) {
        faces.extend([4, bottom[from], bottom[to], top[to], top[from]]);
    }
    faces
}

/// Those of a structured grid, which may be flat, a line or a single point.
pub(super) fn of_grid(grid: NodeGrid) -> Result<CellList, Fault> {
    let long_axes: Vec<_> = (0..3).filter(|&axis| grid.0[axis] > 1).collect();
    let cell_type = [POLY_VERTEX, POLY_LINE, PIXEL, VOXEL][long_axes.len()];
    let cell_grid = grid.cell_grid();
    limits::CELLS.check(cell_grid.node_count())?;
    let mut cells = CellList::default();
    for cell in 0..cell_grid.node_count() as u32 {
        let corner = |bits: usize| {
            let mut place = cell_grid.place(cell);
            for (bit, &axis) in long_axes.iter().enumerate() {
                place[axis] += bits >> bit & 1;
            }
            grid.index(place)
        };
        cells.push(cell_type, (0..1 << long_axes.len()).map(corner))?;
    }
    Ok(cells)
}
