//! Functions that derive something drawable from a dataset.
//!
//! A grid becomes a surface in three steps. `extract_facets` finds the `boundary` of its solid cells and splits its
//! other cells into flat `faces`. `lay_patches` lets surfaces replace the parts of boundaries that they lie on.
//! `to_surface` then builds the mesh, and carries the fields over to it.
//!
//! A `slice` interpolates the fields on a plane through the solid cells, with their `shape_functions`.

mod boundary;
mod faces;
mod facets;
mod shape_functions;
mod slice;
mod surface;
#[cfg(all(test, feature = "cli"))]
mod tests;

pub(crate) use slice::{Sample, Slice, SlicePlane};
pub(crate) use surface::GridSurface;

use crate::data::Grid;
use crate::load::{Fault, Progress, limits};

/// Derives the surface of each grid. The grids must share their coordinates, since some may be patches of others.
pub(crate) fn surfaces_of(
    grids: Vec<Grid>,
    warnings: &mut Vec<String>,
    progress: &Progress,
) -> Result<Vec<GridSurface>, Fault> {
    let mut all_facets = Vec::new();
    for grid in grids {
        progress.check_wanted()?;
        all_facets.push(facets::extract_facets(grid)?);
    }
    if all_facets.iter().flat_map(|facets| &facets.boundary).any(|boundary| boundary.has_inner_faces) {
        warnings.push("some cells touch with faces that do not fit each other; the area includes those faces".into());
    }
    facets::lay_patches(&mut all_facets);

    let mut surfaces = Vec::new();
    let mut primitives = 0;
    for facets in all_facets {
        progress.check_wanted()?;
        let derived = surface::to_surface(facets);
        primitives += derived.surface.primitive_count();
        limits::PRIMITIVES.check(primitives)?;
        surfaces.push(derived);
    }
    let skipped: usize = surfaces.iter().map(|derived| derived.skipped).sum();
    if skipped > 0 {
        warnings.push(format!("skipped {skipped} faces, lines or points whose vertices are unusable"));
    }
    Ok(surfaces)
}
