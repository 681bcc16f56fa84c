//! Textures. They are sampled at eight points at once, in three steps: find the *taps*, fetch them, and sum them.
//!
//! One pixel may span many texels, and reading just one of them would sparkle. So a sample is *trilinear*: it blends
//! the four texels around a point, in each of the two mipmap levels whose texels are nearest a pixel in size.

use fearless_simd::prelude::*;
use glam::{Vec2, Vec3, Vec4};
use rayon::prelude::*;

use super::mipmap::{MipLevel, mipmap};
use super::sampler::{Filter, Sampler};
use crate::colour::{Rgba, to_linear};
use crate::simd::{Floats, Ids, Integers, Lanes, SetLanes, Vectors};

/// Of each of a packed colour's three fields.
const FIELD_BITS: u32 = 10;
const FIELD: u32 = (1 << FIELD_BITS) - 1;
const LEAST_TEXELS_PER_TASK: usize = 1 << 16;

/// The levels lie one after another, from the finest, each with its top row first.
#[derive(Clone, Debug)]
pub(crate) struct Texture {
    width: i32,
    height: i32,
    level_starts: Vec<u32>,
    /// The square roots of linear red, green and blue. They tell every sRGB value apart, and need no table to decode.
    colours: Vec<u32>,
    /// Empty if every texel is opaque.
    alphas: Vec<u8>,
    /// That of a cut-out, if its finest level has the picture's own alphas.
    cutoff: Option<f32>,
}

/// One level of a texture, whose texels are linear light and alpha.
pub(super) struct LevelMut<'a> {
    colours: &'a mut [u32],
    alphas: &'a mut [u8],
    cutoff: Option<f32>,
}

/// Eight points of a texture, in which (0, 0) is top left and (1, 1) bottom right.
#[derive(Clone, Copy)]
pub(crate) struct TexturePoints<S: Simd> {
    pub u: Floats<S>,
    pub v: Floats<S>,
    /// The mipmap level, from 0 for the finest. It may lie between two.
    pub level: Floats<S>,
}

/// The four texels around each of eight points in one level, and how much each counts.
#[repr(align(32))]
pub(crate) struct Taps {
    /// Their indices, until they are fetched.
    texels: [Lanes<u32>; 4],
    weights: [Lanes<f32>; 4],
}

impl Texture {
    /// `texels` holds `width` × `height` colours, top row first; neither size is zero.
    pub fn new(width: usize, height: usize, texels: Vec<Rgba>) -> Self {
        Self::packed(mipmap(MipLevel { width, height, texels }, None))
    }

    /// For a surface that is absent where alpha is below `cutoff`.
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
            texture.colours.par_extend(texels.par_iter().with_min_len(LEAST_TEXELS_PER_TASK).map(packed));
            if has_alpha {
                texture.alphas.extend(texels.iter().map(|&[.., alpha]| alpha));
            }
        }
        texture
    }

    /// As linear light. It is the coarsest level's one texel.
    pub fn mean_colour(&self) -> Vec3 {
        unpacked(self.colours.last().copied().unwrap_or_default())
    }

    pub(super) fn level_count(&self) -> usize {
        self.level_starts.len()
    }

    /// A level, and the next coarser one.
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

    /// In texels of the finest level.
    pub fn size(&self) -> Vec2 {
        Vec2::new(self.width as f32, self.height as f32)
    }

    /// The level for pixels whose width, in texels of the finest level, has this square.
    #[inline(always)]
    pub fn level_for<S: Simd>(&self, width_squared: Floats<S>) -> Floats<S> {
        let one = Floats::splat(width_squared.simd, 1.0);
        let coarsest = (self.level_starts.len() - 1) as f32;
        (log2(width_squared.simd_gt(one).select(width_squared, one)) * 0.5).min(coarsest)
    }

    #[inline(always)]
    pub fn is_opaque(&self) -> bool {
        self.alphas.is_empty()
    }

    /// Those in the finer of the two levels.
    #[inline(always)]
    pub fn finer_taps<S: Simd>(&self, points: TexturePoints<S>, sampler: Sampler) -> Taps {
        let level = points.level.floor();
        self.taps(points, level, level + 1.0 - points.level, sampler)
    }

    /// Those in the other, which count only for points that [lie between levels](TexturePoints::lie_between_levels).
    #[inline(always)]
    pub fn coarser_taps<S: Simd>(&self, points: TexturePoints<S>, sampler: Sampler) -> Taps {
        self.taps(points, points.level.ceil(), points.level - points.level.floor(), sampler)
    }

    /// The bilinear filter within one level for each point. A point's four weights add up to `weight`.
    #[inline(always)]
    fn taps<S: Simd>(&self, points: TexturePoints<S>, level: Floats<S>, weight: Floats<S>, sampler: Sampler) -> Taps {
        let simd = level.simd;
        let level: Integers<S> = level.to_int();
        let last_column = Integers::splat(simd, self.width - 1) >> level;
        let last_row = Integers::splat(simd, self.height - 1) >> level;
        let mut across = sampler.wrap[0].texels_around(points.u, last_column);
        let mut down = sampler.wrap[1].texels_around(points.v, last_row);
        if sampler.magnification == Filter::Nearest {
            let is_magnified = points.level.simd_eq(0.0);
            across.fraction = is_magnified.select((across.fraction + 0.5).floor(), across.fraction);
            down.fraction = is_magnified.select((down.fraction + 0.5).floor(), down.fraction);
        }

        let start = self.starts_of(level);
        let upper_row = start + down.first * (last_column + 1);
        let lower_row = start + down.second * (last_column + 1);
        let lower = weight * down.fraction;
        let upper = weight - lower;
        let upper_right = upper * across.fraction;
        let lower_right = lower * across.fraction;
        Taps {
            texels: [
                (upper_row + across.first).cast_unsigned().to_array(),
                (upper_row + across.second).cast_unsigned().to_array(),
                (lower_row + across.first).cast_unsigned().to_array(),
                (lower_row + across.second).cast_unsigned().to_array(),
            ],
            weights: [
                (upper - upper_right).to_array(),
                upper_right.to_array(),
                (lower - lower_right).to_array(),
                lower_right.to_array(),
            ],
        }
    }

    /// Eight neighbours are mostly in one level, or two.
    #[inline(always)]
    fn starts_of<S: Simd>(&self, levels: Integers<S>) -> Integers<S> {
        let mut starts = Integers::splat(levels.simd, 0);
        let mut pending = levels.simd_gt(0);
        while let Some(lane) = SetLanes::of(pending).next() {
            let is_there = levels.simd_eq(levels[lane]);
            starts =
                is_there.select(Integers::splat(levels.simd, self.level_starts[levels[lane] as usize] as i32), starts);
            pending &= !is_there;
        }
        starts
    }

    /// Many are fetched together, so that the waits for memory overlap.
    pub fn fetch_colours(&self, taps: &mut [Taps]) {
        fetch(&self.colours, taps);
    }

    /// For a texture that is not [opaque](Self::is_opaque).
    pub fn fetch_alphas(&self, taps: &mut [Taps]) {
        fetch(&self.alphas, taps);
    }
}

impl LevelMut<'_> {
    /// A cut-out's alpha is its coverage.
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

/// As linear light.
#[inline]
fn unpacked(packed: u32) -> Vec3 {
    let roots = Vec3::from_array([0, 1, 2].map(|field| (packed >> (field * FIELD_BITS) & FIELD) as f32)) / FIELD as f32;
    roots * roots
}

fn fetch<T: Copy + Into<u32>>(table: &[T], taps: &mut [Taps]) {
    for taps in taps {
        for texel in taps.texels.as_flattened_mut() {
            *texel = table[*texel as usize].into();
        }
    }
}

impl Taps {
    /// The weighted sum of colours that have been fetched, as linear light.
    #[inline(always)]
    pub fn colours<S: Simd>(&self, simd: S) -> Vectors<S> {
        let mut sum = Vectors::splat(simd, Vec3::ZERO);
        for tap in 0..4 {
            let packed = Ids::load_array_ref(simd, &self.texels[tap]);
            let red: Floats<S> = (packed & FIELD).cast_signed().to_float();
            let green: Floats<S> = (packed & (FIELD << FIELD_BITS)).cast_signed().to_float();
            let blue: Floats<S> = (packed & (FIELD << (2 * FIELD_BITS))).cast_signed().to_float();
            let squares = Vectors { x: red * red, y: green * green, z: blue * blue };
            sum = sum + squares * Floats::load_array_ref(simd, &self.weights[tap]);
        }
        // The fields were squared where they stood.
        let greatest = Vec3::new(FIELD as f32, (FIELD << FIELD_BITS) as f32, (FIELD << (2 * FIELD_BITS)) as f32);
        sum * Vectors::splat(simd, (greatest * greatest).recip())
    }

    /// The same for alphas.
    #[inline(always)]
    pub fn alphas<S: Simd>(&self, simd: S) -> Floats<S> {
        let mut sum = Floats::splat(simd, 0.0);
        for tap in 0..4 {
            let alphas: Floats<S> = Ids::load_array_ref(simd, &self.texels[tap]).cast_signed().to_float();
            sum += alphas * Floats::load_array_ref(simd, &self.weights[tap]);
        }
        sum / 255.0
    }
}

impl<S: Simd> TexturePoints<S> {
    /// Takes coordinates of any size.
    #[inline(always)]
    pub fn new([u, v]: [Floats<S>; 2], level: Floats<S>, sampler: Sampler) -> Self {
        Self { u: sampler.wrap[0].fold(u), v: sampler.wrap[1].fold(v), level }
    }

    #[inline(always)]
    pub fn lie_between_levels(self) -> bool {
        self.level.simd_gt(self.level.floor()).any_true()
    }
}

/// To a thousandth: a float's exponent, and a cubic in the rest of it. It is exact for a power of two.
#[inline(always)]
fn log2<S: Simd>(values: Floats<S>) -> Floats<S> {
    const FRACTION_BITS: u32 = f32::MANTISSA_DIGITS - 1;
    const ONE: i32 = 1.0_f32.to_bits() as i32;

    let bits = values.to_bits().cast_signed() - ONE;
    let exponent: Floats<S> = (bits >> FRACTION_BITS).to_float();
    let fraction = (bits & ((1 << FRACTION_BITS) - 1)).to_float::<Floats<S>>() * f32::EPSILON;
    exponent + fraction + fraction * (fraction - 1.0) * (fraction * 0.159_22 - 0.422_865)
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;
    use crate::colour::to_srgb;

    /// For a pixel that is `width` texels across.
    fn colour_at(texture: &Texture, point: Vec2, width: f32) -> Vec4 {
        dispatch!(Level::new(), simd => {
            let level = texture.level_for(Floats::splat(simd, width * width));
            let sampler = Sampler::default();
            let points = TexturePoints::new([Floats::splat(simd, point.x), Floats::splat(simd, point.y)], level, sampler);
            let taps = || [texture.finer_taps(points, sampler), texture.coarser_taps(points, sampler)];
            let mut fetched = taps();
            texture.fetch_colours(&mut fetched);
            let colours = fetched[0].colours(simd) + fetched[1].colours(simd);
            let mut alpha = 1.0;
            if !texture.is_opaque() {
                fetched = taps();
                texture.fetch_alphas(&mut fetched);
                alpha = (fetched[0].alphas(simd) + fetched[1].alphas(simd))[0];
            }
            Vec4::new(colours.x[0], colours.y[0], colours.z[0], alpha)
        })
    }

    #[test]
    fn every_value_of_every_channel_is_read_back() {
        let texel = |byte: u8| [byte, !byte, byte.wrapping_add(77), byte.wrapping_add(9)];
        let texture = Texture::new(256, 1, (0..=255).map(texel).collect());
        for byte in 0..=255 {
            let centre = Vec2::new((f32::from(byte) + 0.5) / 256.0, 0.5);
            assert_eq!(to_srgb(colour_at(&texture, centre, 0.0)), texel(byte));
        }
    }

    #[test]
    fn black_and_white_are_filtered_to_half_the_light_between_texels_and_between_levels() {
        let squares = (0..64 * 64).map(|i| if (i + i / 64) % 2 == 0 { [0, 0, 0, 255] } else { [255; 4] });
        let texture = Texture::new(64, 64, squares.collect());
        let light = |x: f32, width| colour_at(&texture, Vec2::new(x, 0.5) / 64.0, width).x;
        assert_eq!(light(0.5, 1.0), 0.0);
        for (x, width, expected) in [(1.0, 1.0, 0.5), (0.5, 8.0, 0.5), (0.5, 2.0_f32.sqrt(), 0.25), (0.5, 1e30, 0.5)] {
            assert!((light(x, width) - expected).abs() < 0.01, "{x}, {width}: {}", light(x, width));
        }
    }

    #[test]
    fn a_point_that_is_no_number_gives_a_texel_all_the_same() {
        let texture = Texture::new(3, 5, vec![[255; 4]; 15]);
        for wild in [f32::NAN, f32::INFINITY, -1e30, -1e-30] {
            assert_eq!(to_srgb(colour_at(&texture, Vec2::splat(wild), wild)), [255; 4]);
        }
    }
}
