//! The jobs that call `compose`: drawing a frame, making the picture that is shown of it, and saving that picture.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::worker::Job;
use crate::compose::{
    Centres, DrawnFrame, Figure, FrameJob, FrameRenderer, Legend, Mark, Picture, PictureComposer, PictureJob, Shared,
    export,
};
use crate::geometry::PixelRect;
use crate::parallel::{CancelToken, NEVER_CANCELLED};
use crate::shade::Image;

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

/// Draws what is on the screen again in more pixels, and saves it under a new name in the working folder.
#[derive(Clone, PartialEq)]
pub(crate) struct SaveJob {
    /// The picture that is on the screen.
    pub picture: PictureJob,
    pub marks: Vec<Mark>,
    /// The caption of a tree's building. The caption of a frame's slow motion comes from `picture` instead.
    pub caption: Option<String>,
    /// The job that draws the screen's view at the saved file's size.
    pub frame: FrameJob,
    pub redrawing: Redrawing,
    /// The start of the file's name. Its identity also tells two saves of one view apart.
    pub stem: Shared<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Redrawing {
    Sharp,
    /// The picture depends on the screen's own pixels, so those pixels are enlarged.
    None,
}

pub(crate) struct SaveResult {
    pub job: SaveJob,
    pub path: io::Result<PathBuf>,
}

impl SaveJob {
    pub fn image(&self) -> Image {
        let FrameJob { world, request, .. } = &self.frame;
        let sharp = match self.redrawing {
            Redrawing::Sharp => self.picture.redrawn(self.frame.clone()),
            Redrawing::None => None,
        };
        let job = sharp.unwrap_or_else(|| self.picture.clone());
        let caption = job.sentence().or(self.caption.clone());
        let mut panes = PictureComposer::default().compose(job, &NEVER_CANCELLED).into_panes();
        for pane in &mut panes {
            pane.enlarge(request.view.rect());
        }
        for mark in &self.marks {
            mark.draw(&mut panes[0].image, request);
        }

        let rect = PixelRect::sized(request.view.width * panes.len() as i32, request.view.height);
        let mut figure = Figure::new(rect, panes.len());
        if caption.is_some() {
            figure = figure.grown_by_caption();
        }
        figure.compose(panes, Legend::of_frame(request, &world.scene).as_ref(), &caption.unwrap_or_default())
    }
}

impl Job for SaveJob {
    type Output = Box<SaveResult>;

    fn run(&self, _: &CancelToken, report: &dyn Fn(Self::Output)) {
        let path = export::write_new_png(Path::new(""), &self.stem, &self.image());
        report(Box::new(SaveResult { job: self.clone(), path }));
    }
}
