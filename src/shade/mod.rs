//! Colouring what is seen.
//!
//! The shader reads the visibility buffer, never changes it, and never learns which method filled it. It runs once a
//! sample, however many surfaces were hidden there. Colours are linear light with alpha multiplied in
//! (*premultiplied*), which makes both blending and averaging plain sums.
//!
//! A `row` of fragments is listed, their primitives are fetched (`gather`), their `barycentrics` and normals are found,
//! they are coloured (`batch`, `light`, `fragment_shader`), and the colours are blended and averaged (`compose`).

mod barycentrics;
mod batch;
mod compose;
mod fragment_shader;
mod gather;
mod image;
mod input;
mod light;
mod row;
#[cfg(all(test, feature = "cli"))]
mod tests;

pub(crate) use compose::shade;
pub use image::Image;
#[cfg(feature = "cli")]
pub(crate) use input::BackFaces;
pub use input::Shading;
pub(crate) use input::{ShaderInput, ShadingSettings};
