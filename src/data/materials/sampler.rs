//! Trilinear texture filtering, at eight points at once. It has three steps: find the *taps* (the texels to read, with
//! their weights), fetch them, and sum them.
//!
//! One pixel may span many texels, and reading just one of them would alias. So a sample blends the four texels around
//! a point, in each of the two mipmap levels whose texels are nearest to a pixel in size.

use fearless_simd::prelude::*;
use glam::Vec3;

use super::texture::{FIELD, FIELD_BITS, Texture};
use crate::simd::{Floats, Ids, Integers, Lanes, SetLanes, Vectors};

/// The wrap mode, which says what lies beyond a texture's edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Wrap {
    #[default]
    Repeat,
    Mirror,
    Clamp,
}

/// The magnification filter, which applies where texels are larger than pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Filter {
    #[default]
    Linear,
    /// Texels show as squares, which suits pixel art and palettes.
    Nearest,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Sampler {
    /// The wrap modes for `u` and `v`.
    pub wrap: [Wrap; 2],
    pub magnification: Filter,
}

/// The two texels on either side of each of eight points along one axis, and each point's distance from the first.
struct TexelPairs<S: Simd> {
    first: Integers<S>,
    second: Integers<S>,
    fraction: Floats<S>,
}

impl Wrap {
    /// Wraps texture coordinates into the range from 0 to 1.
    #[inline(always)]
    fn fold<S: Simd>(self, coordinates: Floats<S>) -> Floats<S> {
        let finite = coordinates.is_finite().select(coordinates, Floats::splat(coordinates.simd, 0.0));
        match self {
            Self::Repeat => finite - finite.floor(),
            Self::Mirror => (finite - (finite * 0.5).round_ties_even() * 2.0).abs(),
            Self::Clamp => finite.max(0.0).min(1.0),
        }
    }

    /// Finds the texels around coordinates that have been through [`Self::fold`]. `last` is the index of the last
    /// texel.
    #[inline(always)]
    fn texels_around<S: Simd>(self, coordinates: Floats<S>, last: Integers<S>) -> TexelPairs<S> {
        let position = coordinates * (last + 1).to_float::<Floats<S>>() - 0.5;
        let fraction = position - position.floor();
        let first: Integers<S> = position.floor().to_int();
        let second = first + 1;
        if self != Self::Repeat {
            return TexelPairs { first: first.max(0), second: second.min(last), fraction };
        }
        let zero = Integers::splat(last.simd, 0);
        TexelPairs {
            first: first.simd_lt(0).select(last, first),
            second: second.simd_gt(last).select(zero, second),
            fraction,
        }
    }
}

/// Eight points on a texture, where (0, 0) is top left and (1, 1) is bottom right.
#[derive(Clone, Copy)]
pub(crate) struct TexturePoints<S: Simd> {
    pub u: Floats<S>,
    pub v: Floats<S>,
    /// The mipmap level, from 0 for the finest. It may lie between two.
    pub level: Floats<S>,
}

/// The four texels around each of eight points in one mipmap level, with their weights.
#[repr(align(32))]
pub(crate) struct Taps {
    /// These hold the texels' indices at first, and their values once fetched.
    texels: [Lanes<u32>; 4],
    weights: [Lanes<f32>; 4],
}

impl Texture {
    /// Returns the mipmap level (LOD) for a pixel, given the square of its width in texels of the finest level.
    #[inline(always)]
    pub fn level_for<S: Simd>(&self, width_squared: Floats<S>) -> Floats<S> {
        let one = Floats::splat(width_squared.simd, 1.0);
        let coarsest = (self.level_starts.len() - 1) as f32;
        (log2(width_squared.simd_gt(one).select(width_squared, one)) * 0.5).min(coarsest)
    }

    /// Returns the taps in the finer of each point's two mipmap levels.
    #[inline(always)]
    pub fn finer_taps<S: Simd>(&self, points: TexturePoints<S>, sampler: Sampler) -> Taps {
        let level = points.level.floor();
        self.taps(points, level, level + 1.0 - points.level, sampler)
    }

    /// Returns the taps in the coarser level. They have weight only for points that [lie between
    /// levels](TexturePoints::lie_between_levels).
    #[inline(always)]
    pub fn coarser_taps<S: Simd>(&self, points: TexturePoints<S>, sampler: Sampler) -> Taps {
        self.taps(points, points.level.ceil(), points.level - points.level.floor(), sampler)
    }

    /// Returns the taps of the bilinear filter in one level for each point. A point's four weights add up to `weight`.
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

    /// Returns the index at which each level starts. The loop is short, since eight neighbouring points mostly share
    /// one or two levels.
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

    /// Replaces the indices in `taps` with colours. Many are fetched together, so that their cache misses overlap.
    pub fn fetch_colours(&self, taps: &mut [Taps]) {
        fetch(&self.colours, taps);
    }

    /// Replaces the indices in `taps` with alphas. The texture must not be [opaque](Self::is_opaque).
    pub fn fetch_alphas(&self, taps: &mut [Taps]) {
        fetch(&self.alphas, taps);
    }
}

fn fetch<T: Copy + Into<u32>>(table: &[T], taps: &mut [Taps]) {
    for taps in taps {
        for texel in taps.texels.as_flattened_mut() {
            *texel = table[*texel as usize].into();
        }
    }
}

impl Taps {
    /// Returns the weighted sum of the fetched colours, in linear light.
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
        // The fields were squared without being shifted down, so each has its own scale.
        let greatest = Vec3::new(FIELD as f32, (FIELD << FIELD_BITS) as f32, (FIELD << (2 * FIELD_BITS)) as f32);
        sum * Vectors::splat(simd, (greatest * greatest).recip())
    }

    /// Returns the weighted sum of the fetched alphas.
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
    /// Wraps UVs of any size onto the texture.
    #[inline(always)]
    pub fn new([u, v]: [Floats<S>; 2], level: Floats<S>, sampler: Sampler) -> Self {
        Self { u: sampler.wrap[0].fold(u), v: sampler.wrap[1].fold(v), level }
    }

    #[inline(always)]
    pub fn lie_between_levels(self) -> bool {
        self.level.simd_gt(self.level.floor()).any_true()
    }
}

/// Approximates log₂ to a thousandth, as the float's exponent plus a cubic in its mantissa. The result is exact for a
/// power of two.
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
    use glam::{Vec2, Vec4};

    use super::*;
    use crate::colour::to_srgb;

    /// Samples the texture for a pixel that is `width` texels across.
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
    fn a_uv_that_is_not_finite_still_gives_a_texel() {
        let texture = Texture::new(3, 5, vec![[255; 4]; 15]);
        for wild in [f32::NAN, f32::INFINITY, -1e30, -1e-30] {
            assert_eq!(to_srgb(colour_at(&texture, Vec2::splat(wild), wild)), [255; 4]);
        }
    }

    #[test]
    fn wrap_modes_repeat_mirror_and_clamp() {
        let texel_at = |wrap: Wrap, index: i32| {
            dispatch!(Level::new(), simd => {
                let centre = Floats::splat(simd, (index as f32 + 0.5) / 4.0);
                let pairs = wrap.texels_around(wrap.fold(centre), Integers::splat(simd, 3));
                if pairs.fraction[0] < 0.5 { pairs.first[0] } else { pairs.second[0] }
            })
        };
        let beyond = |wrap: Wrap| [-2, -1, 4, 5].map(|index| texel_at(wrap, index));
        assert_eq!(beyond(Wrap::Repeat), [2, 3, 0, 1]);
        assert_eq!(beyond(Wrap::Mirror), [1, 0, 3, 2]);
        assert_eq!(beyond(Wrap::Clamp), [0, 0, 3, 3]);
    }
}
