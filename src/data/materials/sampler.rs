//! How a texture is read beyond its edges, and between its texels.

use fearless_simd::prelude::*;

use crate::simd::{Floats, Integers};

/// What lies beyond a texture's edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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

/// Along one axis: the two texels on either side of eight points, and how far each point is from the first.
pub(super) struct TexelPairs<S: Simd> {
    pub first: Integers<S>,
    pub second: Integers<S>,
    pub fraction: Floats<S>,
}

impl Wrap {
    /// Brings texture coordinates to between 0 and 1.
    #[inline(always)]
    pub(super) fn fold<S: Simd>(self, coordinates: Floats<S>) -> Floats<S> {
        let finite = coordinates.is_finite().select(coordinates, Floats::splat(coordinates.simd, 0.0));
        match self {
            Self::Repeat => finite - finite.floor(),
            Self::Mirror => (finite - (finite * 0.5).round_ties_even() * 2.0).abs(),
            Self::Clamp => finite.max(0.0).min(1.0),
        }
    }

    /// Takes coordinates that have been folded, and the number of the last texel.
    #[inline(always)]
    pub(super) fn texels_around<S: Simd>(self, coordinates: Floats<S>, last: Integers<S>) -> TexelPairs<S> {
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

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    #[test]
    fn each_wrap_continues_the_picture_its_own_way() {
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
