//! The visibility buffer as a heatmap, in colour maps whose brightness climbs evenly.

use super::Image;
use crate::camera::View;
use crate::colour::{Rgb, opaque};
use crate::geometry::{Pixel, PixelRect};
use crate::visibility::VisibilityBuffer;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Quantity {
    /// Along the view axis, in the model's units.
    #[default]
    Distance,
    /// What a depth buffer stores: 0 on the near plane and 1 on the far one, and not linear under perspective.
    Stored,
    /// How often each pixel was written.
    Overdraw,
}

/// A value for each pixel that shows something.
pub(crate) struct Heatmap {
    pub quantity: Quantity,
    /// The values at the two ends of the colour map.
    pub low: f64,
    pub high: f64,
    /// The part of the picture that has values.
    pub extent: PixelRect,
    /// NaN where there is none.
    values: Vec<f64>,
}

impl Heatmap {
    pub fn new(quantity: Quantity, buffer: &VisibilityBuffer, overdraw: &[u16], view: &View) -> Option<Self> {
        let value = |pixel: Pixel| {
            let distance = view.distance_at(buffer.front(pixel)?.depth);
            Some(match quantity {
                Quantity::Distance => distance,
                Quantity::Stored => view.window_depth(distance),
                Quantity::Overdraw => {
                    overdraw.get((pixel.y * view.width + pixel.x) as usize).map_or(1, |&times| times.max(1)).into()
                }
            })
        };
        let extent = buffer.covered().map(|(pixel, _)| PixelRect::about(pixel, 0)).reduce(PixelRect::union)?;
        let values: Vec<_> = extent.pixels().map(|pixel| value(pixel).unwrap_or(f64::NAN)).collect();
        let (low, high) = match quantity {
            Quantity::Stored => (0.0, 1.0),
            _ => (values.iter().copied().reduce(f64::min)?, values.iter().copied().reduce(f64::max)?),
        };
        Some(Self { quantity, low, high, extent, values })
    }

    pub fn value(&self, pixel: Pixel) -> Option<f64> {
        let index = self
            .extent
            .contains(pixel)
            .then(|| (pixel.y - self.extent.top) * self.extent.width() + pixel.x - self.extent.left)?;
        Some(self.values[index as usize]).filter(|value| !value.is_nan())
    }

    /// Where a value lies between the two ends, from 0 to 1. A spread that is mere rounding counts as none.
    pub fn share(&self, value: f64) -> f64 {
        (value - self.low) / (self.high - self.low).max(self.high.abs() * 1e-4).max(f64::MIN_POSITIVE)
    }

    /// Near is bright, and so is much overdraw. The darkest ends are left out, to stand out from a black terminal.
    pub fn colour(&self, share: f64) -> Rgb {
        match self.quantity {
            Quantity::Distance | Quantity::Stored => colorous::VIRIDIS.eval_continuous(1.0 - 0.92 * share).into_array(),
            Quantity::Overdraw => colorous::INFERNO.eval_continuous(0.22 + 0.73 * share).into_array(),
        }
    }

    /// A picture of any size. `source` says which pixel of the buffer each of its own shows.
    pub fn image(&self, rect: PixelRect, source: impl Fn(Pixel) -> Pixel) -> Image {
        Image::from_fn(rect, |pixel| {
            self.value(source(pixel)).map_or([0; 4], |value| opaque(self.colour(self.share(value))))
        })
    }

    /// How many pixels fall in each of so many equal steps.
    pub fn histogram(&self, steps: usize) -> Vec<usize> {
        let mut counts = vec![0; steps.max(1)];
        for &value in self.values.iter().filter(|value| !value.is_nan()) {
            counts[((self.share(value) * steps as f64) as usize).min(steps.saturating_sub(1))] += 1;
        }
        counts
    }
}
