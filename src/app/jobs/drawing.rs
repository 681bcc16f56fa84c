//! The jobs that call `compose`: drawing a frame, and making the picture that is shown of it.

use std::sync::Arc;

use super::worker::Job;
use crate::compose::{Centres, DrawnFrame, FrameJob, FrameRenderer, Picture, PictureComposer, PictureJob};
use crate::parallel::CancelToken;

/// The viewer always needs the visibility buffer at the pixels' centres, because picking, the overlays and the Depth
/// panel read it.
impl Job for FrameJob {
    type Output = Arc<DrawnFrame>;

    fn run(&self, cancel: &CancelToken, report: &dyn Fn(Self::Output)) {
        Self::runner()(self, cancel, report);
    }

    fn runner() -> impl FnMut(&Self, &CancelToken, &dyn Fn(Self::Output)) + 'static {
        let mut renderer = FrameRenderer::default();
        move |job, cancel, report| {
            if let Some(drawn) = renderer.draw(job.clone(), Centres::Needed, cancel) {
                report(drawn);
            }
        }
    }

    fn needs_own_pool(&self) -> bool {
        true
    }

    /// While the camera moves, each frame that was begun is finished and shown. Otherwise a slow method would show
    /// none.
    fn outlasts(&self, newer: &Self) -> bool {
        self.world == newer.world
            && self.beside == newer.beside
            && self.request.settings.visibility == newer.request.settings.visibility
            && self.request.settings.shading == newer.request.settings.shading
            && self.request.styles == newer.request.styles
            && self.request.view.rect() == newer.request.view.rect()
            && self.request.samples() <= newer.request.samples()
    }
}

impl Job for PictureJob {
    type Output = Box<Picture>;

    fn run(&self, cancel: &CancelToken, report: &dyn Fn(Self::Output)) {
        Self::runner()(self, cancel, report);
    }

    fn runner() -> impl FnMut(&Self, &CancelToken, &dyn Fn(Self::Output)) + 'static {
        let mut composer = PictureComposer::default();
        move |job, cancel, report| {
            let picture = composer.compose(job.clone(), cancel);
            if !cancel.is_cancelled() {
                report(Box::new(picture));
            }
        }
    }

    /// Slow motion shades its steps here, and must not wait for a load.
    fn needs_own_pool(&self) -> bool {
        self.steps.is_some()
    }

    /// A picture is always finished, or else frames that come faster than their pictures would never be shown.
    fn outlasts(&self, newer: &Self) -> bool {
        self.drawn.job.world == newer.drawn.job.world
    }
}
