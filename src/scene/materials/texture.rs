//! Textures and their mipmaps.
//!
//! At terminal size one pixel spans many texels, and reading just one of them would sparkle. A *mipmap* is the
//! picture halved again and again; a sample comes from the two levels whose texels are nearest a pixel in size.

use glam::{Vec2, Vec4};
use rayon::prelude::*;

use crate::colour::{Rgba, to_linear, to_srgb};

/// Finer levels than this cost much memory, and no terminal shows them.
const MOST_TEXELS_KEPT: usize = 4096 * 4096;
const LEAST_TEXELS_PER_TASK: usize = 4096;

#[derive(Debug)]
pub(crate) struct Texture {
    /// From the finest to a single texel.
    levels: Vec<MipLevel>,
}

#[derive(Debug)]
struct MipLevel {
    width: usize,
    height: usize,
    texels: Vec<Rgba>,
}

/// What lies beyond a texture's edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(any(test, feature = "gltf")), expect(dead_code, reason = "only glTF has every mode"))]
pub(crate) enum Wrap {
    Repeat,
    Mirror,
    Clamp,
}

impl Texture {
    /// `texels` holds `width` × `height` colours, top row first; neither size is zero.
    pub fn new(width: usize, height: usize, texels: Vec<Rgba>) -> Self {
        let levels = std::iter::successors(Some(MipLevel { width, height, texels }), MipLevel::halved);
        Self { levels: levels.filter(|level| level.texels.len() <= MOST_TEXELS_KEPT).collect() }
    }

    /// In texels of the finest level.
    #[inline]
    pub(super) fn size(&self) -> Vec2 {
        self.levels[0].size()
    }

    /// The mean colour around a point, for a pixel that is `span` texels of the finest level across.
    #[inline]
    pub(super) fn trilinear(&self, at: Vec2, span: f32, wrap: [Wrap; 2]) -> Vec4 {
        let coarsest = self.levels.len() - 1;
        let level = span.max(1.0).log2().min(coarsest as f32);
        let finer = self.levels[level as usize].bilinear(at, wrap);
        match self.levels.get(level as usize + 1) {
            Some(coarser) if level.fract() > 0.0 => finer.lerp(coarser.bilinear(at, wrap), level.fract()),
            _ => finer,
        }
    }
}

impl MipLevel {
    fn size(&self) -> Vec2 {
        Vec2::new(self.width as f32, self.height as f32)
    }

    fn texel(&self, x: usize, y: usize) -> Vec4 {
        to_linear(self.texels[y * self.width + x])
    }

    /// The next coarser level, if there is one.
    fn halved(&self) -> Option<Self> {
        if self.texels.len() == 1 {
            return None;
        }
        let width = self.width.div_ceil(2);
        let height = self.height.div_ceil(2);
        let indices = (0..width * height).into_par_iter().with_min_len(LEAST_TEXELS_PER_TASK);
        let texels = indices.map(|index| self.mean_of_four(index % width * 2, index / width * 2)).collect();
        Some(Self { width, height, texels })
    }

    /// Colours are weighted by alpha, or that of unseen texels would bleed into a cut-out's edge.
    #[inline]
    fn mean_of_four(&self, left: usize, top: usize) -> Rgba {
        let right = (left + 1).min(self.width - 1);
        let bottom = (top + 1).min(self.height - 1);
        let four = [self.texel(left, top), self.texel(right, top), self.texel(left, bottom), self.texel(right, bottom)];
        let weighted: Vec4 = four.iter().map(|texel| texel.with_w(1.0) * (texel.w + 1e-3)).sum();
        let colour = weighted / weighted.w;
        let alpha = four.iter().sum::<Vec4>().w / 4.0;
        to_srgb(colour.with_w(alpha))
    }

    fn bilinear(&self, at: Vec2, [wrap_x, wrap_y]: [Wrap; 2]) -> Vec4 {
        let position = at * self.size() - 0.5;
        let position = if position.is_finite() { position } else { Vec2::ZERO };
        let corner = position.floor().as_ivec2();
        let t = position - position.floor();

        let left = wrap_x.apply(i64::from(corner.x), self.width);
        let right = wrap_x.apply(i64::from(corner.x) + 1, self.width);
        let top = wrap_y.apply(i64::from(corner.y), self.height);
        let bottom = wrap_y.apply(i64::from(corner.y) + 1, self.height);

        let upper = self.texel(left, top).lerp(self.texel(right, top), t.x);
        let lower = self.texel(left, bottom).lerp(self.texel(right, bottom), t.x);
        upper.lerp(lower, t.y)
    }
}

impl Wrap {
    /// Which of `count` texels stands at `index`.
    fn apply(self, index: i64, count: usize) -> usize {
        let count = count as i64;
        let wrapped = match self {
            Self::Repeat => index.rem_euclid(count),
            Self::Mirror => {
                let forwards = index.rem_euclid(2 * count);
                let backwards = 2 * count - 1 - forwards;
                forwards.min(backwards)
            }
            Self::Clamp => index.clamp(0, count - 1),
        };
        wrapped as usize
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_wrap_continues_the_picture_its_own_way() {
        let beyond = |wrap: Wrap| [-2, -1, 3, 4].map(|index| wrap.apply(index, 3));
        assert_eq!(beyond(Wrap::Repeat), [1, 2, 0, 1]);
        assert_eq!(beyond(Wrap::Mirror), [1, 0, 2, 1]);
        assert_eq!(beyond(Wrap::Clamp), [0, 0, 2, 2]);
    }
}
