//! Runs every hidden-surface method on one view, and compares their times, counts and errors.

use std::time::Duration;

use strum::VariantArray;

use super::frame::Frame;
use super::request::FrameRequest;
use crate::parallel::CancelToken;
use crate::partition::World;
use crate::visibility::{Count, Counts, DepthBits, Detail, Method, disagreements};

/// A quick method is repeated until it reaches one of these two limits, and its best time is reported.
const MOST_RUNS: usize = 9;
const ENOUGH_TIME: Duration = Duration::from_millis(20);

/// One method's result. Every method runs untuned and on one thread, so that times and counts are comparable.
#[derive(Clone, Debug)]
pub(crate) struct MethodResult {
    pub method: Method,
    pub time: Duration,
    pub counts: Counts,
    /// The mean number of writes to each covered pixel.
    pub overdraw: f64,
    /// The number of pixels that show a different surface from a floating-point z-buffer's.
    pub wrong_pixels: usize,
}

impl MethodResult {
    /// Counts the triangles that face away or lie outside the frustum.
    pub fn culled(&self) -> u64 {
        self.counts[Count::OutsideFrustum] + self.counts[Count::FacesCulled]
    }
}

pub(crate) fn compare(world: &World, request: &FrameRequest, cancel: &CancelToken) -> Vec<MethodResult> {
    let mut exact = request.by(Method::ZBuffer, Detail::Picture);
    exact.settings.visibility.depth_bits = DepthBits::Float;
    let mut reference = Frame::default();
    reference.resolve(world, &exact, cancel);
    let mut rejections = Counts::default();
    rejections.add_rejections(&request.geometry_stage(world), cancel);

    let mut frame = Frame::default();
    let mut results = Vec::new();
    for &method in Method::VARIANTS {
        let request = request.by(method, Detail::Work);
        // The BSP tree is built once and drawn many times, so building it is not timed.
        if method == Method::Bsp {
            frame.resolve(world, &request, cancel);
        }
        let time = least_time(&mut frame, world, &request, cancel);

        let mut counts = frame.trace.counts;
        counts += rejections;
        let overdraw = counts[Count::Writes] as f64 / frame.buffer.covered().count().max(1) as f64;
        let drawn = [(method, &frame.buffer), (Method::ZBuffer, &reference.buffer)];
        let wrong = disagreements(&request.geometry_stage(world), drawn);
        results.push(MethodResult { method, time, counts, overdraw, wrong_pixels: wrong.len() });
    }
    results
}

fn least_time(frame: &mut Frame, world: &World, request: &FrameRequest, cancel: &CancelToken) -> Duration {
    let mut times = Vec::new();
    while times.len() < MOST_RUNS && times.iter().sum::<Duration>() < ENOUGH_TIME {
        frame.resolve(world, request, cancel);
        times.push(frame.trace.time);
    }
    times.into_iter().min().unwrap_or_default()
}
