//! A texture and its mipmap: the image, halved again and again down to one texel (Williams, "Pyramidal Parametrics",
//! 1983).
//!
//! Averaging a cut-out's alpha would take thin leaves below the cutoff, and they would vanish with distance. So the
//! coarser levels of a cut-out hold *alpha coverage*: the fraction of the finest texels that pass the alpha test.

use glam::{Vec2, Vec3, Vec4};
use rayon::prelude::*;

use crate::colour::{Rgba, to_linear, to_srgb};

/// The width of each of the three fields of a packed colour.
pub(super) const FIELD_BITS: u32 = 10;
pub(super) const FIELD: u32 = (1 << FIELD_BITS) - 1;
/// Mipmap levels with more texels are dropped, since they cost much memory and no terminal can show them.
const MOST_TEXELS_KEPT: usize = 4096 * 4096;
const LEAST_PACKED_PER_TASK: usize = 1 << 16;
const LEAST_AVERAGED_PER_TASK: usize = 4096;

/// An image with its mipmap. The levels are stored one after another from the finest, each with its top row first.
#[derive(Clone, Debug)]
pub(crate) struct Texture {
    pub(super) width: i32,
    pub(super) height: i32,
    pub(super) level_starts: Vec<u32>,
    /// Each texel packs the square roots of its linear red, green and blue. Those keep every sRGB value distinct, and
    /// need no table to decode.
    pub(super) colours: Vec<u32>,
    /// This is empty if every texel is opaque.
    pub(super) alphas: Vec<u8>,
    /// The alpha cutoff of a cut-out whose finest level still holds the image's own alphas, and not coverage.
    cutoff: Option<f32>,
}

/// One mipmap level, whose texels are read and written as linear light and alpha.
pub(super) struct LevelMut<'a> {
    colours: &'a mut [u32],
    alphas: &'a mut [u8],
    cutoff: Option<f32>,
}

impl Texture {
    /// `texels` holds `width` × `height` colours, top row first. Neither size may be zero.
    pub fn new(width: usize, height: usize, texels: Vec<Rgba>) -> Self {
        Self::packed(mipmap(MipLevel { width, height, texels }, None))
    }

    /// Returns a texture for an alpha-tested surface, which is absent where alpha is below `cutoff`.
    pub fn cut_out(width: usize, height: usize, texels: Vec<Rgba>, cutoff: f32) -> Self {
        let texture = Self::packed(mipmap(MipLevel { width, height, texels }, Some(cutoff)));
        let has_own_alphas = texture.width as usize == width && texture.height as usize == height;
        Self { cutoff: has_own_alphas.then_some(cutoff), ..texture }
    }

    fn packed(levels: Vec<MipLevel>) -> Self {
        let fields: [u32; 256] = std::array::from_fn(|byte| field_of(to_linear([byte as u8; 4]).x));
        let packed = |&[red, green, blue, _]: &Rgba| pack([red, green, blue].map(|byte| fields[usize::from(byte)]));
        let has_alpha = levels.iter().flat_map(|level| &level.texels).any(|&[.., alpha]| alpha < u8::MAX);

        let mut texture = Self {
            width: levels[0].width as i32,
            height: levels[0].height as i32,
            level_starts: Vec::new(),
            colours: Vec::with_capacity(levels.iter().map(|level| level.texels.len()).sum()),
            alphas: Vec::new(),
            cutoff: None,
        };
        for MipLevel { texels, .. } in levels {
            texture.level_starts.push(texture.colours.len() as u32);
            texture.colours.par_extend(texels.par_iter().with_min_len(LEAST_PACKED_PER_TASK).map(packed));
            if has_alpha {
                texture.alphas.extend(texels.iter().map(|&[.., alpha]| alpha));
            }
        }
        texture
    }

    /// Returns the one texel of the coarsest level, in linear light.
    pub fn mean_colour(&self) -> Vec3 {
        unpacked(self.colours.last().copied().unwrap_or_default())
    }

    pub(super) fn level_count(&self) -> usize {
        self.level_starts.len()
    }

    /// Returns a mipmap level and the next coarser one.
    pub(super) fn two_levels_from(&mut self, level: usize) -> [LevelMut<'_>; 2] {
        let [start, end] = [level, level + 1].map(|level| self.level_starts[level] as usize);
        let (colours, coarser_colours) = self.colours[start..].split_at_mut(end - start);
        let alphas = self.alphas.get_mut(start..).and_then(|alphas| alphas.split_at_mut_checked(end - start));
        let (alphas, coarser_alphas) = alphas.unwrap_or_default();
        [
            LevelMut { colours, alphas, cutoff: self.cutoff.filter(|_| level == 0) },
            LevelMut { colours: coarser_colours, alphas: coarser_alphas, cutoff: None },
        ]
    }

    /// Returns the width and height of the finest level, in texels.
    pub fn size(&self) -> Vec2 {
        Vec2::new(self.width as f32, self.height as f32)
    }

    #[inline(always)]
    pub fn is_opaque(&self) -> bool {
        self.alphas.is_empty()
    }
}

impl LevelMut<'_> {
    /// Returns a texel. The alpha of a cut-out is returned as coverage.
    #[inline]
    pub fn get(&self, index: usize) -> Vec4 {
        let alpha = self.alphas.get(index).map_or(1.0, |&alpha| f32::from(alpha) / 255.0);
        unpacked(self.colours[index]).extend(self.cutoff.map_or(alpha, |cutoff| f32::from(alpha >= cutoff)))
    }

    pub fn set(&mut self, texels: Vec<(usize, Vec4)>) {
        for (index, texel) in texels {
            let [red, green, blue, _] = texel.to_array().map(field_of);
            self.colours[index] = pack([red, green, blue]);
            if let Some(alpha) = self.alphas.get_mut(index) {
                *alpha = (texel.w * 255.0 + 0.5) as u8;
            }
        }
    }
}

fn field_of(light: f32) -> u32 {
    ((light.sqrt() * FIELD as f32 + 0.5) as u32).min(FIELD)
}

fn pack([red, green, blue]: [u32; 3]) -> u32 {
    red | green << FIELD_BITS | blue << (2 * FIELD_BITS)
}

/// Returns a packed colour in linear light.
#[inline]
fn unpacked(packed: u32) -> Vec3 {
    let roots = Vec3::from_array([0, 1, 2].map(|field| (packed >> (field * FIELD_BITS) & FIELD) as f32)) / FIELD as f32;
    roots * roots
}

struct MipLevel {
    width: usize,
    height: usize,
    texels: Vec<Rgba>,
}

/// Returns the levels from the finest that is kept down to a single texel. Only a cut-out has a `cutoff`.
fn mipmap(finest: MipLevel, cutoff: Option<f32>) -> Vec<MipLevel> {
    let second = match cutoff {
        Some(cutoff) => finest.halved(|texel| texel.with_w(if texel.w >= cutoff { 1.0 } else { 0.0 })),
        None => finest.halved(|texel| texel),
    };
    let coarser = std::iter::successors(second, |level| level.halved(|texel| texel));
    let levels = std::iter::once(finest).chain(coarser);
    levels.filter(|level| level.texels.len() <= MOST_TEXELS_KEPT).collect()
}

/// Returns a texel's colour premultiplied by its weight in a mean, with that weight as `w`. Without the weight, the
/// colour of transparent texels would bleed into a cut-out's edge.
#[inline]
pub(super) fn weighted_by_alpha(texel: Vec4) -> Vec4 {
    texel.with_w(1.0) * (texel.w + 1e-3)
}

impl MipLevel {
    fn texel(&self, x: usize, y: usize) -> Vec4 {
        to_linear(self.texels[y * self.width + x])
    }

    /// Returns the next coarser level, if there is one. Each texel goes through `prepare` before it is averaged.
    fn halved(&self, prepare: impl Fn(Vec4) -> Vec4 + Sync) -> Option<Self> {
        if self.texels.len() == 1 {
            return None;
        }
        let width = self.width.div_ceil(2);
        let height = self.height.div_ceil(2);
        let indices = (0..width * height).into_par_iter().with_min_len(LEAST_AVERAGED_PER_TASK);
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
