//! Colouring what is seen.
//!
//! The shader reads the visibility buffer, never changes it, and never learns which method filled it. Nothing that was
//! hidden there is shaded. Colours are linear light, and with alpha multiplied in (*premultiplied*) both blending and
//! averaging are plain sums.
//!
//! For one band of rows, `coverage` lists the spans to shade. The `fragment_shader` takes them through the stages that
//! their material needs: the surface's own colour and alpha, `normals`, `light`, the depth `cues` and the `edges`. Then
//! `compose` blends and averages where it must, and `encode`s the image.

mod compose;
mod coverage;
mod cues;
mod edges;
mod encode;
mod fragment_shader;
mod image;
mod input;
mod light;
mod normals;
#[cfg(all(test, feature = "cli"))]
mod tests;

pub(crate) use compose::Shader;
pub use image::Image;
pub(crate) use image::ImageBand;
#[cfg(feature = "cli")]
pub(crate) use input::BackFaces;
pub use input::Shading;
pub(crate) use input::{ShaderInput, ShadingSettings};
