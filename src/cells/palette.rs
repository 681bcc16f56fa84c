//! The indexed colours of a terminal, and ordered dithering into them: a colour is shown as a mix of two palette
//! entries, laid out by a Bayer matrix.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicU32, Ordering};

use glam::Vec3;

use crate::colour::Rgb;
use crate::geometry::Pixel;

/// What xterm shows for the first sixteen. A user's theme will differ a little.
const ANSI: [u32; 16] = [
    0x000000, 0xcd0000, 0x00cd00, 0xcdcd00, 0x0000ee, 0xcd00cd, 0x00cdcd, 0xe5e5e5, //
    0x7f7f7f, 0xff0000, 0x00ff00, 0xffff00, 0x5c5cff, 0xff00ff, 0x00ffff, 0xffffff,
];
const BAYER: [[u8; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];
/// Two entries that are far apart may mix to the right colour and still look like noise. This is what that costs.
const NOISE_COST: f32 = 0.45;
/// Below this saturation, sixteen colours show a colour as grey.
const FAINTEST_HUE: f32 = 0.36;

/// The colour of a palette entry.
pub(crate) fn entry(index: u8) -> Rgb {
    match index {
        0..16 => [16, 8, 0].map(|shift| (ANSI[usize::from(index)] >> shift) as u8),
        16..232 => {
            [36, 6, 1].map(|place| (index - 16) / place % 6).map(|step| if step == 0 { 0 } else { 55 + 40 * step })
        }
        _ => [8 + 10 * (index - 232); 3],
    }
}

/// Between 0 and 1, and spread evenly over any small patch of pixels.
pub(super) fn threshold(at: Pixel) -> f32 {
    (f32::from(BAYER[at.y as usize % 4][at.x as usize % 4]) + 0.5) / 16.0
}

/// One of sixteen colours. Mixing so few hues is all noise, so the nearest hue is kept and only its shade is dithered.
pub(super) fn basic(colour: Rgb, at: Pixel) -> u8 {
    let channels = Vec3::from_array(colour.map(f32::from));
    let (low, high) = (channels.min_element(), channels.max_element());
    // An ANSI colour's number has a bit for each of red, green and blue.
    let hue = channels.cmpgt(Vec3::splat(low.midpoint(high))).bitmask() as u8;
    let (ramp, value): (&[u8], _) = if high - low > high * FAINTEST_HUE {
        (&[0, hue, hue + 8], high * 1.15)
    } else {
        (&[0, 8, 7, 15], perceptual(colour).x * 1.1)
    };
    let level = |index: u8| f32::from(entry(index).into_iter().max().unwrap_or(0));
    let step = ramp.windows(2).find(|step| value <= level(step[1])).unwrap_or(&ramp[ramp.len() - 2..]);
    let share = (value - level(step[0])) / (level(step[1]) - level(step[0]));
    // A shade that is nearly one of the two is left plain, since a few stray dots look like dirt.
    step[usize::from((share - 0.5) * 1.5 + 0.5 > threshold(at))]
}

/// One of 256 colours, but never of the first sixteen, which themes change.
pub(super) fn extended(colour: Rgb, at: Pixel) -> u8 {
    /// The mix for each colour of six bits a channel, found when it is first needed: two entries, a share, and a 1.
    static MIXES: LazyLock<Vec<AtomicU32>> = LazyLock::new(|| (0..1 << 18).map(|_| AtomicU32::new(0)).collect());
    let known = &MIXES[colour.iter().fold(0, |key, channel| key << 6 | usize::from(channel >> 2))];
    if known.load(Ordering::Relaxed) == 0 {
        known.store(u32::from_le_bytes(best_mix(colour.map(|channel| channel & !3 | channel >> 6))), Ordering::Relaxed);
    }
    let [darker, lighter, share, _] = known.load(Ordering::Relaxed).to_le_bytes();
    if f32::from(share) / 255.0 > threshold(at) { lighter } else { darker }
}

fn best_mix(colour: Rgb) -> [u8; 4] {
    const CANDIDATES: usize = 15;
    let wanted = perceptual(colour);
    let mut nearest: Vec<_> = (16..=255).map(|index| (index, perceptual(entry(index)))).collect();
    nearest.select_nth_unstable_by(CANDIDATES, |(_, a), (_, b)| {
        a.distance_squared(wanted).total_cmp(&b.distance_squared(wanted))
    });
    nearest.truncate(CANDIDATES);
    let pairs = nearest
        .iter()
        .flat_map(|&one| nearest.iter().map(move |&other| (one, other)))
        .filter(|((_, a), (_, b))| a.x <= b.x);
    let judged = pairs.map(|((darker, a), (lighter, b))| {
        let share = ((wanted - a).dot(b - a) / a.distance_squared(b).max(1.0)).clamp(0.0, 1.0);
        let noise = NOISE_COST * share * (1.0 - share) * a.distance_squared(b);
        (a.lerp(b, share).distance_squared(wanted) + noise, [darker, lighter, (share * 255.0) as u8, 1])
    });
    judged.min_by(|(a, _), (b, _)| a.total_cmp(b)).map_or([0, 0, 0, 1], |(_, mix)| mix)
}

/// Brightness and two colour differences. Shape is read from brightness, so that counts for most.
fn perceptual(colour: Rgb) -> Vec3 {
    let [red, green, blue] = colour.map(f32::from);
    let luma = 0.299 * red + 0.587 * green + 0.114 * blue;
    Vec3::new(luma, 0.6 * (red - luma), 0.45 * (blue - luma))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::PixelRect;

    #[test]
    fn a_dithered_patch_averages_to_about_its_colour() {
        for colour in [[200, 160, 120], [40, 90, 180], [77; 3]] {
            let patch = PixelRect::sized(4, 4).pixels().map(|pixel| perceptual(entry(extended(colour, pixel))));
            assert!((patch.sum::<Vec3>() / 16.0).distance(perceptual(colour)) < 12.0, "{colour:?}");
        }
    }

    #[test]
    fn sixteen_colours_keep_a_hue_through_its_shades() {
        let shades = PixelRect::sized(4, 4)
            .pixels()
            .flat_map(|pixel| [[240, 90, 80], [120, 45, 40]].map(|colour| basic(colour, pixel)));
        assert_eq!(shades.collect::<std::collections::BTreeSet<_>>(), [0, 1, 9].into());
    }

    #[test]
    fn a_palette_colour_is_not_dithered() {
        assert!(PixelRect::sized(4, 4).pixels().all(|pixel| basic([255, 0, 0], pixel) == 9));
    }
}
