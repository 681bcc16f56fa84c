//! Textures and their mipmaps.
//!
//! At terminal size one pixel spans many texels, and reading just one of them would sparkle. A *mipmap* is the
//! picture halved again and again; a sample comes from the two levels whose texels are nearest a pixel in size.

use glam::{Vec2, Vec4};
use rayon::prelude::*;

use super::material::{TextureMap, Wrap};
use crate::colour::{Rgba, to_linear, to_srgb};

/// Finer levels than this cost much memory, and no terminal shows them.
const MOST_TEXELS_KEPT: usize = 4096 * 4096;

#[derive(Debug)]
pub(crate) struct Texture {
    levels: Vec<Level>,
}

#[derive(Debug)]
struct Level {
    width: usize,
    height: usize,
    texels: Vec<Rgba>,
}

/// A pixel's shape on a texture: where its centre is, and how far away the next pixels across and down are.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Footprint {
    pub centre: Vec2,
    pub across: Vec2,
    pub down: Vec2,
}

impl Texture {
    /// `texels` holds `width` × `height` colours, top row first; neither size is zero.
    pub fn new(width: usize, height: usize, texels: Vec<Rgba>) -> Self {
        let levels = std::iter::successors(Some(Level { width, height, texels }), Level::halved);
        Self { levels: levels.filter(|level| level.texels.len() <= MOST_TEXELS_KEPT).collect() }
    }
}

impl TextureMap {
    /// The mean colour under a pixel, as linear light and alpha.
    pub fn sample(&self, footprint: Footprint) -> Vec4 {
        let levels = &self.texture.levels;
        let size = Vec2::new(levels[0].width as f32, levels[0].height as f32);
        let texels_in = |step: Vec2| (self.transform.transform_vector2(step) * size).length();
        let span = texels_in(footprint.across).max(texels_in(footprint.down)).max(1.0);
        let level = span.log2().min((levels.len() - 1) as f32);
        let at = self.transform.transform_point2(footprint.centre);
        let finer = levels[level as usize].bilinear(at, self.wrap);
        match levels.get(level as usize + 1) {
            Some(coarser) if level.fract() > 0.0 => finer.lerp(coarser.bilinear(at, self.wrap), level.fract()),
            _ => finer,
        }
    }
}

impl Level {
    fn texel(&self, x: usize, y: usize) -> Vec4 {
        to_linear(self.texels[y * self.width + x])
    }

    fn halved(&self) -> Option<Self> {
        if self.texels.len() == 1 {
            return None;
        }
        let (width, height) = (self.width.div_ceil(2), self.height.div_ceil(2));
        let mean = |index: usize| {
            let (x, y) = (index % width * 2, index / width * 2);
            let (right, below) = ((x + 1).min(self.width - 1), (y + 1).min(self.height - 1));
            let four = [self.texel(x, y), self.texel(right, y), self.texel(x, below), self.texel(right, below)];
            // Weighted by alpha, or the colour of unseen texels would bleed into a cut-out's edge.
            let weighted: Vec4 = four.iter().map(|texel| texel.with_w(1.0) * (texel.w + 1e-3)).sum();
            to_srgb((weighted / weighted.w).with_w(four.iter().sum::<Vec4>().w / 4.0))
        };
        Some(Self { width, height, texels: (0..width * height).into_par_iter().with_min_len(4096).map(mean).collect() })
    }

    fn bilinear(&self, at: Vec2, [wrap_x, wrap_y]: [Wrap; 2]) -> Vec4 {
        let position = at * Vec2::new(self.width as f32, self.height as f32) - 0.5;
        let position = if position.is_finite() { position } else { Vec2::ZERO };
        let (corner, share) = (position.floor().as_ivec2(), position - position.floor());
        let [left, right] = [0, 1].map(|step| wrap_x.apply(i64::from(corner.x) + step, self.width));
        let [top, bottom] = [0, 1].map(|step| wrap_y.apply(i64::from(corner.y) + step, self.height));
        let row = |y| self.texel(left, y).lerp(self.texel(right, y), share.x);
        row(top).lerp(row(bottom), share.y)
    }
}

impl Wrap {
    fn apply(self, index: i64, count: usize) -> usize {
        let count = count as i64;
        (match self {
            Self::Repeat => index.rem_euclid(count),
            Self::Mirror => index.rem_euclid(2 * count).min((-1 - index).rem_euclid(2 * count)),
            Self::Clamp => index.clamp(0, count - 1),
        }) as usize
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

    #[test]
    fn each_wrap_continues_the_picture_its_own_way() {
        let beyond = |wrap: Wrap| [-2, -1, 3, 4].map(|index| wrap.apply(index, 3));
        assert_eq!(beyond(Wrap::Repeat), [1, 2, 0, 1]);
        assert_eq!(beyond(Wrap::Mirror), [1, 0, 2, 1]);
        assert_eq!(beyond(Wrap::Clamp), [0, 0, 2, 2]);
    }
}
