//! What there is to draw of a dataset: the boundary of its solid cells, and its other cells.

use std::collections::BTreeMap;

use glam::DVec3;

use super::cell_types::{Cell, CellList, Complaint};
use super::dataset::{Attributes, Dataset, Geometry};
use super::ghosts::Ghosts;
use crate::load::error::Fault;
use crate::load::limits;
use crate::load::source::Source;
use crate::scene::{Boundary, Cells, Facet, VolumeMesh};

pub(super) struct Shape {
    pub mesh: VolumeMesh,
    /// None if it has no solid cells.
    pub boundary: Option<Boundary>,
    pub sorted: Sorted,
    pub ghosts: Ghosts,
    pub point_data: Attributes,
    pub cell_data: Attributes,
}

/// A dataset's cells, by what they are drawn as. Each comes with its number.
#[derive(Default)]
pub(super) struct Sorted {
    solids: Cells,
    pub solid_numbers: Vec<u32>,
    pub faces: Vec<Facet>,
    pub lines: Vec<(u32, Vec<u32>)>,
    pub points: Vec<(u32, u32)>,
}

impl Shape {
    pub fn of(dataset: Dataset, source: &mut Source) -> Result<Self, Fault> {
        source.progress.begin("Finding the boundary");
        let Dataset { geometry, mut point_data, mut cell_data } = dataset;
        let ghosts = Ghosts::take(&mut point_data, &mut cell_data);
        let (mesh, sorted) = match geometry {
            Geometry::Lattice(lattice) if ghosts.hide_nothing() && !lattice.grid().0.contains(&1) => {
                limits::PRIMITIVES.check(lattice.boundary_triangles())?;
                (VolumeMesh::Lattice(lattice), Sorted::default())
            }
            geometry => {
                let (nodes, cells) = geometry.into_listed()?;
                let mut sorted = Sorted::of(&cells, &nodes, &ghosts, source);
                (VolumeMesh::Unstructured { nodes, cells: std::mem::take(&mut sorted.solids) }, sorted)
            }
        };
        let has_solids = matches!(mesh, VolumeMesh::Lattice(_)) || !sorted.solid_numbers.is_empty();
        let boundary = has_solids.then(|| Boundary::of(&mesh));
        if boundary.as_ref().is_some_and(|boundary| boundary.has_walls) {
            source.warn("some cells touch with faces that do not fit each other; the area includes those faces");
        }
        Ok(Self { mesh, boundary, sorted, ghosts, point_data, cell_data })
    }
}

impl Sorted {
    /// The number in the dataset of one of its solid cells. A lattice has no others, and lists none.
    pub fn number_of_solid(&self, solid: u32) -> u32 {
        self.solid_numbers.get(solid as usize).copied().unwrap_or(solid)
    }

    /// Without any cells, the points are a cloud.
    fn of(cells: &CellList, points: &[DVec3], ghosts: &Ghosts, source: &mut Source) -> Self {
        let mut sorted = Self::default();
        let mut complaints: BTreeMap<Complaint, usize> = BTreeMap::new();
        for cell in (0..cells.len()).filter(|&cell| !ghosts.hide(cell, cells)) {
            let mut complain = |complaint| *complaints.entry(complaint).or_default() += 1;
            match cells.get(cell, points, &mut complain) {
                Ok(drawn) => sorted.add(cell as u32, drawn),
                Err(complaint) => complain(complaint),
            }
        }
        for (complaint, count) in complaints {
            source.warn(complaint.replacen("cells", &format!("{count} of its cells"), 1));
        }
        if cells.len() == 0 {
            sorted.points.extend((0..points.len() as u32).map(|point| (0, point)));
        }
        sorted
    }

    fn add(&mut self, number: u32, cell: Cell) {
        match cell {
            Cell::Nothing => {}
            Cell::Points(nodes) => self.points.extend(nodes.iter().map(|&node| (number, node))),
            Cell::Line(nodes) => self.lines.push((number, nodes)),
            Cell::Polygon(polygon) => {
                polygon.visit_pieces(|piece| self.faces.push(Facet { cell: number, nodes: piece.into() }))
            }
            Cell::Strip(nodes) => {
                // Every other triangle of a strip is wound the other way.
                for (place, triangle) in nodes.windows(3).enumerate() {
                    let order = if place.is_multiple_of(2) { [0, 1, 2] } else { [1, 0, 2] };
                    self.faces.push(Facet { cell: number, nodes: order.into_iter().map(|i| triangle[i]).collect() });
                }
            }
            Cell::Solid(shape, nodes) => {
                self.solids.push(shape, &nodes);
                self.solid_numbers.push(number);
            }
        }
    }
}
