//! Code that several readers share: binary numbers, XML, Base64, and rules for what no format specifies.

#[cfg(any(feature = "vtk", feature = "gltf"))]
pub(super) mod base64;
pub(super) mod colour_range;
pub(super) mod loose_vertices;
pub(super) mod scalar;
#[cfg(any(feature = "vtk", feature = "3mf"))]
pub(super) mod xml;
