//! Deferred shading: colours the surfaces that the visibility buffer holds.
//!
//! The shader only reads the buffer, and does not know which method filled it. Hidden fragments are never shaded.
//! Colours are in linear light with premultiplied alpha, so both blending and averaging are plain sums.
//!
//! For each band of rows, `coverage` lists the spans to shade (MSAA). The `fragment_shader` runs them through the
//! stages that their material needs: the surface's colour and alpha, `lighting` and `edges`. Then `compose` blends,
//! averages and encodes the image. Ambient `occlusion` (SSAO) and creases are found beforehand, from a whole buffer.

mod compose;
mod coverage;
mod edges;
mod fragment_shader;
mod image;
mod input;
mod lighting;
mod occlusion;
#[cfg(all(test, feature = "cli"))]
mod tests;

pub(crate) use compose::Shader;
pub(crate) use edges::{CreaseMap, edge_density};
pub use image::Image;
pub(crate) use image::ImageBand;
pub use input::{BackFaces, Edges, HiddenEdges, Occlusion, Shading};
pub(crate) use input::{ShaderInput, ShadingSettings};
pub(crate) use occlusion::OcclusionMap;
