//! Makes a texture's *mipmap*: the picture halved again and again.
//!
//! Averaging a cut-out's alpha would take thin leaves below the cutoff, and they would vanish with distance. So its
//! coarser levels hold *coverage*: the fraction of the finest texels that pass.

use glam::Vec4;
use rayon::prelude::*;

use crate::colour::{Rgba, to_linear, to_srgb};

/// Finer levels than this cost much memory, and no terminal shows them.
const MOST_TEXELS_KEPT: usize = 4096 * 4096;
const LEAST_TEXELS_PER_TASK: usize = 4096;

pub(super) struct MipLevel {
    pub width: usize,
    pub height: usize,
    pub texels: Vec<Rgba>,
}

/// From the finest level that is kept to a single texel. A cut-out has a `cutoff`.
pub(super) fn mipmap(finest: MipLevel, cutoff: Option<f32>) -> Vec<MipLevel> {
    let second = match cutoff {
        Some(cutoff) => finest.halved(|texel| texel.with_w(if texel.w >= cutoff { 1.0 } else { 0.0 })),
        None => finest.halved(|texel| texel),
    };
    let coarser = std::iter::successors(second, |level| level.halved(|texel| texel));
    let levels = std::iter::once(finest).chain(coarser);
    levels.filter(|level| level.texels.len() <= MOST_TEXELS_KEPT).collect()
}

/// A texel's colour times its weight in a mean, and then that weight. Otherwise the colour of unseen texels would bleed
/// into a cut-out's edge.
#[inline]
pub(super) fn weighted_by_alpha(texel: Vec4) -> Vec4 {
    texel.with_w(1.0) * (texel.w + 1e-3)
}

impl MipLevel {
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

    #[inline]
    fn mean_of_four(&self, left: usize, top: usize, prepare: impl Fn(Vec4) -> Vec4) -> Rgba {
        let right = (left + 1).min(self.width - 1);
        let bottom = (top + 1).min(self.height - 1);
        let four = [self.texel(left, top), self.texel(right, top), self.texel(left, bottom), self.texel(right, bottom)];
        let four = four.map(prepare);
        let weighted: Vec4 = four.into_iter().map(weighted_by_alpha).sum();
        let colour = weighted / weighted.w;
        let alpha = four.iter().sum::<Vec4>().w / 4.0;
        to_srgb(colour.with_w(alpha))
    }
}
