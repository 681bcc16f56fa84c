//! When things happen: the ticks of animations, and which frame is wanted in motion and at rest.

use std::time::{Duration, Instant};

use super::lab::Lab;
use super::screen::Layout;
use crate::app::jobs::CompareJob;
use crate::compose::{DrawnFrame, FrameJob};
use crate::shade::{HiddenEdges, ShadingSettings};
use crate::visibility::{Detail, Method};

/// A view that has not changed for this long is at rest, and is drawn again with anti-aliasing.
const REST_AFTER: Duration = Duration::from_millis(120);
/// The time between two frames of an animation, such as the spin or slow motion.
const TICK: Duration = Duration::from_millis(30);
/// After a stall, an animation leaps no farther than this.
const LONGEST_TICK: Duration = TICK.saturating_mul(4);
/// Counting looks at every triangle, so a larger model is counted only at rest.
const MOST_TRIANGLES_COUNTED_IN_MOTION: usize = 100_000;
/// Finding the hidden edges looks at every triangle too, and takes far longer.
const MOST_TRIANGLES_DASHED_IN_MOTION: usize = 20_000;

pub(crate) struct Schedule {
    now: Instant,
    ticked_at: Instant,
    changed_at: Instant,
    frames: Option<FramePlan>,
}

/// The two frames of one view.
pub(crate) struct FramePlan {
    in_motion: FrameJob,
    at_rest: FrameJob,
}

impl FramePlan {
    /// Plans from `job`, the frame as drawn in motion. `finer` is the same view in finer pixels for rest, if there are any.
    pub fn new(job: FrameJob, finer: Option<FrameJob>, lab: &Lab, layout: &Layout) -> Self {
        let mut in_motion = job.clone();
        let mut at_rest = finer.unwrap_or(job);
        let detail = lab.detail(layout);
        let is_large = at_rest.world.scene.triangles.len() > MOST_TRIANGLES_COUNTED_IN_MOTION;
        let counts_only_at_rest = detail == Detail::Counts && is_large;
        at_rest.request.settings.visibility.detail = detail;
        in_motion.request.settings.visibility.detail = if counts_only_at_rest { Detail::Picture } else { detail };
        if at_rest.world.scene.triangles.len() > MOST_TRIANGLES_DASHED_IN_MOTION {
            in_motion.request.settings.shading.hidden_edges = HiddenEdges::None;
        }
        in_motion.request.settings.samples.get_or_insert(1);
        // Slow motion shows the visibility buffer itself, so it is never anti-aliased.
        if detail == Detail::Steps {
            at_rest = in_motion.clone();
        }
        Self { in_motion, at_rest }
    }
}

impl Schedule {
    pub fn new(now: Instant) -> Self {
        Self { now, ticked_at: now, changed_at: now, frames: None }
    }

    /// Returns how much time animations should advance by.
    pub fn tick(&mut self, now: Instant) -> Duration {
        self.now = now;
        // Only whole ticks count, or each finished frame would at once call for another.
        if now < self.next_tick() {
            return Duration::ZERO;
        }
        let elapsed = now - self.ticked_at;
        self.ticked_at = now;
        elapsed.min(LONGEST_TICK)
    }

    pub fn next_tick(&self) -> Instant {
        self.ticked_at + TICK
    }

    /// Returns when the view will come to rest, or `None` if it is at rest.
    pub fn rest_due(&self) -> Option<Instant> {
        let due = self.changed_at + REST_AFTER;
        if self.now < due { Some(due) } else { None }
    }

    fn is_at_rest(&self) -> bool {
        self.rest_due().is_none()
    }

    pub fn follow(&mut self, frames: Option<FramePlan>) {
        let before = self.frames.as_ref().map(|frames| &frames.in_motion);
        let after = frames.as_ref().map(|frames| &frames.in_motion);
        if before != after {
            self.changed_at = self.now;
        }
        self.frames = frames;
    }

    pub fn wanted_frame(&self, drawn: Option<&DrawnFrame>) -> Option<FrameJob> {
        let FramePlan { in_motion, at_rest } = self.frames.as_ref()?;
        // A slow method shows its plain frame before it starts on the anti-aliased one.
        let has_been_drawn = drawn.is_some_and(|drawn| drawn.job.is_same_view(in_motion) || drawn.job == *at_rest);
        let job = if self.is_at_rest() && has_been_drawn { at_rest } else { in_motion };
        Some(job.clone())
    }

    /// Returns whether nothing has changed since this frame at rest was asked for.
    pub fn is_resting_on(&self, job: &FrameJob) -> bool {
        self.frames.as_ref().is_some_and(|frames| frames.at_rest == *job)
    }

    /// Asks for the comparison of methods, only at rest. The job omits the method and shading, so they never rerun it.
    pub fn wanted_comparison(&self) -> Option<CompareJob> {
        if !self.is_at_rest() {
            return None;
        }
        let job = &self.frames.as_ref()?.in_motion;
        let mut request = job.request.by(Method::default(), Detail::default());
        request.settings.shading = ShadingSettings::default();
        Some(CompareJob { world: job.world.clone(), request })
    }
}
