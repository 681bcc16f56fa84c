//! The two forms in which a view outlives the viewer: a saved picture or drawing, and a command line.

use super::{Bookmark, State};
use crate::app::jobs::{Redrawing, SaveJob, SaveResult, Saved, SavedFile, Screenshot};
use crate::app::model::action::Effect;
use crate::app::model::screen::{Message, Overlay};
use crate::camera::PixelGrid;
use crate::compose::{PictureJob, Shared};
use crate::data::printable;
use crate::geometry::PixelRect;
use crate::render::{FrameRequest, Preset};

/// The pixels along the longer side of a saved picture, and the units along that of a saved drawing.
const SAVED_SIDE: f64 = 1600.0;
const DRAWN_SIDE: f64 = 800.0;

impl State {
    pub(super) fn save_picture(&mut self) -> Option<Message> {
        let document = self.document()?;
        let picture = self.wanted_picture(document)?;
        let panes = if self.screen.layout.beside.is_some() { 2 } else { 1 };
        let mut request = self.frame_request(saved_grid(self.screen.aspect(), panes, SAVED_SIDE))?;
        if picture.steps.is_some() {
            request.record_steps();
        }
        let screen = Screenshot {
            marks: self.shown().map(|shown| self.marks(shown)).unwrap_or_default(),
            caption: document.tree.narrate_building(document.scene()),
            redrawing: if self.lab.works_pixel_by_pixel() { Redrawing::None } else { Redrawing::Sharp },
            picture: PictureJob { stand_in: None, heatmap: None, probe: None, ..picture },
        };
        self.save(request, Saved::Picture(Box::new(screen)))
    }

    /// Saves the first pane's view as an SVG.
    pub(super) fn save_drawing(&mut self) -> Option<Message> {
        let request = self.frame_request(saved_grid(self.screen.aspect(), 1, DRAWN_SIDE))?;
        self.save(request, Saved::Drawing)
    }

    fn save(&mut self, request: FrameRequest, what: Saved) -> Option<Message> {
        let stem = Shared::new(self.playlist.opened_entry()?.stem());
        self.saving = Some(SaveJob { what, frame: self.job_for(request)?, stem });
        Some(Message::text("saving…"))
    }

    pub(super) fn finish_saving(&mut self, result: SaveResult) {
        self.saving.take_if(|job| *job == result.job);
        self.screen.say(Message::Text(match result.file {
            Ok(SavedFile { path, warnings }) => {
                [vec![format!("saved {}", printable(&path.to_string_lossy()))], warnings].concat().join("; ")
            }
            Err(error) => error.to_string(),
        }));
    }

    pub(super) fn copy_command_line(&mut self) -> Option<Effect> {
        let command = (self.command_line)(&Bookmark {
            request: self.playlist.opened_entry()?.request.clone(),
            preset: Preset { defects: self.screen.defect_marks(), ..self.preset() },
            glyphs: self.screen.glyphs,
            radius: self.document()?.scene().radius(),
        });
        self.screen.overlay = Some(Overlay::CommandLine { command: command.clone(), clipboard: self.screen.clipboard });
        Some(Effect::Copy(command))
    }
}

/// Returns the pixel grid for each of a saved picture's panes, given a pane's width over its height.
fn saved_grid(aspect_of_pane: f64, panes: u8, longer_side: f64) -> PixelGrid {
    let aspect = aspect_of_pane * f64::from(panes);
    let width = longer_side * aspect.min(1.0) / f64::from(panes);
    let height = longer_side * aspect.recip().min(1.0);
    PixelGrid::square(PixelRect::sized((width as i32).max(1), (height as i32).max(1)))
}
