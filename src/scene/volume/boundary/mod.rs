//! The boundary of a volume: the parts of its cells' faces that no other cell lies against.
//!
//! Most faces are shared whole by two cells, and the `unshared` ones are the boundary. But where a coarse cell meets
//! finer ones, their faces differ, and some of the fine cells' corners are *hanging nodes* of the coarse one. Such
//! `interfaces` are found in the `skin` of the unshared faces, and only their `remainder` is kept. A `chain` of their
//! edges then closes the cracks that this leaves. A solver's `patches` replace parts of the boundary in the same way.

mod chain;
mod interfaces;
mod patches;
mod remainder;
mod skin;
#[cfg(all(test, feature = "cli"))]
mod tests;
mod unshared;

use glam::DVec3;
pub(crate) use patches::{Footprint, Patch};
pub(super) use unshared::{faces_of, turn_alike};

use self::chain::{Chain, Splits};
use self::interfaces::{Owners, find_interfaces};
use self::remainder::remainder;
use self::skin::{Precision, Skin};
use super::cells::Cells;
use super::mesh::VolumeMesh;
use super::polygon::{Facet, FacetNodes};

#[derive(Debug, Default)]
pub(crate) struct Boundary {
    /// Their nodes run anticlockwise from outside.
    pub facets: Vec<Facet>,
    /// Whether some cells lie against each other in a way that leaves their faces inside the volume.
    pub has_walls: bool,
    hanging_nodes: Splits,
}

impl Boundary {
    pub fn of(mesh: &VolumeMesh) -> Self {
        match mesh {
            VolumeMesh::Lattice(lattice) => {
                let mut facets = Vec::new();
                lattice.visit_boundary(|cell, nodes| facets.push(Facet { cell, nodes: nodes.into() }));
                Self { facets, ..Self::default() }
            }
            VolumeMesh::Unstructured { nodes, cells } => {
                Self::without_walls(unshared::facets(nodes, cells), nodes, cells)
            }
        }
    }

    /// A cell's face as the boundary has it, with the nodes that hang on its edges.
    pub fn with_hanging_nodes(&self, mut nodes: FacetNodes) -> FacetNodes {
        self.hanging_nodes.apply_to(&mut nodes, |node| node);
        nodes
    }

    fn without_walls(mut facets: Vec<Facet>, nodes: &[DVec3], cells: &Cells) -> Self {
        let skin = Skin::new(&facets, nodes, Precision::of(nodes));
        let mut is_inside = vec![false; facets.len()];
        let mut remainders = Vec::new();
        let mut cracks = Chain::default();
        let mut has_walls = false;
        for interface in find_interfaces(&skin, Owners::Cells(cells)) {
            let Some(left) = remainder(&interface, &skin) else {
                has_walls = true;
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
        let Some(hanging_nodes) = cracks.zip(nodes) else { return Self { facets, has_walls: true, ..Self::default() } };

        // A facet keeps a node of its own if it can, since two nodes at one place may have different values.
        let places = skin.into_places();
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
        Self { facets, has_walls, hanging_nodes }
    }
}
