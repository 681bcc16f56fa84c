//! Replaces the grids of an asset (`Cells` and `Lattice` datasets) with the surfaces that are derived from them.

use std::collections::HashSet;
use std::sync::Arc;

use glam::DAffine3;

use super::placement::place_grid;
use crate::data::{Asset, Dataset, Element, FieldPiece, GridFields, Instance, ObjectId};
use crate::derive::{GridSurface, surfaces_of};
use crate::load::{Fault, Progress};
use crate::scene::Volume;

/// The grids that were taken out of an asset, and what has been derived from them in their own coordinates.
pub(super) struct Grids {
    /// The index of each grid's node, and the transform of its instance.
    sites: Vec<(usize, DAffine3)>,
    surfaces: Vec<GridSurface>,
}

impl Grids {
    pub fn take(asset: &mut Asset, warnings: &mut Vec<String>, progress: &Progress) -> Result<Self, Fault> {
        let mut sites = Vec::new();
        let mut grids = Vec::new();
        for (index, node) in asset.nodes.iter_mut().enumerate() {
            for instance in node.instances.extract_if(.., |instance| matches!(*instance.dataset, Dataset::Grid(_))) {
                let Dataset::Grid(grid) = Arc::unwrap_or_clone(instance.dataset) else { continue };
                let GridFields { on_nodes, on_cells, .. } = grid.fields();
                asset.active_field = asset.active_field.take().or(on_nodes.active.clone()).or(on_cells.active.clone());
                sites.push((index, instance.transform));
                grids.push(grid);
            }
        }
        if !grids.is_empty() {
            progress.begin("Finding the boundary");
        }
        Ok(Self { sites, surfaces: surfaces_of(grids, warnings, progress)? })
    }

    /// Returns the indices of the nodes that need a second object, for the cells of a volume that are not solid.
    pub fn divided_nodes(&self) -> HashSet<usize> {
        let divided = self.sites.iter().zip(&self.surfaces).filter(|(_, derived)| derived.has_second_object);
        divided.map(|(&(node, _), _)| node).collect()
    }

    /// Gives each surface to its grid's node, and adds the solid cells to `volumes`, in file space. `objects` and
    /// `to_world` have an entry for each node.
    pub fn put_back(self, asset: &mut Asset, objects: &[ObjectId], to_world: &[DAffine3], volumes: &mut Vec<Volume>) {
        for (&(node, transform), GridSurface { mut surface, volume, patches, .. }) in
            self.sites.iter().zip(self.surfaces)
        {
            if let Some(mut grid) = volume {
                // The scene takes all fields from surfaces, so the volume's arrays move there.
                let GridFields { on_nodes, on_cells, .. } = std::mem::take(grid.fields_mut());
                for (element, on) in
                    [(Element::Node(volumes.len()), on_nodes), (Element::Cell(volumes.len()), on_cells)]
                {
                    surface
                        .fields
                        .extend(on.arrays.into_iter().map(|array| FieldPiece { first: element.at(0), array }));
                }
                place_grid(&mut grid, to_world[node] * transform);
                let patches = patches.into_iter().map(|patch| objects[self.sites[patch].0]).collect();
                volumes.push(Volume { object: objects[node], patches, grid });
            }
            asset.nodes[node].instances.push(Instance { dataset: Dataset::Surface(surface).into(), transform });
        }
    }
}

#[cfg(test)]
mod tests {
    use glam::DVec3;

    use super::*;
    use crate::data::{CellList, CellShape, Cells, Grid};

    #[test]
    fn a_volume_follows_its_node_and_its_loose_cells_get_a_child() {
        let mut list = CellList::default();
        list.push(CellShape::Polyline, &[0, 1]);
        list.push(CellShape::Tetrahedron, &[0, 1, 2, 3]);
        let nodes = vec![DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z];
        let cells = Arc::new(Dataset::Grid(Grid::Cells(Cells { nodes, list, ..Cells::default() })));
        let mut asset = Asset::default();
        for (name, x) in [("near", 0.0), ("far", 5.0)] {
            let node = asset.add_node(name, None);
            asset.node_mut(node).transform = DAffine3::from_translation(DVec3::X * x);
            asset.attach(node, cells.clone());
        }

        let scene = crate::evaluate::evaluate(vec![asset], &Progress::default()).unwrap().draft.into_shape();
        let objects = Vec::from_iter(scene.objects.iter().map(|object| (object.name.as_str(), object.parent)));
        let child_of = |parent| ("surfaces and lines", Some(ObjectId(parent)));
        assert_eq!(objects, [("near", None), child_of(0), ("far", None), child_of(2)]);
        let Volume { object, grid, .. } = &scene.volumes[1];
        assert_eq!((*object, grid.cell_count(), grid.node(1)), (ObjectId(2), 1, DVec3::X * 6.0));
    }
}
