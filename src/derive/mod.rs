//! Functions that derive something drawable from a dataset.
//!
//! A grid becomes a surface in three steps. [`extract_facets`] finds the `boundary` of its solid cells and splits its
//! other cells into flat `faces`. [`lay_patches`] lets surfaces replace the parts of boundaries that they lie on.
//! [`to_surface`] then builds the mesh, and carries the fields over to it.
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

pub(crate) use facets::{LaidPatch, extract_facets, lay_patches};
pub(crate) use slice::{Sample, Slice, SlicePlane};
pub(crate) use surface::{GridSurface, SurfaceLimits, to_surface};
