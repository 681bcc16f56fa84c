//! Infers whether white is 1, 255 or 65,535 among a file's colours, which most formats do not say.

use glam::DVec3;

use crate::colour::Rgba;

/// Bright values are ignored if they are rarer than one in this many of the colours that are not black.
const RAREST: usize = 1000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::load) enum White {
    One,
    Byte,
    Short,
}

impl White {
    /// Infers white from the greatest channel of each colour. The thresholds allow for highlights a little above white.
    pub fn among(greatest_channels: impl IntoIterator<Item = f64>) -> Self {
        let [mut not_black, mut beyond_one, mut beyond_a_byte] = [0; 3];
        for channel in greatest_channels.into_iter().filter(|channel| channel.is_finite()) {
            not_black += usize::from(channel > 0.0);
            beyond_one += usize::from(channel >= 4.0);
            beyond_a_byte += usize::from(channel > 256.0);
        }
        if beyond_a_byte * RAREST > not_black {
            Self::Short
        } else if beyond_one * RAREST > not_black {
            Self::Byte
        } else {
            Self::One
        }
    }

    pub fn scale_to_bytes(self) -> f64 {
        match self {
            Self::One => 255.0,
            Self::Byte => 1.0,
            Self::Short => 1.0 / 257.0,
        }
    }
}

/// Rounds a colour whose white is 255 to opaque bytes.
#[inline]
pub(in crate::load) fn nearest_bytes(colour: DVec3) -> Rgba {
    let [red, green, blue] = (colour + 0.5).to_array().map(|channel| channel as u8);
    [red, green, blue, 255]
}
