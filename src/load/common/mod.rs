//! What several readers need: numbers in binary, XML, and rules for what no format says.

pub(super) mod colour_range;
pub(super) mod loose_vertices;
pub(super) mod scalar;
#[cfg(any(feature = "vtk", feature = "3mf"))]
pub(super) mod xml;
