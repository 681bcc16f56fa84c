//! The job that saves the view as a PNG or an SVG, under a new name in the working folder.

use std::io;
use std::path::{Path, PathBuf};

use super::worker::Job;
use crate::compose::{Figure, FrameJob, Legend, Mark, PictureComposer, PictureJob, Shared, export};
use crate::geometry::PixelRect;
use crate::load::describe_io_error;
use crate::parallel::{CancelToken, NEVER_CANCELLED};
use crate::render::DrawingError;
use crate::shade::Image;

#[derive(Clone, PartialEq)]
pub(crate) struct SaveJob {
    pub what: Saved,
    /// The job that draws the screen's view at the saved file's size.
    pub frame: FrameJob,
    /// The start of the file's name. Its identity also tells two saves of one view apart.
    pub stem: Shared<String>,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Saved {
    Picture(Box<Screenshot>),
    Drawing,
}

/// What is on the screen, to be drawn again in more pixels.
#[derive(Clone, PartialEq)]
pub(crate) struct Screenshot {
    pub picture: PictureJob,
    pub marks: Vec<Mark>,
    /// The caption of a tree's building. The caption of a frame's slow motion comes from `picture` instead.
    pub caption: Option<String>,
    pub redrawing: Redrawing,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Redrawing {
    Sharp,
    /// The picture depends on the screen's own pixels, so those pixels are enlarged.
    None,
}

pub(crate) struct SaveResult {
    pub job: SaveJob,
    pub file: Result<SavedFile, SaveError>,
}

pub(crate) struct SavedFile {
    pub path: PathBuf,
    pub warnings: Vec<String>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum SaveError {
    #[error(transparent)]
    Drawing(#[from] DrawingError),
    #[error("cannot save a picture in this folder: {}", describe_io_error(.0))]
    File(#[from] io::Error),
}

impl Screenshot {
    pub fn image(&self, frame: &FrameJob) -> Image {
        let FrameJob { world, request, .. } = frame;
        let sharp = match self.redrawing {
            Redrawing::Sharp => self.picture.redrawn(frame.clone()),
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

impl SaveJob {
    fn save(&self) -> Result<SavedFile, SaveError> {
        let write = |extension, bytes: &[u8]| export::write_new(Path::new(""), &self.stem, extension, bytes);
        Ok(match &self.what {
            Saved::Picture(screen) => {
                SavedFile { path: write("png", &export::png(&screen.image(&self.frame))?)?, warnings: Vec::new() }
            }
            Saved::Drawing => {
                let legend = Legend::of_frame(&self.frame.request, &self.frame.world.scene);
                let drawing = export::drawing(&self.frame, legend.as_ref())?;
                SavedFile { path: write("svg", drawing.to_string().as_bytes())?, warnings: drawing.warnings().to_vec() }
            }
        })
    }
}

impl Job for SaveJob {
    type Output = Box<SaveResult>;

    fn run(&self, _: &CancelToken, report: &dyn Fn(Self::Output)) {
        report(Box::new(SaveResult { job: self.clone(), file: self.save() }));
    }
}
