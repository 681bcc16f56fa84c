//! How surfaces look: a material may have texture maps, and each map lays a texture over the surface.

mod material;
mod texture;
mod texture_map;

pub(crate) use material::{Alpha, Finish, Material, MaterialId, Opacity, Sides, VertexColours};
pub(crate) use texture::Texture;
#[cfg(any(feature = "obj", feature = "gltf"))]
pub(crate) use texture::Wrap;
pub(crate) use texture_map::{Footprint, TextureMap};
