//! What several readers need: numbers in binary, XML, and rules for what no format says.

#[cfg(any(feature = "vtk", feature = "gltf"))]
pub(super) mod base64;
pub(super) mod colour_range;
pub(super) mod loose_vertices;
pub(super) mod scalar;
#[cfg(any(feature = "vtk", feature = "3mf"))]
pub(super) mod xml;
