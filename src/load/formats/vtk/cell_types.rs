//! Translates VTK's cell types, which `vtkCellType.h` numbers, into cell shapes.

use std::borrow::Cow;

use glam::DVec3;

use crate::data::{CellList, CellShape, Numbers, polyhedron_faces};
use crate::load::error::Fault;
use crate::load::limits;

const EMPTY: u8 = 0;
pub(super) const POLY_VERTEX: u8 = 2;
pub(super) const POLY_LINE: u8 = 4;
pub(super) const TRIANGLE_STRIP: u8 = 6;
pub(super) const POLYGON: u8 = 7;
const PIXEL: u8 = 8;
const VOXEL: u8 = 11;
pub(super) const POLYHEDRON: u8 = 42;

/// The reason why a cell is left out, or is not drawn exactly.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Flaw {
    HighOrder,
    UnknownType,
    WrongPointCount,
    TooFewPoints,
    MissingPoint,
}

/// An unstructured grid or polygonal data, while its cells are being read.
pub(super) struct Unstructured {
    /// There are three coordinates for each point.
    pub points: Numbers,
    pub list: CellList,
    /// Each flaw comes with the number of its cell.
    pub flaws: Vec<(u32, Flaw)>,
    /// This buffer is reused for the nodes of each cell.
    listed: Vec<u32>,
}

impl Flaw {
    pub fn warning(self, cells: usize) -> String {
        let skipped = |reason| format!("skipped {cells} of its cells: {reason}");
        match self {
            Self::HighOrder => {
                format!("drew {cells} of its cells by their corners alone: they are Bézier, or above second order")
            }
            Self::UnknownType => skipped("their type is not one that hither draws"),
            Self::WrongPointCount => skipped("they have not as many points as their type has"),
            Self::TooFewPoints => skipped("they have too few points"),
            Self::MissingPoint => skipped("they use a point that is not there"),
        }
    }
}

impl Unstructured {
    pub fn new(points: Numbers) -> Self {
        Self { points, list: CellList::default(), flaws: Vec::new(), listed: Vec::new() }
    }

    /// Adds a cell. A polyhedron lists its faces as [`CellShape::Polyhedron`] does.
    pub fn push(&mut self, cell_type: u8, listed: impl IntoIterator<Item = u32>) -> Result<(), Fault> {
        self.listed.clear();
        self.listed.extend(listed);
        limits::CELLS.check(self.list.len() + 1)?;
        limits::FILE_BYTES.check(self.list.connectivity_len() + self.listed.len())?;

        let mut flaw = None;
        let (shape, nodes) = translate(cell_type, &self.listed, &self.points, &mut flaw).unwrap_or_else(|fatal| {
            flaw = Some(fatal);
            (CellShape::Empty, Cow::default())
        });
        self.flaws.extend(flaw.map(|flaw| (self.list.len() as u32, flaw)));
        self.list.push(shape, &nodes);
        Ok(())
    }
}

/// Turns a number in a file into the index of a point. A negative number or a NaN gives an index that is out of range.
pub(super) fn point_index(number: f64) -> u32 {
    if number >= 0.0 { number as u32 } else { u32::MAX }
}

pub(super) fn point_at(index: usize, coordinates: &Numbers) -> DVec3 {
    [0, 1, 2].map(|axis| coordinates.get(3 * index + axis)).into()
}

/// Returns a cell's shape, and its nodes in that shape's order. It sets `inexact` for a cell that is only approximated.
fn translate<'a>(
    cell_type: u8,
    nodes: &'a [u32],
    points: &Numbers,
    inexact: &mut Option<Flaw>,
) -> Result<(CellShape, Cow<'a, [u32]>), Flaw> {
    use CellShape::{Hexahedron, Polygon, Polyhedron, Polyline, Pyramid, Tetrahedron, Wedge};

    let point_count = points.len() / 3;
    let all_exist = |nodes: &[u32]| nodes.iter().all(|&node| (node as usize) < point_count);
    if !(if cell_type == POLYHEDRON { polyhedron_faces(nodes).all(all_exist) } else { all_exist(nodes) }) {
        return Err(Flaw::MissingPoint);
    }
    let same = Cow::Borrowed(nodes);
    let reordered = |order: &[usize]| order.iter().map(|&i| nodes[i]).collect();
    let mut first = |corners: usize| {
        *inexact = (nodes.len() > corners).then_some(Flaw::HighOrder);
        nodes.get(..corners).map(Cow::Borrowed).ok_or(Flaw::TooFewPoints)
    };
    // Types 21 to 37 are quadratic or cubic, 68 to 73 are Lagrange cells, and 75 to 80 are Bézier cells.
    Ok(match (cell_type, nodes.len()) {
        (EMPTY, _) | (_, 0) => (CellShape::Empty, Cow::default()),
        (1 | POLY_VERTEX, _) => (CellShape::Points, same),
        (3 | POLY_LINE, 2..) => (Polyline, same),
        // A curve lists its two ends first.
        (21 | 35 | 68, 2..) => (Polyline, [&nodes[..1], &nodes[2..], &nodes[1..2]].concat().into()),
        (75, _) => (Polyline, first(2)?),

        (5, 3) | (9, 4) | (POLYGON, 3..) => (Polygon, same),
        (TRIANGLE_STRIP, 3..) => (CellShape::TriangleStrip, same),
        (PIXEL, 4) => (Polygon, reordered(&[0, 1, 3, 2])),
        (22 | 69, 6) | (34 | 69, 7) | (23, 8) | (28 | 70, 9) | (36, 6..) => (CellShape::QuadraticPolygon, same),
        (30, 6) => (Polygon, reordered(&[0, 4, 1, 2, 5, 3])),
        (69 | 76, _) => (Polygon, first(3)?),
        (70 | 77, _) => (Polygon, first(4)?),

        (10, 4) | (24 | 71, 10) => (Tetrahedron, same),
        (14, 5) | (27, 13) | (37, 19) => (Pyramid, same),
        (13, 6) | (31, 12) | (26, 15) | (32 | 73, 18) => (Wedge, same),
        (12, 8) | (25, 20) | (33, 24) | (29, 27) => (Hexahedron, same),
        (72, 27) => (Hexahedron, lagrange_hexahedron(nodes, points).into()),
        (VOXEL, 8) => (Hexahedron, reordered(&[0, 1, 3, 2, 4, 5, 7, 6])),
        (15, 10) | (16, 12) => (Polyhedron, prism(nodes).into()),
        (POLYHEDRON, _) => (Polyhedron, same),
        (71 | 78, _) => (Tetrahedron, first(4)?),
        (73 | 80, _) => (Wedge, first(6)?),
        (72 | 79, _) => (Hexahedron, first(8)?),

        (..=37, _) => return Err(Flaw::WrongPointCount),
        _ => return Err(Flaw::UnknownType),
    })
}

/// Puts two midpoints in today's order. Files before version 2.1 have them swapped, and many writers still do.
fn lagrange_hexahedron(nodes: &[u32], points: &Numbers) -> Vec<u32> {
    let point = |i: usize| point_at(nodes[i] as usize, points);
    let middle = point(2).midpoint(point(6));
    let mut nodes = nodes.to_vec();
    if point(19).distance(middle) < point(18).distance(middle) {
        nodes.swap(18, 19);
    }
    nodes
}

/// Lists the faces of a pentagonal or hexagonal prism, as a polyhedron.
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
