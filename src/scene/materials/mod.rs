//! How surfaces look: a material may have texture maps, and each map lays a texture over the surface.

mod material;
mod texture;
mod texture_map;

pub(crate) use material::{Alpha, Finish, Material, MaterialId, Opacity, Sides, VertexColours};
#[cfg(feature = "gltf")]
pub(crate) use texture::Filter;
pub(crate) use texture::{CutOutSample, Texture};
#[cfg(any(feature = "obj", feature = "gltf"))]
pub(crate) use texture::{Sampler, Wrap};
pub(crate) use texture_map::{Footprint, TextureMap, UvSet};
