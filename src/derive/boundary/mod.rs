//! Extracts the boundary of a volume mesh: the parts of its cells' faces that no other cell lies against.
//!
//! Most faces are shared by two cells, and the `unshared` ones are the boundary. But in a non-conforming mesh a coarse
//! cell meets finer ones, whose corners are *hanging nodes* on its faces. Such `interfaces` are found in the `skin` of
//! unshared faces, and only their uncovered `remainder` is kept. That leaves T-junction cracks, which a `chain` of
//! edges closes. A solver's `patches` replace parts of the boundary in the same way.

mod chain;
mod interfaces;
mod patches;
mod remainder;
mod skin;
#[cfg(all(test, feature = "cli"))]
pub(super) mod tests;
mod unshared;

use glam::DVec3;
pub(super) use patches::{Footprint, Patch};
pub(super) use unshared::are_consistently_wound;

use self::chain::{Chain, Splits};
use self::interfaces::{Owners, find_interfaces};
use self::remainder::remainder;
use self::skin::{Precision, Skin};
use super::faces::{Facet, FacetNodes};
use crate::data::{CellList, Cells, Grid, Lattice};

#[derive(Debug, Default)]
pub(super) struct Boundary {
    /// Each facet is wound anticlockwise, seen from outside.
    pub facets: Vec<Facet>,
    /// This is true if some cells touch with faces that do not fit each other, so that those faces remain inside the
    /// volume.
    pub has_inner_faces: bool,
    hanging_nodes: Splits,
}

impl Boundary {
    pub fn of(grid: &Grid) -> Self {
        match grid {
            Grid::Lattice(lattice) => Self { facets: outer_quadrilaterals(lattice), ..Self::default() },
            Grid::Cells(Cells { nodes, list: cells, .. }) => {
                Self::without_inner_faces(unshared::facets(nodes, cells), nodes, cells)
            }
        }
    }

    /// Inserts the hanging nodes into the edges of a cell's face, as was done for the boundary's own facets.
    pub fn with_hanging_nodes(&self, mut nodes: FacetNodes) -> FacetNodes {
        self.hanging_nodes.apply_to(&mut nodes, |node| node);
        nodes
    }

    fn without_inner_faces(mut facets: Vec<Facet>, nodes: &[DVec3], cells: &CellList) -> Self {
        let skin = Skin::new(&facets, nodes, Precision::of(nodes));
        let mut is_inside = vec![false; facets.len()];
        let mut remainders = Vec::new();
        let mut cracks = Chain::default();
        let mut has_inner_faces = false;
        for interface in find_interfaces(&skin, Owners::CellList(cells)) {
            let Some(left) = remainder(&interface, &skin) else {
                has_inner_faces = true;
                continue;
            };
            for &facet in &interface {
                is_inside[facet] = true;
                cracks.add(&skin.outline(facet));
            }
            for facet in left {
                cracks.subtract(&facet.nodes);
                remainders.push(facet);
            }
        }
        let Some(hanging_nodes) = cracks.zip(nodes) else {
            return Self { facets, has_inner_faces: true, ..Self::default() };
        };

        // A facet keeps its own node where it can, since two coincident nodes may have different values.
        let places = skin.places;
        let place_of = |node: u32| places[node as usize];
        let snapped =
            |node: u32| if nodes[node as usize] == nodes[place_of(node) as usize] { node } else { place_of(node) };
        let mut is_inside = is_inside.into_iter();
        facets.retain(|_| is_inside.next() == Some(false));
        facets.extend(remainders);
        for facet in &mut facets {
            hanging_nodes.apply_to(&mut facet.nodes, place_of);
            for node in &mut facet.nodes {
                *node = snapped(*node);
            }
        }
        Self { facets, has_inner_faces, hanging_nodes }
    }
}

/// The lattice must have at least two planes along each axis.
fn outer_quadrilaterals(lattice: &Lattice) -> Vec<Facet> {
    let nodes = lattice.grid();
    let cells = nodes.cell_grid();
    let directions: f64 = lattice.planes.iter().map(|planes| (planes[1] - planes[0]).signum()).product();
    let is_mirrored = directions * lattice.to_file_space.matrix3.determinant() < 0.0;
    let mut facets = Vec::new();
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
                facets
                    .push(Facet { cell: cells.index(place(plane.saturating_sub(1), row, column)), nodes: quad.into() });
            }
        }
    }
    facets
}
