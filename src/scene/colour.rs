//! Colour. Files and terminals speak sRGB, which spends its 256 steps as the eye would; light adds up in linear
//! values. All lighting, filtering and blending happens between [`to_linear`] and [`to_srgb`].

use std::sync::LazyLock;

use glam::{Vec3, Vec4};

/// Red, green and blue in sRGB.
pub(crate) type Rgb = [u8; 3];
/// Red, green and blue in sRGB, then an alpha that has not been multiplied into them.
pub(crate) type Rgba = [u8; 4];

/// Enough steps of linear light that every sRGB value survives a round trip.
const LINEAR_STEPS: usize = 1 << 13;

/// The sRGB curve in both directions, as tables.
pub(crate) struct Gamma {
    linear: [f32; 256],
    srgb: [u8; LINEAR_STEPS],
}

pub(crate) static GAMMA: LazyLock<Gamma> = LazyLock::new(|| Gamma {
    linear: std::array::from_fn(|byte| decode(byte as f32 / 255.0)),
    srgb: std::array::from_fn(|step| (encode(step as f32 / (LINEAR_STEPS - 1) as f32) * 255.0).round() as u8),
});

impl Gamma {
    #[inline]
    pub fn to_linear(&self, [red, green, blue, alpha]: Rgba) -> Vec4 {
        let channel = |byte: u8| self.linear[usize::from(byte)];
        Vec4::new(channel(red), channel(green), channel(blue), f32::from(alpha) / 255.0)
    }

    #[inline(always)]
    pub fn to_srgb(&self, light: Vec4) -> Rgba {
        let top = (LINEAR_STEPS - 1) as f32;
        // Adding 2²³ leaves the rounded integer in a float's low bits, which is quicker than four conversions.
        let rounded = light.clamp(Vec4::ZERO, Vec4::ONE) * Vec4::new(top, top, top, 255.0) + 8_388_608.0;
        let channel = |step: f32| self.srgb[step.to_bits() as usize % LINEAR_STEPS];
        [channel(rounded.x), channel(rounded.y), channel(rounded.z), rounded.w.to_bits() as u8]
    }
}

pub(crate) fn to_linear(colour: Rgba) -> Vec4 {
    GAMMA.to_linear(colour)
}

pub(crate) fn to_srgb(light: Vec4) -> Rgba {
    GAMMA.to_srgb(light)
}

pub(crate) const fn opaque([red, green, blue]: Rgb) -> Rgba {
    [red, green, blue, 255]
}

/// An sRGB colour whose channels run from 0 to 1, as linear light.
pub(crate) fn linear_from_fractions(colour: Vec3) -> Vec3 {
    colour.clamp(Vec3::ZERO, Vec3::ONE).map(decode)
}

/// `share` of the way from one colour to another, in linear light.
pub(crate) fn mix(from: Rgb, to: Rgb, share: f32) -> Rgb {
    let [red, green, blue, _] = to_srgb(to_linear(opaque(from)).lerp(to_linear(opaque(to)), share));
    [red, green, blue]
}

/// How bright a colour looks, from 0 to 1.
pub(crate) fn brightness([red, green, blue]: Rgb) -> f32 {
    (0.299 * f32::from(red) + 0.587 * f32::from(green) + 0.114 * f32::from(blue)) / 255.0
}

fn decode(srgb: f32) -> f32 {
    if srgb <= 0.04045 { srgb / 12.92 } else { ((srgb + 0.055) / 1.055).powf(2.4) }
}

fn encode(linear: f32) -> f32 {
    if linear <= 0.003_130_8 { linear * 12.92 } else { 1.055 * linear.powf(1.0 / 2.4) - 0.055 }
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
    fn half_the_light_is_brighter_than_half_the_number() {
        assert_eq!(mix([0; 3], [255; 3], 0.5), [188; 3]);
    }
}
