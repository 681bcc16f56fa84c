//! The terminal's palette of 256 colours, and ordered dithering to it.
//!
//! A colour is shown as a mix of two palette entries, laid out by a Bayer matrix (Bayer, 1973). The pair is found by
//! search, as in Yliluoma's positional dithering.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicU32, Ordering};

use glam::{Vec2, Vec3, Vec3Swizzles};

use crate::colour::{Rgb, luma};
use crate::geometry::Pixel;

const BAYER: [[u8; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];
/// The cost of contrast within a mix, in luma and in each chroma channel. Two entries that are far apart may average to
/// the right colour and still look like noise.
const NOISE_COST: Vec3 = Vec3::new(0.45, 0.15, 0.15);
/// The cost of using an entry of another hue. Without it, beige would be mixed from pink and olive.
const HUE_COST: f32 = 2.0;
/// With sixteen colours, a colour less saturated than this is shown as grey.
const FAINTEST_HUE: f32 = 0.36;
/// This many of the entries nearest to a colour are tried in pairs.
const ENTRIES_TRIED: usize = 24;

/// A cache of the best [`PaletteMix`] for each colour, at six bits a channel. Zero means not yet computed, since
/// no mix uses the first entry.
static BEST_MIXES: LazyLock<Vec<AtomicU32>> = LazyLock::new(|| (0..1 << 18).map(|_| AtomicU32::new(0)).collect());

/// Returns a pixel's Bayer threshold. The thresholds of any small patch are spread evenly between 0 and 1.
pub(super) fn threshold(at: Pixel) -> f32 {
    (f32::from(BAYER[at.y as usize % 4][at.x as usize % 4]) + 0.5) / 16.0
}

/// Dithers to the 16 ANSI colours. Mixing so few hues would be all noise, so the nearest hue is kept and only its shade
/// is dithered.
pub(super) fn to_16_colours(colour: Rgb, at: Pixel) -> u8 {
    let channels = Vec3::from_array(colour.map(f32::from));
    let low = channels.min_element();
    let high = channels.max_element();
    if high - low > high * FAINTEST_HUE {
        // An ANSI colour's number has a bit for each of red, green and blue, and a fourth that makes it bright.
        let hue = channels.cmpgt(Vec3::splat(low.midpoint(high))).bitmask() as u8;
        along_ramp(&[0, hue, hue + 8], high * 1.15, at)
    } else {
        along_ramp(&[0, 8, 7, 15], perceptual(colour).x * 1.1, at)
    }
}

/// Dithers between the two entries that `value` lies between, in a ramp that runs from dark to light.
#[inline]
fn along_ramp(ramp: &[u8], value: f32, at: Pixel) -> u8 {
    let mut step = 1;
    while step + 1 < ramp.len() && value > value_of_entry(ramp[step]) {
        step += 1;
    }
    let darker = ramp[step - 1];
    let lighter = ramp[step];
    let t = (value - value_of_entry(darker)) / (value_of_entry(lighter) - value_of_entry(darker));
    // A shade that is nearly one of the two is left plain, since a few stray dots look like dirt.
    let sharpened = (t - 0.5) * 1.5 + 0.5;
    if sharpened > threshold(at) { lighter } else { darker }
}

/// Returns a palette entry's greatest channel, which is its value in HSV.
fn value_of_entry(index: u8) -> f32 {
    let [red, green, blue] = palette_entry(index);
    f32::from(red.max(green).max(blue))
}

/// Dithers to the palette of 256. The first sixteen entries are never used, because themes change them.
pub(super) fn to_256_colours(colour: Rgb, at: Pixel) -> u8 {
    let mix = cached_best_mix(colour);
    if f32::from(mix.fraction) / 255.0 > threshold(at) { mix.lighter } else { mix.darker }
}

/// Two palette entries whose mix approximates a colour between them.
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct PaletteMix {
    darker: u8,
    lighter: u8,
    /// The share of the lighter entry, out of 255. It takes two bytes, so that a mix fills one word of the cache.
    fraction: u16,
}

fn cached_best_mix(colour: Rgb) -> PaletteMix {
    let [red, green, blue] = colour.map(|channel| usize::from(channel >> 2));
    let cached = &BEST_MIXES[red << 12 | green << 6 | blue];
    if cached.load(Ordering::Relaxed) == 0 {
        // The two dropped bits are refilled from the highest two, so that black and white stay exact.
        let rounded = colour.map(|channel| (channel & !3) | (channel >> 6));
        cached.store(bytemuck::cast(best_mix(rounded)), Ordering::Relaxed);
    }
    bytemuck::cast(cached.load(Ordering::Relaxed))
}

fn best_mix(colour: Rgb) -> PaletteMix {
    let wanted = perceptual(colour);
    let hue = wanted.yz().normalize_or_zero();
    let entries = nearest_entries(wanted);
    let mut best = PaletteMix::default();
    let mut least_cost = f32::INFINITY;
    for &(darker, from) in &entries {
        for &(lighter, to) in &entries {
            if from.x > to.x {
                continue;
            }
            let contrast = from.distance_squared(to);
            let t = ((wanted - from).dot(to - from) / contrast.max(1.0)).clamp(0.0, 1.0);
            let error = from.lerp(to, t).distance_squared(wanted);
            let noise = t * (1.0 - t) * NOISE_COST.dot((to - from) * (to - from));
            let wrong_hue = (1.0 - t) * hue_error(from, hue) + t * hue_error(to, hue);
            let cost = error + noise + HUE_COST * wrong_hue;
            if cost < least_cost {
                least_cost = cost;
                best = PaletteMix { darker, lighter, fraction: (t * 255.0) as u16 };
            }
        }
    }
    best
}

/// Returns the squared distance from a [`perceptual`] colour to the nearest colour that is grey or has this hue.
fn hue_error(colour: Vec3, hue: Vec2) -> f32 {
    let chroma = colour.yz();
    chroma.distance_squared(hue * chroma.dot(hue).max(0.0))
}

/// Returns the palette entries nearest to a [`perceptual`] colour, each with its own perceptual colour.
fn nearest_entries(wanted: Vec3) -> Vec<(u8, Vec3)> {
    let mut entries: Vec<_> = (16..=255).map(|index| (index, perceptual(palette_entry(index)))).collect();
    let distance = |colour: &Vec3| colour.distance_squared(wanted);
    entries.select_nth_unstable_by(ENTRIES_TRIED, |(_, a), (_, b)| distance(a).total_cmp(&distance(b)));
    entries.truncate(ENTRIES_TRIED);
    entries
}

/// Converts a colour to luma and two chroma channels, as in YCbCr. Luma has the most weight, because the eye reads
/// shape from it.
fn perceptual(colour: Rgb) -> Vec3 {
    let [red, _, blue] = colour.map(f32::from);
    let luma = luma(colour);
    Vec3::new(luma, 0.6 * (red - luma), 0.45 * (blue - luma))
}

/// The colours that xterm shows for the first sixteen entries. A user's theme will differ a little.
const ANSI: [u32; 16] = [
    0x000000, 0xcd0000, 0x00cd00, 0xcdcd00, 0x0000ee, 0xcd00cd, 0x00cdcd, 0xe5e5e5, //
    0x7f7f7f, 0xff0000, 0x00ff00, 0xffff00, 0x5c5cff, 0xff00ff, 0x00ffff, 0xffffff,
];

/// Returns the colour of an entry. The palette has the sixteen ANSI colours, a cube of 6×6×6, and a ramp of greys.
pub(crate) fn palette_entry(index: u8) -> Rgb {
    match index {
        0..16 => {
            let [_, red, green, blue] = ANSI[usize::from(index)].to_be_bytes();
            [red, green, blue]
        }
        16..232 => {
            let in_cube = index - 16;
            [in_cube / 36, in_cube / 6 % 6, in_cube % 6].map(cube_level)
        }
        232.. => [8 + 10 * (index - 232); 3],
    }
}

fn cube_level(step: u8) -> u8 {
    if step == 0 { 0 } else { 55 + 40 * step }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::geometry::PixelRect;

    fn bayer_tile() -> impl Iterator<Item = Pixel> {
        PixelRect::sized(4, 4).pixels()
    }

    #[test]
    fn a_dithered_patch_averages_to_about_its_colour() {
        for colour in [[200, 160, 120], [40, 90, 180], [77; 3]] {
            let sum: Vec3 = bayer_tile().map(|pixel| perceptual(palette_entry(to_256_colours(colour, pixel)))).sum();
            assert!((sum / 16.0).distance(perceptual(colour)) < 12.0, "{colour:?}");
        }
    }

    #[test]
    fn beige_is_mixed_from_tan_and_grey_and_not_from_pink_or_olive() {
        for beige in [[215, 195, 170], [200, 180, 155], [175, 160, 140], [150, 138, 122]] {
            let entries: Vec<_> = bayer_tile().map(|pixel| palette_entry(to_256_colours(beige, pixel))).collect();
            let is_tan = |&[red, green, blue]: &Rgb| red > green && green > blue;
            let is_grey = |&[red, green, blue]: &Rgb| red == green && green == blue;
            assert!(entries.iter().any(is_tan), "{entries:?}");
            assert!(entries.iter().all(|entry| is_tan(entry) || is_grey(entry)), "{entries:?}");
        }
    }

    #[test]
    fn sixteen_colours_keep_a_hue_through_its_shades() {
        let mut entries = BTreeSet::new();
        for red in [[240, 90, 80], [120, 45, 40]] {
            entries.extend(bayer_tile().map(|pixel| to_16_colours(red, pixel)));
        }
        assert_eq!(entries, [0, 1, 9].into());
    }

    #[test]
    fn a_palette_colour_is_not_dithered() {
        for pixel in bayer_tile() {
            assert_eq!(to_16_colours([255, 0, 0], pixel), 9);
        }
    }
}
