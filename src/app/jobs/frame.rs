//! Draws a frame, and a rival method's beside it.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::worker::{Job, Recycler, Shared};
use crate::app::paint::Medium;
use crate::geometry::Pixel;
use crate::parallel::{CancelToken, own_thread_pool};
use crate::partition::World;
use crate::render::{Frame, FrameRequest};
use crate::shade::Image;
use crate::visibility::{Detail, Method, disagreements};

#[derive(Clone, PartialEq)]
pub(crate) struct FrameJob {
    pub world: Shared<World>,
    pub request: FrameRequest,
    /// What its pixels are for.
    pub medium: Medium,
    pub rival: Option<Method>,
}

pub(crate) struct DrawnFrame {
    pub job: FrameJob,
    pub frame: Frame,
    /// What `frame` alone took.
    pub time: Duration,
    pub rival: Option<RivalFrame>,
}

pub(crate) struct RivalFrame {
    pub method: Method,
    pub image: Image,
    /// Where it shows another surface than the first method does.
    pub differences: Vec<Pixel>,
}

impl FrameJob {
    pub fn method(&self) -> Method {
        self.request.settings.visibility.method
    }

    /// Whether the two differ at most in what is added at rest: anti-aliasing and counts.
    pub fn is_same_view(&self, other: &Self) -> bool {
        self.without_refinements() == other.without_refinements()
    }

    fn without_refinements(&self) -> Self {
        let mut plain = self.clone();
        let settings = &mut plain.request.settings;
        settings.samples = None;
        if settings.visibility.detail == Detail::Counts {
            settings.visibility.detail = Detail::Picture;
        }
        plain
    }

    /// Whether the two find the same at the pixels' centres, and keep the same trace.
    fn resolves_alike(&self, other: &Self) -> bool {
        self.is_same_view(other) && self.request.settings.visibility == other.request.settings.visibility
    }

    /// `earlier` is a frame that [resolves alike](Self::resolves_alike), and so spares resolving the centres again.
    fn draw(&self, frame: &mut Frame, earlier: Option<&DrawnFrame>, cancel: &CancelToken) {
        match earlier {
            Some(earlier) => frame.refine(&earlier.frame, &self.world, &self.request, cancel),
            None => frame.draw(&self.world, &self.request, cancel),
        }
    }

    fn draw_rival(
        &self,
        method: Method,
        first: &Frame,
        second: &mut Frame,
        earlier: Option<&DrawnFrame>,
        cancel: &CancelToken,
    ) -> RivalFrame {
        let request = self.request.by(method, Detail::Picture);
        if let Some(earlier) = earlier.and_then(|earlier| earlier.rival.as_ref()) {
            second.draw_image(&self.world, &request, cancel);
            return RivalFrame { method, image: second.image.clone(), differences: earlier.differences.clone() };
        }
        second.draw(&self.world, &request, cancel);
        let stage = self.request.geometry_stage(&self.world);
        let both = [(self.method(), &first.buffer), (method, &second.buffer)];
        let differences = if cancel.is_cancelled() { Vec::new() } else { disagreements(&stage, both) };
        RivalFrame { method, image: second.image.clone(), differences }
    }
}

/// What the worker keeps from one frame to the next.
#[derive(Default)]
struct FrameWorker {
    drawn: Recycler<DrawnFrame>,
    /// The buffers of a frame that was cancelled.
    unfinished: Option<Frame>,
    /// The rival's buffers, of which only a copy of the image is shown.
    rival: Frame,
}

impl FrameWorker {
    /// None if it is cancelled.
    fn draw(&mut self, job: &FrameJob, cancel: &CancelToken) -> Option<Arc<DrawnFrame>> {
        let start = Instant::now();
        let earlier = self.drawn.newest().filter(|earlier| earlier.job.resolves_alike(job));
        let used = self.unfinished.take().or_else(|| Some(self.drawn.take_back()?.frame));
        let mut frame = used.unwrap_or_default();
        job.draw(&mut frame, earlier.as_deref(), cancel);
        let time = start.elapsed();
        let rival = job.rival.map(|method| job.draw_rival(method, &frame, &mut self.rival, earlier.as_deref(), cancel));
        if cancel.is_cancelled() {
            self.unfinished = Some(frame);
            return None;
        }
        Some(self.drawn.give_out(DrawnFrame { job: job.clone(), frame, time, rival }))
    }
}

impl Job for FrameJob {
    type Output = Arc<DrawnFrame>;

    fn run(&self, cancel: &CancelToken, report: &dyn Fn(Self::Output)) {
        let drawn = FrameWorker::default().draw(self, cancel);
        if let Some(drawn) = drawn {
            report(drawn);
        }
    }

    fn runner() -> impl FnMut(&Self, &CancelToken, &dyn Fn(Self::Output)) {
        // So that a load, which fills the common pool, cannot stall the picture.
        let pool = own_thread_pool();
        let mut worker = FrameWorker::default();
        move |job, cancel, report| {
            let _kept = &pool;
            if let Some(drawn) = worker.draw(job, cancel) {
                report(drawn);
            }
        }
    }

    /// While the camera moves, each frame that was begun is shown. Otherwise a slow method would show none.
    fn outlasts(&self, newer: &Self) -> bool {
        self.world == newer.world
            && self.rival == newer.rival
            && self.request.settings.visibility == newer.request.settings.visibility
            && self.request.settings.shading == newer.request.settings.shading
            && self.request.colouring == newer.request.colouring
            && self.request.view.rect() == newer.request.view.rect()
            && self.request.samples() <= newer.request.samples()
    }
}
