//! All seven methods on one view.

use std::time::{Duration, Instant};

use super::{Frame, FrameRequest};
use crate::parallel::CancelToken;
use crate::partition::World;
use crate::visibility::{Count, Counts, DepthBits, Detail, Method};

/// How one method did. Each runs in its plain form on one thread, so that their times and counts compare.
#[derive(Clone, Debug)]
pub(crate) struct MethodResult {
    pub method: Method,
    pub time: Duration,
    pub counts: Counts,
    /// Writes for each pixel that shows something.
    pub overdraw: f64,
    /// Pixels that show another surface than a floating-point z-buffer does.
    pub wrong_pixels: usize,
}

impl MethodResult {
    pub fn culled(&self) -> u64 {
        self.counts[Count::OutsideFrustum] + self.counts[Count::FacesCulled]
    }
}

pub(crate) fn compare(world: &World, shot: &FrameRequest, stop: &CancelToken) -> Vec<MethodResult> {
    let (mut exact, mut reference) = (shot.clone(), Frame::default());
    (exact.settings.visibility.method, exact.settings.visibility.depth_bits, exact.settings.visibility.detail) =
        (Method::ZBuffer, DepthBits::Float, Detail::Picture);
    reference.resolve(world, &exact, stop);
    let (mut shot, mut rendering) = (shot.clone(), Frame::default());
    let result = |method| {
        (shot.settings.visibility.method, shot.settings.visibility.detail) = (method, Detail::Counts);
        // The tree is built once and drawn many times, so its building is left out.
        if method == Method::Bsp {
            rendering.resolve(world, &shot, stop);
        }
        let start = Instant::now();
        rendering.resolve(world, &shot, stop);
        let (time, counts) = (start.elapsed(), rendering.report.counts);
        let overdraw = counts[Count::Writes] as f64 / rendering.buffer.covered().count().max(1) as f64;
        MethodResult {
            method,
            time,
            counts,
            overdraw,
            wrong_pixels: rendering.buffer.differences(&reference.buffer).count(),
        }
    };
    Method::ALL.map(result).into()
}
