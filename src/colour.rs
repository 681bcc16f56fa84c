//! Conversions between sRGB and linear light.
//!
//! Files and terminals use sRGB, whose 256 steps are spaced to suit the eye, but light adds up only in linear values.
//! So all lighting, filtering and blending happens between [`to_linear`] and [`to_srgb`].

use std::ops::{Add, Mul, Sub};
use std::sync::LazyLock;

use glam::{Vec3, Vec4};

/// Red, green and blue in sRGB.
pub(crate) type Rgb = [u8; 3];
/// Red, green and blue in sRGB, and a straight (not premultiplied) alpha.
pub(crate) type Rgba = [u8; 4];

/// The linear light of each sRGB value.
static LINEAR: LazyLock<[f32; 256]> = LazyLock::new(|| std::array::from_fn(|byte| decode(byte as f32 / 255.0)));

/// The sRGB transfer function, from linear light to a value out of 255. It is a straight line (the *toe*) for the
/// darkest values, and a power curve above them.
pub(crate) struct SrgbCurve;

impl SrgbCurve {
    pub const TOE_SLOPE: f32 = 12.92 * 255.0;
    pub const TOE_END: f32 = 0.003_130_8;
    /// Adding 2²³ leaves the rounded integer in a float's low bits, which is quicker than converting it.
    pub const ROUNDER: f32 = 8_388_608.0;

    /// Evaluates the power curve, as a minimax polynomial in `root`, the square root of `light`. It is accurate to a
    /// tenth of a step, and unlike a table or `powf` it vectorises. The even and the odd terms are summed while the
    /// root is still being computed.
    #[inline(always)]
    pub fn beyond_toe<T>(light: T, root: T) -> T
    where
        T: Copy
            + Add<f32, Output = T>
            + Sub<f32, Output = T>
            + Mul<f32, Output = T>
            + Add<Output = T>
            + Mul<Output = T>,
    {
        let even = (light * -414.068 - 357.718) * light - 10.228;
        let odd = (light * 131.923 + 518.092) * light + 387.082;
        even + odd * root
    }
}

#[inline]
pub(crate) fn to_linear([red, green, blue, alpha]: Rgba) -> Vec4 {
    let linear = &*LINEAR;
    let channel = |byte: u8| linear[usize::from(byte)];
    Vec4::new(channel(red), channel(green), channel(blue), f32::from(alpha) / 255.0)
}

#[inline]
pub(crate) fn to_srgb(light: Vec4) -> Rgba {
    let light = light.clamp(Vec4::ZERO, Vec4::ONE);
    let toe = light * SrgbCurve::TOE_SLOPE;
    let beyond = light.max(Vec4::splat(SrgbCurve::TOE_END));
    let power = SrgbCurve::beyond_toe(beyond, beyond.map(f32::sqrt));
    let values = power.min(toe).with_w(light.w * 255.0);
    (values + SrgbCurve::ROUNDER).to_array().map(|value| value.to_bits() as u8)
}

pub(crate) const fn opaque([red, green, blue]: Rgb) -> Rgba {
    [red, green, blue, 255]
}

/// Converts an sRGB colour whose channels run from 0 to 1 to linear light.
pub(crate) fn linear_from_fractions(colour: Vec3) -> Vec3 {
    colour.clamp(Vec3::ZERO, Vec3::ONE).map(decode)
}

/// Interpolates from one colour to another by the fraction `t`, in linear light.
pub(crate) fn mix(from: Rgb, to: Rgb, t: f32) -> Rgb {
    let from = to_linear(opaque(from));
    let to = to_linear(opaque(to));
    let [red, green, blue, _] = to_srgb(from.lerp(to, t));
    [red, green, blue]
}

/// Applies Porter and Duff's *over* operator to premultiplied colours: C = A + (1 − αA)·B.
#[inline(always)]
pub(crate) fn over(front: Vec4, behind: Vec4) -> Vec4 {
    front + behind * (1.0 - front.w)
}

/// Removes a pixel's alpha, for output in which a pixel is either opaque or absent (`None`).
///
/// The pixel is blended with the background if that is known. Blending with a guess would put a dark fringe on a light
/// terminal, so otherwise a pixel that is at least a quarter opaque keeps its full colour.
#[inline]
pub(crate) fn flatten([red, green, blue, alpha]: Rgba, background: Option<Rgb>) -> Option<Rgb> {
    let colour = [red, green, blue];
    match (alpha, background) {
        (255, _) => Some(colour),
        (8.., Some(background)) => Some(mix(background, colour, f32::from(alpha) / 255.0)),
        (64.., None) => Some(colour),
        _ => None,
    }
}

/// Returns a colour's luma, from 0 to 1.
pub(crate) fn brightness(colour: Rgb) -> f32 {
    luma(colour) / 255.0
}

/// Returns a colour's luma by the weights of Rec. 601, from 0 to 255.
#[inline]
pub(crate) fn luma([red, green, blue]: Rgb) -> f32 {
    0.299 * f32::from(red) + 0.587 * f32::from(green) + 0.114 * f32::from(blue)
}

fn decode(srgb: f32) -> f32 {
    if srgb <= 0.04045 { srgb / 12.92 } else { ((srgb + 0.055) / 1.055).powf(2.4) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_srgb_value_survives_a_round_trip() {
        for byte in 0..=255 {
            assert_eq!(to_srgb(to_linear([byte; 4])), [byte; 4]);
        }
    }

    #[test]
    fn light_is_rounded_to_within_six_tenths_of_a_step() {
        for light in (0..=20_000).map(|step| (step as f32 / 20_000.0).powi(2)) {
            let value = f32::from(to_srgb(Vec4::splat(light))[0]);
            let least = decode((value - 0.6) / 255.0);
            let most = decode((value + 0.6) / 255.0);
            assert!((least..most).contains(&light), "{light}");
        }
    }

    #[test]
    fn half_the_light_is_brighter_than_half_the_number() {
        assert_eq!(mix([0; 3], [255; 3], 0.5), [188; 3]);
    }
}
