//! The two forms in which a view outlives the viewer: a saved picture, and a command line.

use super::screen::{GlyphChoice, Message};
use crate::app::jobs::{SaveJob, SaveResult};
use crate::camera::PixelGrid;
use crate::geometry::PixelRect;
use crate::load::{Request, describe_io_error};
use crate::render::Preset;

/// The pixels along the longer side of a saved picture.
const SAVED_SIDE: f64 = 1600.0;

/// All that it takes to bring a view back.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Bookmark {
    pub request: Request,
    pub preset: Preset,
    pub glyphs: GlyphChoice,
    /// The model's radius, which decides how many digits of a coordinate matter.
    pub radius: f64,
}

pub(super) struct Exports {
    /// Spells the command line. `cli` supplies it, because the files and the terminal's flags are known only there.
    spell: fn(&Bookmark) -> String,
    saving: Option<SaveJob>,
}

impl Exports {
    pub fn new(spell: fn(&Bookmark) -> String) -> Self {
        Self { spell, saving: None }
    }

    pub fn command_line(&self, bookmark: &Bookmark) -> String {
        (self.spell)(bookmark)
    }

    pub fn save(&mut self, job: SaveJob) -> Message {
        self.saving = Some(job);
        Message::Saving
    }

    pub fn wanted_save(&self) -> Option<SaveJob> {
        self.saving.clone()
    }

    pub fn receive(&mut self, result: SaveResult) -> Message {
        if self.saving.as_ref() == Some(&result.job) {
            self.saving = None;
        }
        match result.path {
            Ok(path) => Message::Saved(path),
            Err(error) => Message::NotSaved { cause: describe_io_error(&error) },
        }
    }
}

/// Returns the pixel grid for each of a saved picture's panes, given a pane's width over its height.
pub(super) fn saved_grid(aspect_of_pane: f64, panes: u8) -> PixelGrid {
    let aspect = aspect_of_pane * f64::from(panes);
    let width = SAVED_SIDE * aspect.min(1.0) / f64::from(panes);
    let height = SAVED_SIDE * aspect.recip().min(1.0);
    PixelGrid::square(PixelRect::sized((width as i32).max(1), (height as i32).max(1)))
}
