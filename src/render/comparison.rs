//! All seven methods on one view.

use std::time::{Duration, Instant};

use super::{Rendering, Shot};
use crate::parallel::CancelToken;
use crate::partition::World;
use crate::visibility::{Count, Counts, DepthBits, Detail, Method};

/// How one method did. Each runs in its plain form on one thread, so that their times and counts compare.
#[derive(Clone, Debug)]
pub(crate) struct Trial {
    pub method: Method,
    pub time: Duration,
    pub counts: Counts,
    /// Writes for each pixel that shows something.
    pub overdraw: f64,
    /// Pixels that show another surface than a floating-point z-buffer does.
    pub wrong_pixels: usize,
}

impl Trial {
    pub fn culled(&self) -> u64 {
        self.counts[Count::OutsideFrustum] + self.counts[Count::FacesCulled]
    }
}

pub(crate) fn compare(world: &World, shot: &Shot, stop: &CancelToken) -> Vec<Trial> {
    let (mut exact, mut reference) = (shot.clone(), Rendering::default());
    (exact.options.method, exact.options.depth_bits, exact.options.detail) =
        (Method::ZBuffer, DepthBits::Float, Detail::Picture);
    reference.resolve(world, &exact, stop);
    let (mut shot, mut rendering) = (shot.clone(), Rendering::default());
    let trial = |method| {
        (shot.options.method, shot.options.detail) = (method, Detail::Counts);
        // The tree is built once and drawn many times, so its building is left out.
        if method == Method::Bsp {
            rendering.resolve(world, &shot, stop);
        }
        let start = Instant::now();
        rendering.resolve(world, &shot, stop);
        let (time, counts) = (start.elapsed(), rendering.report.counts);
        let overdraw = counts[Count::Writes] as f64 / rendering.buffer.covered().count().max(1) as f64;
        Trial { method, time, counts, overdraw, wrong_pixels: rendering.buffer.differences(&reference.buffer).count() }
    };
    Method::ALL.map(trial).into()
}
