//! Shows a frame's depths or overdraw as a heatmap, in perceptually uniform colour maps.

use super::frame::Frame;
use crate::camera::View;
use crate::colour::Rgb;
use crate::geometry::{Pixel, PixelRect};
use crate::raster::Fragment;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Quantity {
    /// The distance along the view axis, in the model's units.
    #[default]
    Distance,
    /// The value that a depth buffer stores: 0 on the near plane and 1 on the far plane. It is not linear under
    /// perspective.
    Stored,
    /// The number of times that each pixel was written.
    Overdraw,
}

impl Quantity {
    /// Returns the value at a pixel, or `None` if the pixel is background.
    pub fn at(self, pixel: Pixel, frame: &Frame, view: &View) -> Option<f64> {
        Some(self.of(pixel, frame.buffer.front(pixel)?, frame, view))
    }

    #[inline]
    fn of(self, pixel: Pixel, front: Fragment, frame: &Frame, view: &View) -> f64 {
        let distance = view.distance_at(front.depth);
        match self {
            Self::Distance => distance,
            Self::Stored => view.window_depth(distance),
            // Writes by lines and points are not counted, but a covered pixel was written at least once.
            Self::Overdraw => frame.trace.overdraw(pixel).unwrap_or(1).max(1).into(),
        }
    }
}

/// The stored histogram has far more bins than any on the screen.
const FINE_BINS: usize = 1 << 14;

/// The range and the histogram of one quantity over a frame. The values themselves stay in the frame.
pub(crate) struct Heatmap {
    pub quantity: Quantity,
    /// The values at the two ends of the colour map.
    pub low: f64,
    pub high: f64,
    /// The part of the picture that has values.
    pub extent: PixelRect,
    fine_histogram: Vec<u32>,
}

impl Heatmap {
    /// Returns `None` if nothing is in view.
    pub fn new(quantity: Quantity, frame: &Frame, view: &View) -> Option<Self> {
        let values = || frame.buffer.covered().map(|(pixel, front)| (pixel, quantity.of(pixel, front, frame, view)));
        let mut extent = PixelRect::NOWHERE;
        let mut low = f64::INFINITY;
        let mut high = f64::NEG_INFINITY;
        for (pixel, value) in values() {
            extent = extent.union(PixelRect::around(pixel, 0));
            low = low.min(value);
            high = high.max(value);
        }
        if extent.is_empty() {
            return None;
        }
        if quantity == Quantity::Stored {
            low = 0.0;
            high = 1.0;
        }
        let mut heatmap = Self { quantity, low, high, extent, fine_histogram: vec![0; FINE_BINS] };
        for (_, value) in values() {
            let bin = (heatmap.fraction(value) * FINE_BINS as f64) as usize;
            heatmap.fine_histogram[bin.min(FINE_BINS - 1)] += 1;
        }
        Some(heatmap)
    }

    /// Maps a value from the range to 0–1. A range that is only rounding error is not stretched.
    pub fn fraction(&self, value: f64) -> f64 {
        let least_spread = (self.high.abs() * 1e-4).max(f64::MIN_POSITIVE);
        (value - self.low) / (self.high - self.low).max(least_spread)
    }

    /// Colours near surfaces and heavy overdraw brightly. The maps' darkest ends would vanish on a black terminal, so
    /// they are not used.
    pub fn colour(&self, fraction: f64) -> Rgb {
        let colour = match self.quantity {
            Quantity::Distance | Quantity::Stored => colorous::VIRIDIS.eval_continuous(1.0 - 0.92 * fraction),
            Quantity::Overdraw => colorous::INFERNO.eval_continuous(0.22 + 0.73 * fraction),
        };
        colour.into_array()
    }

    /// Counts the pixels in each of `bins` equal bins.
    pub fn histogram(&self, bins: usize) -> Vec<usize> {
        let bins = bins.max(1);
        let mut counts = vec![0; bins];
        for (fine_bin, &count) in self.fine_histogram.iter().enumerate() {
            // A fine bin is placed by its upper end, so that a whole number on a boundary is not put below it.
            counts[((fine_bin + 1) * bins - 1) / FINE_BINS] += count as usize;
        }
        counts
    }
}
