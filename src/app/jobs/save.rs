//! Draws a picture, and saves it under a new name in the working folder.

use std::io;
use std::path::{Path, PathBuf};

use super::check::MarkedDefects;
use super::worker::{Job, Shared};
use crate::legend::Legend;
use crate::parallel::{CancelToken, NEVER_CANCELLED};
use crate::partition::World;
use crate::render::{Frame, FrameRequest, export};

#[derive(Clone, PartialEq)]
pub(crate) struct SaveJob {
    pub world: Shared<World>,
    pub request: FrameRequest,
    pub defects: Option<MarkedDefects>,
    /// What the file's name begins with. It also tells two saves of one view apart.
    pub stem: Shared<String>,
}

pub(crate) struct SaveResult {
    pub job: SaveJob,
    pub path: io::Result<PathBuf>,
}

impl Job for SaveJob {
    type Output = Box<SaveResult>;

    fn run(&self, _: &CancelToken, report: &dyn Fn(Self::Output)) {
        let mut frame = Frame::default();
        match &self.defects {
            Some(marked) => frame.draw_with_defects(&self.world, &self.request, marked.defects()),
            None => frame.draw_image(&self.world, &self.request, &NEVER_CANCELLED),
        }
        if let Some(legend) = Legend::of_frame(&self.request, &self.world.scene) {
            legend.draw_plate(&mut frame.image);
        }
        let path = export::write_new_png(Path::new(""), &self.stem, &frame.image);
        report(Box::new(SaveResult { job: self.clone(), path }));
    }
}
