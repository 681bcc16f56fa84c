//! What a file holds, before anything is drawn of it.

mod materials;

pub(crate) use materials::{
    Alpha, Coverage, Filter, Finish, Material, MaterialId, Opacity, Sampler, Sides, Taps, Texture, TextureMap,
    TexturePoints, UvSet, VertexColours, Wrap,
};
