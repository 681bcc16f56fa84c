//! Draws a frame, and a rival method's beside it.

use std::time::{Duration, Instant};

use super::shared::Shared;
use super::worker::Job;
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

    /// None if it is cancelled.
    fn draw_rival(&self, method: Method, first: &Frame, cancel: &CancelToken) -> Option<RivalFrame> {
        let mut second = Frame::default();
        second.draw(&self.world, &self.request.by(method, Detail::Picture), cancel);
        if cancel.is_cancelled() {
            return None;
        }
        let stage = self.request.geometry_stage(&self.world);
        let differences = disagreements(&stage, [(self.method(), &first.buffer), (method, &second.buffer)]);
        Some(RivalFrame { method, image: second.image, differences })
    }
}

impl Job for FrameJob {
    type Output = Box<DrawnFrame>;

    fn run(&self, cancel: &CancelToken, report: &dyn Fn(Self::Output)) {
        let start = Instant::now();
        let mut frame = Frame::default();
        frame.draw(&self.world, &self.request, cancel);
        let time = start.elapsed();
        let rival = self.rival.and_then(|method| self.draw_rival(method, &frame, cancel));
        if !cancel.is_cancelled() {
            report(Box::new(DrawnFrame { job: self.clone(), frame, time, rival }));
        }
    }

    /// So that a load, which fills the common pool, cannot stall the picture.
    fn prepare() -> impl Sized {
        own_thread_pool()
    }

    /// While the camera moves, each frame that was begun is shown. Otherwise a slow method would show none.
    fn outlasts(&self, newer: &Self) -> bool {
        self.world == newer.world
            && self.rival == newer.rival
            && self.request.settings.visibility == newer.request.settings.visibility
            && self.request.samples() <= newer.request.samples()
    }
}
