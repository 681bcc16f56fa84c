//! Colouring what is seen.
//!
//! The shader reads the visibility buffer, never changes it, and never learns which method filled it. Nothing that was
//! hidden there is shaded. Colours are linear light, and with alpha multiplied in (*premultiplied*) both blending and
//! averaging are plain sums.
//!
//! For one band of rows, `coverage` lists the spans to shade. The `fragment_shader` takes them through the stages that
//! their material needs: the surface's own colour and alpha, and the `stages` for normals, light, depth cues and edges.
//! Then `compose` blends and averages where it must, and `encode`s the image. Ambient occlusion and creases are found
//! beforehand, in `screen_space`.

mod compose;
mod coverage;
mod encode;
mod fragment_shader;
mod image;
mod input;
mod screen_space;
mod stages;
#[cfg(all(test, feature = "cli"))]
mod tests;

pub(crate) use compose::Shader;
pub use image::Image;
pub(crate) use image::ImageBand;
pub use input::{BackFaces, Edges, Occlusion, Shading};
pub(crate) use input::{ShaderInput, ShadingSettings};
pub(crate) use screen_space::{CreaseMap, OcclusionMap, edge_density};
