//! Lays the blocks that are surfaces on the boundaries of those that are volumes, wherever they fit.

use glam::DVec3;

use super::dataset::Attributes;
use super::shape::Shape;
use crate::geometry::Aabb;
use crate::scene::{Array, Facet, Footprint, Patch, VolumeMesh};

/// Two blocks, by index.
pub(super) struct Laid {
    pub patch: usize,
    pub volume: usize,
}

/// A block without solid cells.
struct Surface<'a> {
    index: usize,
    shape: &'a mut Shape,
    bounds: Aabb,
    /// Its faces that lie on a volume. They are kept out of its shape until every volume has been tried.
    laid: Vec<Facet>,
}

pub(super) fn lay(shapes: &mut [Option<Shape>]) -> Vec<Laid> {
    let all = shapes.iter_mut().enumerate().filter_map(|(index, shape)| Some((index, shape.as_mut()?)));
    let (volumes, others): (Vec<_>, Vec<_>) = all.partition(|(_, shape)| shape.boundary.is_some());
    if volumes.is_empty() || others.is_empty() {
        return Vec::new();
    }
    let mut surfaces = Vec::new();
    for (index, shape) in others {
        let bounds = bounds_of(&shape.sorted.faces, &shape.mesh);
        surfaces.push(Surface { index, shape, bounds, laid: Vec::new() });
    }

    let mut laid = Vec::new();
    for (index, volume) in volumes {
        let Some(boundary) = &mut volume.boundary else { continue };
        let bounds = bounds_of(&boundary.facets, &volume.mesh);
        let is_near =
            |surface: &&mut Surface| surface.bounds.overlaps(bounds) && !surface.shape.sorted.faces.is_empty();
        let mut near: Vec<_> = surfaces.iter_mut().filter(is_near).collect();
        let mut patches: Vec<_> = near.iter_mut().filter_map(|surface| surface.as_patch()).collect();
        if patches.is_empty() {
            continue;
        }
        let footprints = boundary.give_way_to(&mut patches, &volume.mesh);
        for (surface, footprint) in near.into_iter().zip(footprints).filter(|(_, it)| !it.facets.is_empty()) {
            laid.push(Laid { patch: surface.index, volume: index });
            surface.take(footprint, volume);
        }
    }
    for Surface { shape, laid, .. } in surfaces {
        shape.sorted.faces.splice(..0, laid);
    }
    laid
}

fn bounds_of(facets: &[Facet], mesh: &VolumeMesh) -> Aabb {
    let corners = facets.iter().flat_map(|facet| &facet.nodes).map(|&node| mesh.node(node));
    Aabb::around(corners.map(DVec3::as_vec3)).grown_by_rounding()
}

impl Surface<'_> {
    /// A lattice is always a volume, so this is never None.
    fn as_patch(&mut self) -> Option<Patch<'_>> {
        let VolumeMesh::Unstructured { nodes, .. } = &mut self.shape.mesh else { return None };
        Some(Patch { nodes, facets: &mut self.shape.sorted.faces })
    }

    /// The patch hides the volume's faces, so it also takes the volume's values of the fields that it lacks.
    fn take(&mut self, footprint: Footprint, volume: &Shape) {
        let Footprint { facets, cells, nodes, neighbours_of_added } = footprint;
        for array in &mut self.shape.point_data.arrays {
            let added = array.gathered(&neighbours_of_added);
            array.numbers.extend(added.numbers.iter());
        }
        borrow_arrays(&volume.point_data, &nodes, &mut self.shape.point_data);

        let sorted = &self.shape.sorted;
        let of_faces = facets.iter().chain(&sorted.faces).chain(&self.laid).map(|facet| facet.cell);
        let of_others = sorted.lines.iter().map(|line| line.0).chain(sorted.points.iter().map(|point| point.0));
        let mut cells_behind = vec![None; of_faces.chain(of_others).max().map_or(0, |last| last as usize + 1)];
        for (facet, solid) in facets.iter().zip(cells) {
            cells_behind[facet.cell as usize] = Some(volume.sorted.number_of_solid(solid));
        }
        borrow_arrays(&volume.cell_data, &cells_behind, &mut self.shape.cell_data);
        self.laid.extend(facets);
    }
}

/// `origins` has the lender's index for each of the borrower's points or cells.
fn borrow_arrays(lender: &Attributes, origins: &[Option<u32>], borrower: &mut Attributes) {
    for array in &lender.arrays {
        if borrower.arrays.iter().any(|own| own.name == array.name) {
            continue;
        }
        let value =
            |origin: Option<u32>, component| origin.map_or(f64::NAN, |index| array.get(index as usize, component));
        let tuple = |&origin: &Option<u32>| (0..array.components).map(move |component| value(origin, component));
        let numbers = origins.iter().flat_map(tuple).collect();
        borrower.arrays.push(Array { name: array.name.clone(), components: array.components, numbers });
    }
    borrower.colours = borrower.colours.take().or_else(|| lender.colours.clone());
}
