//! Replaces the grids of an asset (`Cells` and `Lattice` datasets) with the surfaces that are derived from them.

use std::sync::Arc;

use glam::DAffine3;

use super::placement::place_grid;
use crate::data::{Asset, Dataset, Element, FieldPiece, Grid, GridFields, Instance, Node, ObjectId, Surface};
use crate::derive::{GridSurface, LaidPatch, SurfaceLimits, extract_facets, lay_patches, to_surface};
use crate::load::{Fault, Progress, limits};
use crate::scene::Volume;

const SURFACE_LIMITS: SurfaceLimits =
    SurfaceLimits { face_corners: limits::FACE_CORNERS.most, primitives: limits::PRIMITIVES.most };

/// Says where an instance of a grid was in its asset.
struct Site {
    node: ObjectId,
    transform: DAffine3,
}

/// Returns the asset's volumes, each in the coordinates of its node. Their fields are added to their surfaces, and
/// number them from `first_volume`. Patches are matched in the grids' own coordinates.
pub(super) fn derive_surfaces(
    asset: &mut Asset,
    first_volume: usize,
    warnings: &mut Vec<String>,
    progress: &Progress,
) -> Result<Vec<Volume>, Fault> {
    let (sites, grids) = take_grids(asset);
    if grids.is_empty() {
        return Ok(Vec::new());
    }
    progress.begin("Finding the boundary");
    let mut all_facets = Vec::new();
    for grid in grids {
        progress.check_wanted()?;
        check_size(&grid)?;
        let GridFields { on_nodes, on_cells, .. } = grid.fields();
        asset.active_field = asset.active_field.take().or(on_nodes.active.clone()).or(on_cells.active.clone());
        all_facets.push(extract_facets(grid));
    }
    if all_facets.iter().any(|facets| facets.has_inner_faces()) {
        warnings.push("some cells touch with faces that do not fit each other; the area includes those faces".into());
    }
    let mut patches_of = vec![Vec::new(); sites.len()];
    for LaidPatch { patch, volume } in lay_patches(&mut all_facets) {
        patches_of[volume].push(sites[patch].node);
    }

    let mut volumes = Vec::new();
    let mut needs_child = vec![false; asset.nodes.len()];
    let mut primitives = 0;
    let mut all_skipped = 0;
    for ((facets, Site { node, transform }), patches) in all_facets.into_iter().zip(sites).zip(patches_of) {
        progress.check_wanted()?;
        let GridSurface { mut surface, has_second_object, volume, skipped } = to_surface(facets, SURFACE_LIMITS);
        primitives += surface.primitive_count();
        limits::PRIMITIVES.check(primitives)?;
        all_skipped += skipped;
        needs_child[node.index()] |= has_second_object;
        if let Some(mut grid) = volume {
            move_fields(grid.fields_mut(), first_volume + volumes.len(), &mut surface);
            place_grid(&mut grid, transform);
            volumes.push(Volume { object: node, patches, grid });
        }
        asset.node_mut(node).instances.push(Instance { dataset: Dataset::Surface(surface).into(), transform });
    }
    if all_skipped > 0 {
        warnings.push(format!("skipped {all_skipped} faces, lines or points whose vertices are unusable"));
    }

    let new_ids = insert_children(asset, &needs_child);
    for Volume { object, patches, .. } in &mut volumes {
        for id in patches.iter_mut().chain([object]) {
            *id = new_ids[id.index()];
        }
    }
    Ok(volumes)
}

fn take_grids(asset: &mut Asset) -> (Vec<Site>, Vec<Grid>) {
    let is_grid = |instance: &mut Instance| matches!(*instance.dataset, Dataset::Cells(_) | Dataset::Lattice(_));
    let mut sites = Vec::new();
    let mut grids = Vec::new();
    for (node, id) in asset.nodes.iter_mut().zip(0..) {
        for Instance { dataset, transform } in node.instances.extract_if(.., is_grid) {
            grids.push(match Arc::unwrap_or_clone(dataset) {
                Dataset::Cells(cells) => Grid::Cells(cells),
                Dataset::Lattice(lattice) => Grid::Lattice(lattice),
                _ => continue,
            });
            sites.push(Site { node: ObjectId(id), transform });
        }
    }
    (sites, grids)
}

/// A lattice takes almost no memory until its boundary or its cells are listed, so their number is checked first.
fn check_size(grid: &Grid) -> Result<(), Fault> {
    match grid {
        Grid::Lattice(lattice) if lattice.is_solid_box() => limits::PRIMITIVES.check(lattice.boundary_triangles())?,
        _ => limits::CELLS.check(grid.cell_count())?,
    }
    Ok(())
}

/// Moves the arrays of the volume with this index to its surface, from which the scene takes all fields.
fn move_fields(fields: &mut GridFields, volume: usize, surface: &mut Surface) {
    let GridFields { on_nodes, on_cells, .. } = std::mem::take(fields);
    for (element, attributes) in [(Element::Node(volume), on_nodes), (Element::Cell(volume), on_cells)] {
        surface.fields.extend(attributes.arrays.into_iter().map(|array| FieldPiece { first: element.at(0), array }));
    }
}

/// Inserts a child directly after each marked node, for the second object of its surface. Returns each node's new id.
/// Only parents are renumbered, since no file has both grids and skins.
fn insert_children(asset: &mut Asset, needs_child: &[bool]) -> Vec<ObjectId> {
    let mut new_ids: Vec<ObjectId> = Vec::new();
    for (node, &needs_child) in std::mem::take(&mut asset.nodes).into_iter().zip(needs_child) {
        let id = ObjectId(asset.nodes.len() as u32);
        asset.nodes.push(Node { parent: node.parent.map(|parent| new_ids[parent.index()]), ..node });
        new_ids.push(id);
        if needs_child {
            asset.add_node("surfaces and lines", Some(id));
        }
    }
    new_ids
}

#[cfg(test)]
mod tests {
    use glam::DVec3;

    use super::*;
    use crate::data::{CellList, CellShape, Cells};

    #[test]
    fn a_volume_follows_its_node_and_its_loose_cells_get_a_child() {
        let mut list = CellList::default();
        list.push(CellShape::Polyline, &[0, 1]);
        list.push(CellShape::Tetrahedron, &[0, 1, 2, 3]);
        let nodes = vec![DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z];
        let cells = Arc::new(Dataset::Cells(Cells { nodes, list, ..Cells::default() }));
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
