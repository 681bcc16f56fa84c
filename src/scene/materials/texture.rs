//! Textures and their mipmaps.
//!
//! At terminal size one pixel spans many texels, and reading just one of them would sparkle. A *mipmap* is the
//! picture halved again and again; a sample comes from the two levels whose texels are nearest a pixel in size.
//!
//! Averaging a cut-out's alpha would take thin leaves below the cutoff, and they would vanish with distance. So its
//! coarser levels hold *coverage*: the fraction of the finest texels that pass.

use glam::{I64Vec2, Vec2, Vec4};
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

/// How a texture looks where its texels are larger than pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Filter {
    Linear,
    /// As squares, for pixel art and palettes.
    #[cfg_attr(not(feature = "gltf"), expect(dead_code, reason = "only glTF asks for it"))]
    Nearest,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Sampler {
    /// Across and down.
    pub wrap: [Wrap; 2],
    pub magnification: Filter,
}

impl Default for Sampler {
    fn default() -> Self {
        Self { wrap: [Wrap::Repeat; 2], magnification: Filter::Linear }
    }
}

/// What a pixel sees of a cut-out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum CutOutSample {
    /// From close by: an alpha to compare with the cutoff.
    Alpha(f32),
    /// From afar: how much of the pixel passes.
    Coverage(f32),
}

impl Texture {
    /// `texels` holds `width` × `height` colours, top row first; neither size is zero.
    pub fn new(width: usize, height: usize, texels: Vec<Rgba>) -> Self {
        let finest = MipLevel { width, height, texels };
        let second = finest.halved(|texel| texel);
        Self::from_first_levels(finest, second)
    }

    /// For a surface that is absent where alpha is below `cutoff`.
    #[cfg_attr(not(feature = "gltf"), allow(dead_code, reason = "only glTF has a cutoff"))]
    pub fn cut_out(width: usize, height: usize, texels: Vec<Rgba>, cutoff: f32) -> Self {
        let finest = MipLevel { width, height, texels };
        let second = finest.halved(|texel| texel.with_w(if texel.w >= cutoff { 1.0 } else { 0.0 }));
        Self::from_first_levels(finest, second)
    }

    fn from_first_levels(finest: MipLevel, second: Option<MipLevel>) -> Self {
        let coarser = std::iter::successors(second, |level| level.halved(|texel| texel));
        let levels = std::iter::once(finest).chain(coarser);
        Self { levels: levels.filter(|level| level.texels.len() <= MOST_TEXELS_KEPT).collect() }
    }

    /// In texels of the finest level.
    #[inline]
    pub(super) fn size(&self) -> Vec2 {
        self.levels[0].size()
    }

    /// The mean colour around a point, for a pixel that is `span` texels of the finest level across.
    #[inline]
    pub(super) fn sample(&self, at: Vec2, span: f32, sampler: Sampler) -> Vec4 {
        let level = self.level_for(span);
        if level == 0.0 { self.magnified(at, sampler) } else { self.trilinear(at, level, sampler.wrap) }
    }

    pub(super) fn sample_cut_out(&self, at: Vec2, span: f32, sampler: Sampler) -> CutOutSample {
        let level = self.level_for(span);
        if level < 1.0 {
            CutOutSample::Alpha(self.magnified(at, sampler).w)
        } else {
            CutOutSample::Coverage(self.trilinear(at, level, sampler.wrap).w)
        }
    }

    #[inline]
    fn level_for(&self, span: f32) -> f32 {
        let coarsest = self.levels.len() - 1;
        span.max(1.0).log2().min(coarsest as f32)
    }

    #[inline]
    fn magnified(&self, at: Vec2, sampler: Sampler) -> Vec4 {
        match sampler.magnification {
            Filter::Linear => self.levels[0].bilinear(at, sampler.wrap),
            Filter::Nearest => self.levels[0].nearest(at, sampler.wrap),
        }
    }

    #[inline]
    fn trilinear(&self, at: Vec2, level: f32, wrap: [Wrap; 2]) -> Vec4 {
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

    /// The next coarser level, if there is one. Each texel goes through `prepare` first.
    fn halved(&self, prepare: impl Fn(Vec4) -> Vec4 + Sync) -> Option<Self> {
        if self.texels.len() == 1 {
            return None;
        }
        let width = self.width.div_ceil(2);
        let height = self.height.div_ceil(2);
        let indices = (0..width * height).into_par_iter().with_min_len(LEAST_TEXELS_PER_TASK);
        let texels = indices.map(|index| self.mean_of_four(index % width * 2, index / width * 2, &prepare)).collect();
        Some(Self { width, height, texels })
    }

    /// Colours are weighted by alpha, or that of unseen texels would bleed into a cut-out's edge.
    #[inline]
    fn mean_of_four(&self, left: usize, top: usize, prepare: impl Fn(Vec4) -> Vec4) -> Rgba {
        let right = (left + 1).min(self.width - 1);
        let bottom = (top + 1).min(self.height - 1);
        let four = [self.texel(left, top), self.texel(right, top), self.texel(left, bottom), self.texel(right, bottom)];
        let four = four.map(prepare);
        let weighted: Vec4 = four.iter().map(|texel| texel.with_w(1.0) * (texel.w + 1e-3)).sum();
        let colour = weighted / weighted.w;
        let alpha = four.iter().sum::<Vec4>().w / 4.0;
        to_srgb(colour.with_w(alpha))
    }

    fn nearest(&self, at: Vec2, [wrap_x, wrap_y]: [Wrap; 2]) -> Vec4 {
        let I64Vec2 { x, y } = (at * self.size()).floor().as_i64vec2();
        self.texel(wrap_x.apply(x, self.width), wrap_y.apply(y, self.height))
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
