//! Draws what is on the screen in more pixels, and saves it under a new name in the working folder.

use std::io;
use std::path::{Path, PathBuf};

use super::frame::FrameJob;
use super::picture::PictureJob;
use super::worker::{Job, Recycler, Shared};
use crate::app::paint::Mark;
use crate::diagram::{Figure, narrate_frame};
use crate::geometry::PixelRect;
use crate::legend::Legend;
use crate::parallel::{CancelToken, NEVER_CANCELLED};
use crate::render::export;
use crate::shade::Image;

#[derive(Clone, PartialEq)]
pub(crate) struct SaveJob {
    /// What is on the screen.
    pub picture: PictureJob,
    pub marks: Vec<Mark>,
    /// Unless it is that of a frame's slow motion, which follows from the picture.
    pub caption: Option<String>,
    /// The same view in the file's pixels.
    pub frame: FrameJob,
    pub redrawing: Redrawing,
    /// What the file's name begins with. It also tells two saves of one view apart.
    pub stem: Shared<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Redrawing {
    Sharp,
    /// What is shown depends on the screen's own pixels, so those are enlarged.
    None,
}

pub(crate) struct SaveResult {
    pub job: SaveJob,
    pub path: io::Result<PathBuf>,
}

impl SaveJob {
    pub fn image(&self) -> Image {
        let FrameJob { world, request, medium, .. } = &self.frame;
        let job = self.sharp_picture().unwrap_or_else(|| self.picture.clone());
        let picture = job.make(&mut Recycler::default(), &NEVER_CANCELLED);
        let mut panes = Vec::from_iter([picture.pane].into_iter().chain(picture.beside));
        for pane in &mut panes {
            pane.enlarge(request.view.rect());
        }
        for mark in &self.marks {
            mark.draw(&mut panes[0].image, &request.view, *medium);
        }
        if let Some(legend) = Legend::of_frame(request, &world.scene) {
            legend.draw_plate(&mut panes[0].image);
        }

        let of_step = |played| narrate_frame(job.moment().steps(), played, &world.scene, &job.drawn.job.request.view);
        let caption = job.steps.map(of_step).or(self.caption.clone());
        let figure =
            Figure::new(PixelRect::sized(request.view.width * panes.len() as i32, request.view.height), panes.len());
        match caption {
            Some(caption) => figure.grown_by_caption().compose(panes, &caption),
            None => figure.compose(panes, ""),
        }
    }

    /// None if the file's pixels have no such step.
    fn sharp_picture(&self) -> Option<PictureJob> {
        if self.redrawing == Redrawing::None {
            return None;
        }
        let sharp = self.frame.draw_afresh(&NEVER_CANCELLED)?;
        let steps = match self.picture.steps {
            Some(_) => Some(self.picture.moment().same_in(&sharp.frame)?),
            None => None,
        };
        Some(PictureJob { drawn: sharp.into(), steps, ..self.picture.clone() })
    }
}

impl Job for SaveJob {
    type Output = Box<SaveResult>;

    fn run(&self, _: &CancelToken, report: &dyn Fn(Self::Output)) {
        let path = export::write_new_png(Path::new(""), &self.stem, &self.image());
        report(Box::new(SaveResult { job: self.clone(), path }));
    }
}
