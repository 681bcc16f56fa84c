//! A frame's depths or overdraw as a heatmap, in colour maps whose brightness climbs evenly.

use super::frame::Frame;
use crate::camera::View;
use crate::colour::Rgb;
use crate::geometry::{Pixel, PixelRect};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Quantity {
    /// Along the view axis, in the model's units.
    #[default]
    Distance,
    /// What a depth buffer stores: 0 on the near plane and 1 on the far one, and not linear under perspective.
    Stored,
    /// How often each pixel was written.
    Overdraw,
}

impl Quantity {
    fn at(self, pixel: Pixel, frame: &Frame, view: &View) -> Option<f64> {
        let distance = view.distance_at(frame.buffer.front(pixel)?.depth);
        Some(match self {
            Self::Distance => distance,
            Self::Stored => view.window_depth(distance),
            // Lines and points are not counted, but what shows was written once at least.
            Self::Overdraw => frame.trace.overdraw(pixel).unwrap_or(1).max(1).into(),
        })
    }
}

/// A value for each pixel that shows something.
pub(crate) struct Heatmap {
    pub quantity: Quantity,
    /// The values at the two ends of the colour map.
    pub low: f64,
    pub high: f64,
    /// The part of the picture that has values.
    pub extent: PixelRect,
    values: Vec<Option<f64>>,
}

impl Heatmap {
    /// None if nothing is in view.
    pub fn new(quantity: Quantity, frame: &Frame, view: &View) -> Option<Self> {
        let extent = frame.buffer.covered().map(|(pixel, _)| PixelRect::around(pixel, 0)).reduce(PixelRect::union)?;
        let values = extent.pixels().map(|pixel| quantity.at(pixel, frame, view)).collect();
        let mut heatmap = Self { quantity, low: 0.0, high: 1.0, extent, values };
        if quantity != Quantity::Stored {
            heatmap.low = heatmap.values().reduce(f64::min)?;
            heatmap.high = heatmap.values().reduce(f64::max)?;
        }
        Some(heatmap)
    }

    fn values(&self) -> impl Iterator<Item = f64> {
        self.values.iter().flatten().copied()
    }

    pub fn value(&self, pixel: Pixel) -> Option<f64> {
        if !self.extent.contains(pixel) {
            return None;
        }
        let index = (pixel.y - self.extent.top) * self.extent.width() + (pixel.x - self.extent.left);
        self.values[index as usize]
    }

    /// Where a value lies between the two ends, from 0 to 1. A spread that is mere rounding counts as none.
    pub fn fraction(&self, value: f64) -> f64 {
        let least_spread = (self.high.abs() * 1e-4).max(f64::MIN_POSITIVE);
        (value - self.low) / (self.high - self.low).max(least_spread)
    }

    /// Near is bright, and so is much overdraw. The darkest ends are left out, to stand out from a black terminal.
    pub fn colour(&self, fraction: f64) -> Rgb {
        let colour = match self.quantity {
            Quantity::Distance | Quantity::Stored => colorous::VIRIDIS.eval_continuous(1.0 - 0.92 * fraction),
            Quantity::Overdraw => colorous::INFERNO.eval_continuous(0.22 + 0.73 * fraction),
        };
        colour.into_array()
    }

    /// How many pixels fall in each of so many equal bins.
    pub fn histogram(&self, bins: usize) -> Vec<usize> {
        let bins = bins.max(1);
        let mut counts = vec![0; bins];
        for value in self.values() {
            let bin = (self.fraction(value) * bins as f64) as usize;
            counts[bin.min(bins - 1)] += 1;
        }
        counts
    }
}
