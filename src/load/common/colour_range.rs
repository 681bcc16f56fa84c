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

#[derive(Default)]
pub(in crate::load) struct ColourRange {
    not_black: usize,
    beyond_one: usize,
    beyond_a_byte: usize,
}

impl ColourRange {
    /// Counts a colour by its greatest channel. The thresholds allow for highlights a little above white.
    #[inline]
    pub fn add(&mut self, channel: f64) {
        if channel.is_finite() {
            self.not_black += usize::from(channel > 0.0);
            self.beyond_one += usize::from(channel >= 4.0);
            self.beyond_a_byte += usize::from(channel > 256.0);
        }
    }

    pub fn white(&self) -> White {
        if self.beyond_a_byte * RAREST > self.not_black {
            White::Short
        } else if self.beyond_one * RAREST > self.not_black {
            White::Byte
        } else {
            White::One
        }
    }
}

impl FromIterator<f64> for ColourRange {
    /// Takes the greatest channel of each colour.
    fn from_iter<I: IntoIterator<Item = f64>>(channels: I) -> Self {
        let mut range = Self::default();
        for channel in channels {
            range.add(channel);
        }
        range
    }
}
