//! Draws a frame, and whatever stands beside it.

use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::DVec3;

use super::worker::{Job, Recycler, Shared};
use crate::app::paint::Medium;
use crate::diagram::{OutsideView, Rival, RivalFrame};
use crate::parallel::{CancelToken, own_thread_pool};
use crate::partition::World;
use crate::render::{Frame, FrameRequest};
use crate::visibility::{Detail, Method};

#[derive(Clone, PartialEq)]
pub(crate) struct FrameJob {
    pub world: Shared<World>,
    pub request: FrameRequest,
    /// What its pixels are for.
    pub medium: Medium,
    pub beside: Option<Beside>,
    /// The camera's.
    pub up: DVec3,
}

/// What a second picture shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Beside {
    Rival(Rival),
    Outside,
}

pub(crate) struct DrawnFrame {
    pub job: FrameJob,
    pub frame: Frame,
    /// What `frame` alone took.
    pub time: Duration,
    pub beside: Option<BesideFrame>,
}

pub(crate) enum BesideFrame {
    Rival(RivalFrame),
    Outside(Box<OutsideView>),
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

    fn draw_beside(
        &self,
        first: &Frame,
        second: &mut Frame,
        earlier: Option<&DrawnFrame>,
        cancel: &CancelToken,
    ) -> Option<BesideFrame> {
        let Self { world, request, .. } = self;
        Some(match (self.beside?, earlier.and_then(|earlier| earlier.beside.as_ref())) {
            (Beside::Outside, _) => {
                BesideFrame::Outside(Box::new(OutsideView::draw(world, request, self.up, self.medium.pen(), cancel)))
            }
            (Beside::Rival(_), Some(BesideFrame::Rival(earlier))) => {
                BesideFrame::Rival(earlier.refined(world, request, second, cancel))
            }
            (Beside::Rival(rival), _) => BesideFrame::Rival(rival.draw(world, request, first, second, cancel)),
        })
    }

    /// In new buffers. None if it is cancelled.
    pub(super) fn draw_afresh(&self, cancel: &CancelToken) -> Option<Arc<DrawnFrame>> {
        FrameWorker::default().draw(self, cancel)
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
        let beside = job.draw_beside(&frame, &mut self.rival, earlier.as_deref(), cancel);
        if cancel.is_cancelled() {
            self.unfinished = Some(frame);
            return None;
        }
        Some(self.drawn.give_out(DrawnFrame { job: job.clone(), frame, time, beside }))
    }
}

impl Job for FrameJob {
    type Output = Arc<DrawnFrame>;

    fn run(&self, cancel: &CancelToken, report: &dyn Fn(Self::Output)) {
        if let Some(drawn) = self.draw_afresh(cancel) {
            report(drawn);
        }
    }

    fn runner() -> impl FnMut(&Self, &CancelToken, &dyn Fn(Self::Output)) + 'static {
        // So that a load, which fills the common pool, cannot stall the picture. It is made at the first frame.
        let mut pool = None;
        let mut worker = FrameWorker::default();
        move |job, cancel, report| {
            pool.get_or_insert_with(own_thread_pool);
            if let Some(drawn) = worker.draw(job, cancel) {
                report(drawn);
            }
        }
    }

    /// While the camera moves, each frame that was begun is shown. Otherwise a slow method would show none.
    fn outlasts(&self, newer: &Self) -> bool {
        self.world == newer.world
            && self.beside == newer.beside
            && self.request.settings.visibility == newer.request.settings.visibility
            && self.request.settings.shading == newer.request.settings.shading
            && self.request.colouring == newer.request.colouring
            && self.request.view.rect() == newer.request.view.rect()
            && self.request.samples() <= newer.request.samples()
    }
}
