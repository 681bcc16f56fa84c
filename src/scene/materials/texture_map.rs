//! How a texture lies on a surface, and what a pixel sees of it.

use std::sync::Arc;

use glam::{Affine2, Vec2, Vec4};

use super::texture::{CutOutSample, Sampler, Texture};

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
    #[cfg_attr(not(feature = "gltf"), expect(dead_code, reason = "only glTF has two"))]
    Second,
}

/// A pixel's shape on a texture: where its centre is, and how far away the next pixels across and down are.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Footprint {
    pub centre: Vec2,
    pub across: Vec2,
    pub down: Vec2,
}

impl TextureMap {
    /// For OBJ and PLY, whose `v` coordinate runs upwards.
    pub fn upright(texture: Arc<Texture>) -> Self {
        let flip_v = Affine2::from_cols_array(&[1.0, 0.0, 0.0, -1.0, 0.0, 1.0]);
        Self { texture, transform: flip_v, sampler: Sampler::default(), uv_set: UvSet::First }
    }

    /// The mean colour under a pixel, as linear light and alpha.
    pub fn sample(&self, footprint: Footprint) -> Vec4 {
        self.texture.sample(self.centre_of(footprint), self.span_of(footprint), self.sampler)
    }

    pub fn sample_cut_out(&self, footprint: Footprint) -> CutOutSample {
        self.texture.sample_cut_out(self.centre_of(footprint), self.span_of(footprint), self.sampler)
    }

    #[inline]
    fn centre_of(&self, footprint: Footprint) -> Vec2 {
        self.transform.transform_point2(footprint.centre)
    }

    /// In texels.
    #[inline]
    fn span_of(&self, footprint: Footprint) -> f32 {
        let size = self.texture.size();
        let across = self.transform.transform_vector2(footprint.across) * size;
        let down = self.transform.transform_vector2(footprint.down) * size;
        across.length().max(down.length())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_distant_chequerboard_is_evenly_grey() {
        let squares = (0..64 * 64).map(|i| if (i + i / 64) % 2 == 0 { [255; 4] } else { [0, 0, 0, 255] });
        let map = TextureMap::upright(Texture::new(64, 64, squares.collect()).into());
        let centre = Vec2::splat(0.5 / 64.0);
        let near = map.sample(Footprint { centre, ..Footprint::default() });
        let far = map.sample(Footprint { centre, across: Vec2::X / 8.0, down: Vec2::Y / 8.0 });
        assert_eq!(near.x, 0.0);
        assert!((far.x - 0.5).abs() < 0.01, "{far}");
    }
}
