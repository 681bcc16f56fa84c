//! Colour maps, which turn a fraction of a range or a label into a colour.

use std::sync::LazyLock;

use strum::{Display, EnumCount, EnumMessage, VariantArray};

use crate::colour::Rgb;

/// The categorical map has nine hues, each in a strong and a pale form.
pub(super) const CATEGORIES: usize = 18;
const STEPS: usize = 256;

/// Evenly spaced colours of Moreland's diverging cool-to-warm map (2009).
const COOL_TO_WARM: [Rgb; 9] = [
    [59, 76, 192],
    [98, 130, 234],
    [141, 176, 254],
    [184, 208, 249],
    [221, 221, 221],
    [245, 196, 173],
    [244, 154, 123],
    [222, 96, 77],
    [180, 4, 38],
];

static TABLES: LazyLock<[[Rgb; STEPS]; Colormap::COUNT]> = LazyLock::new(|| {
    let table = |map: Colormap| std::array::from_fn(|step| map.evaluate(step as f64 / (STEPS - 1) as f64));
    std::array::from_fn(|index| table(Colormap::VARIANTS[index]))
});

/// The colours that a field's values are mapped to.
///
/// ```
/// let legend: Vec<[u8; 3]> = (0..=10).map(|step| hither::Colormap::Grey.at(f64::from(step) / 10.0)).collect();
/// assert_eq!([legend[0], legend[10]], [[0; 3], [255; 3]]);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, EnumCount, EnumMessage, VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Colormap {
    /// Violet, green, yellow.
    #[default]
    Viridis,
    /// Blue, pale, red. A fitted range is centred on zero if the values change sign.
    #[strum(to_string = "coolwarm", serialize = "diverging")]
    Coolwarm,
    /// Black, red, yellow.
    Inferno,
    /// Blue, pink, yellow.
    Plasma,
    /// Black, purple, cream.
    Magma,
    /// Blue to yellow. It looks much the same with colour blindness.
    Cividis,
    /// A rainbow.
    Turbo,
    /// Black to white.
    #[strum(to_string = "grey", serialize = "gray")]
    Grey,
    /// A hue for each whole number. This map ignores the range.
    Categorical,
}

impl Colormap {
    /// Returns the sRGB colour at a fraction of the range, from 0 to 1. Other fractions are clamped.
    #[inline]
    pub fn at(self, fraction: f64) -> [u8; 3] {
        TABLES[self as usize][((fraction * (STEPS - 1) as f64 + 0.5) as usize).min(STEPS - 1)]
    }

    /// Returns the colour for NaN and missing values, which is unlike any colour in the map.
    pub(crate) fn missing(self) -> Rgb {
        match self {
            Self::Coolwarm | Self::Cividis | Self::Grey => [255, 0, 255],
            _ => [128; 3],
        }
    }

    pub(super) fn of_category(category: usize) -> Rgb {
        /// The palette's grey is left out, because grey marks missing values.
        const HUES: [usize; CATEGORIES / 2] = [0, 1, 2, 3, 4, 5, 6, 8, 9];

        let strong = colorous::CATEGORY10[HUES[category % HUES.len()]].into_array();
        if category < HUES.len() { strong } else { strong.map(|channel| 128 + channel / 2) }
    }

    fn evaluate(self, fraction: f64) -> Rgb {
        let gradient = match self {
            Self::Viridis => colorous::VIRIDIS,
            Self::Inferno => colorous::INFERNO,
            Self::Plasma => colorous::PLASMA,
            Self::Magma => colorous::MAGMA,
            Self::Cividis => colorous::CIVIDIS,
            Self::Turbo => colorous::TURBO,
            Self::Coolwarm => return interpolate(&COOL_TO_WARM, fraction),
            Self::Grey => return interpolate(&[[0; 3], [255; 3]], fraction),
            Self::Categorical => return Self::of_category((fraction * (CATEGORIES - 1) as f64).round() as usize),
        };
        gradient.eval_continuous(fraction).into_array()
    }
}

/// Interpolates between evenly spaced colours.
fn interpolate(colours: &[Rgb], fraction: f64) -> Rgb {
    let place = fraction * (colours.len() - 1) as f64;
    let before = (place as usize).min(colours.len() - 2);
    let t = place - before as f64;
    let channel = |i: usize| f64::from(colours[before][i]) * (1.0 - t) + f64::from(colours[before + 1][i]) * t;
    std::array::from_fn(|i| channel(i).round() as u8)
}
