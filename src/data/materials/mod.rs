//! How surfaces look: a material may have texture maps, and each map lays a texture over the surface.

mod atlas;
mod material;
mod mipmap;
mod sampler;
mod texture;
mod texture_map;

pub(crate) use atlas::Coverage;
pub(crate) use material::{Alpha, Finish, Material, MaterialId, Opacity, Sides, VertexColours};
pub(crate) use sampler::Filter;
pub(crate) use sampler::{Sampler, Wrap};
pub(crate) use texture::{Taps, Texture, TexturePoints};
pub(crate) use texture_map::{TextureMap, UvSet};
