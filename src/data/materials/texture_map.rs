//! How a texture lies on a surface.

use std::sync::Arc;

use glam::Affine2;

use super::sampler::Sampler;
use super::texture::Texture;

#[derive(Clone, Debug)]
pub(crate) struct TextureMap {
    pub texture: Arc<Texture>,
    /// From a corner's texture coordinates to the picture's, in which (0, 0) is top left and (1, 1) bottom right.
    pub transform: Affine2,
    pub sampler: Sampler,
    pub uv_set: UvSet,
}

/// Which of a corner's two pairs of texture coordinates a map follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum UvSet {
    First,
    Second,
}

impl TextureMap {
    /// For OBJ and PLY, whose `v` coordinate runs upwards.
    pub fn upright(texture: Arc<Texture>) -> Self {
        let flip_v = Affine2::from_cols_array(&[1.0, 0.0, 0.0, -1.0, 0.0, 1.0]);
        Self { texture, transform: flip_v, sampler: Sampler::default(), uv_set: UvSet::First }
    }
}
