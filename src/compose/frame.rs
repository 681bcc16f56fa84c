//! The first stage of composing: a frame is drawn, and so is the rival or the view from outside that goes beside it.

use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::DVec3;

use super::diagram::outside::OutsideView;
use super::diagram::rival::{Rival, RivalFrame};
use super::shared::{Recycler, Shared};
use crate::parallel::{CancelToken, NEVER_CANCELLED};
use crate::partition::World;
use crate::raster::GeometryStage;
use crate::render::overlay::Pen;
use crate::render::{Frame, FrameRequest};
use crate::shade::HiddenEdges;
use crate::visibility::{Detail, Method, VisibilityBuffer};

/// Everything that decides a frame and the second pane beside it. Equal jobs give equal frames.
#[derive(Clone, PartialEq)]
pub(crate) struct FrameJob {
    pub world: Shared<World>,
    pub request: FrameRequest,
    /// The pen for slow motion's marks, the selection and the second picture.
    pub pen: Pen,
    pub beside: Option<Beside>,
    /// The camera's up direction, which the view from outside shares.
    pub up: DVec3,
}

/// What the second pane shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Beside {
    Rival(Rival),
    Outside,
}

pub(crate) struct DrawnFrame {
    pub job: FrameJob,
    pub frame: Frame,
    /// The time taken to draw `frame`, without the second pane.
    pub time: Duration,
    /// This is false if only the frame's image was drawn, and its visibility buffer and trace are stale.
    pub has_centres: bool,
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

    /// Finds what is at each pixel's centre, and shades nothing.
    pub fn resolve(&self) -> VisibilityBuffer {
        Frame::resolved(&self.world, &self.request, &NEVER_CANCELLED)
    }

    pub fn stage(&self) -> GeometryStage<'_> {
        self.request.geometry_stage(&self.world)
    }

    /// Returns whether two jobs differ only in what is added at rest: anti-aliasing, counts and hidden edges.
    pub fn is_same_view(&self, other: &Self) -> bool {
        self.without_refinements() == other.without_refinements()
    }

    fn without_refinements(&self) -> Self {
        let mut plain = self.clone();
        let settings = &mut plain.request.settings;
        settings.samples = None;
        settings.shading.hidden_edges = HiddenEdges::None;
        if settings.visibility.detail == Detail::Counts {
            settings.visibility.detail = Detail::Picture;
        }
        plain
    }

    /// Returns whether two jobs give the same visibility buffer and the same trace.
    fn resolves_alike(&self, other: &Self) -> bool {
        self.request.view == other.request.view
            && self.request.settings.visibility == other.request.settings.visibility
            && self.is_same_view(other)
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
                BesideFrame::Outside(Box::new(OutsideView::draw(world, request, self.up, self.pen, cancel)))
            }
            (Beside::Rival(_), Some(BesideFrame::Rival(earlier))) => {
                BesideFrame::Rival(earlier.refined(world, request, second, cancel))
            }
            (Beside::Rival(rival), _) => BesideFrame::Rival(rival.draw(world, request, first, second, cancel)),
        })
    }
}

/// Says whether the caller needs a frame's visibility buffer, which holds what is at each pixel's centre.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Centres {
    Needed,
    /// Without the centres, an anti-aliased image is drawn in one pass over the scene and not two.
    NotNeeded,
}

/// Draws one frame after another, each in the buffers of a frame that is no longer in use.
#[derive(Default)]
pub(crate) struct FrameRenderer {
    drawn: Recycler<DrawnFrame>,
    /// The buffers of a frame that was cancelled.
    unfinished: Option<Frame>,
    /// The rival's buffers. Only a copy of their image is handed out.
    rival: Frame,
}

impl FrameRenderer {
    /// Returns `None` if the frame is cancelled.
    pub fn draw(&mut self, job: FrameJob, centres: Centres, cancel: &CancelToken) -> Option<Arc<DrawnFrame>> {
        let start = Instant::now();
        let FrameJob { world, request, .. } = &job;
        // Slow motion replays the trace, and a rival is compared with the buffer.
        let needs_centres =
            centres == Centres::Needed || job.beside.is_some() || request.settings.visibility.detail == Detail::Steps;
        let has_centres = needs_centres || request.is_shaded_at_centres(&world.scene);
        // A frame at rest copies its centres from the moving frame of the same view.
        let earlier = self.drawn.newest().filter(|earlier| earlier.has_centres && earlier.job.resolves_alike(&job));
        let used = self.unfinished.take().or_else(|| Some(self.drawn.take_back()?.frame));
        let mut frame = used.unwrap_or_default();
        match &earlier {
            _ if !needs_centres => frame.draw_image(world, request, cancel),
            Some(earlier) => frame.refine(&earlier.frame, world, request, cancel),
            None => frame.draw(world, request, cancel),
        }
        let time = start.elapsed();
        let beside = job.draw_beside(&frame, &mut self.rival, earlier.as_deref(), cancel);
        if cancel.is_cancelled() {
            self.unfinished = Some(frame);
            return None;
        }
        Some(self.drawn.give_out(DrawnFrame { job, frame, time, has_centres, beside }))
    }

    /// Draws a frame that nothing can cancel.
    pub fn draw_to_the_end(&mut self, job: FrameJob, centres: Centres) -> Arc<DrawnFrame> {
        self.draw(job, centres, &NEVER_CANCELLED).expect("only a cancelled frame is left unfinished")
    }
}
