//! Holds the parts of the viewer's state. `actions`, `settings` and `outcomes` change them. `wanted`, `marks` and
//! `export` derive the jobs to run, the marks on the picture, and a saved picture or a command line.

mod actions;
mod export;
mod marks;
mod outcomes;
mod settings;
mod wanted;

use std::time::Instant;

use glam::DVec2;

use crate::app::jobs::SaveJob;
use crate::app::model::document::{Document, ShownFrame};
use crate::app::model::fields::FieldView;
use crate::app::model::lab::{Lab, LabOptions, Subject};
use crate::app::model::navigation::Navigation;
use crate::app::model::playlist::{Entry, Playlist, Reloading};
use crate::app::model::schedule::Schedule;
use crate::app::model::screen::{GlyphChoice, Panel, Panels, Screen};
use crate::camera::{PixelGrid, View};
use crate::cells::CellFormat;
use crate::compose::Legend;
use crate::load;
use crate::medium::Medium;
use crate::render::{FrameRequest, Preset, RenderSettings};
use crate::scene::{Colouring, Styles};
use crate::terminal::{Capabilities, RateLimits};

/// All that the command line says about the viewer.
pub(crate) struct Config {
    /// The models that the user can step through, and the one to begin with.
    pub entries: Vec<Entry>,
    pub first: usize,
    pub reloading: Reloading,
    pub preset: Preset,
    pub panels: Vec<Panel>,
    pub format: CellFormat,
    pub glyphs: GlyphChoice,
    /// The user's `--cell-aspect`, which overrides what the terminal says.
    pub cell_aspect: Option<f64>,
    pub capabilities: Capabilities,
    pub rate_limits: RateLimits,
    /// Spells the command that brings a view back. Only `cli` knows the files' and the terminal's flags.
    pub command_line: fn(&Bookmark) -> String,
}

/// A bookmark holds all that it takes to bring a view back.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Bookmark {
    pub request: load::Request,
    pub preset: Preset,
    pub glyphs: GlyphChoice,
    /// The model's radius, which decides how many digits of a coordinate matter.
    pub radius: f64,
}

/// `ui` and `input` borrow the state immutably, so they can read its parts' fields but never change them.
pub(crate) struct State {
    pub playlist: Playlist,
    /// There is neither a document nor an error until the first load has ended.
    document: Option<Result<Document, load::Error>>,
    pub navigation: Navigation,
    pub lab: Lab,
    fields: FieldView,
    pub panels: Panels,
    pub screen: Screen,
    pub schedule: Schedule,
    /// The picture that is being saved.
    pub saving: Option<SaveJob>,
    command_line: fn(&Bookmark) -> String,
}

impl State {
    pub fn new(config: &Config, now: Instant) -> Self {
        let &Config { ref preset, format, glyphs, capabilities, cell_aspect, .. } = config;
        Self {
            playlist: Playlist::new(config.entries.clone(), config.first, config.reloading, preset.clone()),
            document: None,
            navigation: Navigation::default(),
            lab: Lab::new(preset.settings.clone(), LabOptions::USUAL),
            fields: FieldView::new(preset.settings.field.clone()),
            panels: Panels::new(&config.panels),
            screen: Screen::new(format, glyphs, capabilities, cell_aspect, preset.defects),
            schedule: Schedule::new(now),
            saving: None,
            command_line: config.command_line,
        }
    }

    pub fn document(&self) -> Option<&Document> {
        self.document.as_ref()?.as_ref().ok()
    }

    fn document_mut(&mut self) -> Option<&mut Document> {
        self.document.as_mut()?.as_mut().ok()
    }

    /// Returns the error that left the viewer without a document.
    pub fn failure(&self) -> Option<&load::Error> {
        self.document.as_ref()?.as_ref().err()
    }

    /// Returns whether letters go to the search, instead of running commands.
    pub fn is_typing(&self) -> bool {
        self.document().is_some_and(|document| document.objects.is_typing)
    }

    pub fn shown(&self) -> Option<ShownFrame<'_>> {
        self.document()?.shown()
    }

    /// Returns the frame that the cells show, which stands in for real pixels until they have been sent.
    pub fn shown_in_cells(&self) -> Option<ShownFrame<'_>> {
        self.document()?.shown_in_cells()
    }

    /// Returns the frame in real pixels. It is `None` as soon as the view changes, so that no more of them are sent.
    pub fn shown_in_pixels(&self) -> Option<ShownFrame<'_>> {
        let shown = self.shown().filter(|shown| matches!(shown.medium(), Medium::Pixels(_)))?;
        self.schedule.is_resting_on(&shown.picture.job.drawn.job).then_some(shown)
    }

    /// Returns the field, colour map and range on show, or `None` while the model has its own colours.
    pub fn colouring(&self) -> Option<Colouring> {
        self.fields.colouring(self.document()?.scene())
    }

    /// Returns the colouring of the layer that was clicked.
    pub fn picked_colouring(&self) -> Option<Colouring> {
        let document = self.document()?;
        let object = document.selection.click()?.record().object;
        Styles::new(&self.fields.choice, document.scene()).of_object(object, document.scene()).colouring
    }

    /// Returns whether the polygons of a small tree carry their names, and the tree is drawn where it fits.
    pub fn names_polygons(&self) -> bool {
        let has_enlarged_tree = self.panels.is_enlarged && self.panels.focus == Some(Panel::Bsp);
        has_enlarged_tree || self.lab.options.names_polygons || self.lab.is_playing_back(Subject::Tree)
    }

    /// Returns the place of the crosshair, or else of the picked point, in a view's pixels.
    pub fn cursor_in(&self, view: &View) -> Option<DVec2> {
        let aimed_at = self.navigation.crosshair().map(|point| point.position_in(view.rect()));
        aimed_at.or(self.document()?.selection.position_in(view))
    }

    pub fn legend(&self) -> Option<Legend> {
        Legend::under(self.lab.settings.shading.mode, self.colouring(), self.document()?.scene())
    }

    fn settings(&self) -> RenderSettings {
        RenderSettings { field: self.fields.choice.clone(), ..self.lab.settings.clone() }
    }

    /// Returns the request for the current view, which may not have been drawn yet.
    fn frame_request(&self, grid: PixelGrid) -> Option<FrameRequest> {
        let document = self.document()?;
        let mut settings = self.settings();
        settings.visibility.frozen = self.navigation.frozen_view.clone();
        let request =
            FrameRequest::new(document.scene(), &self.navigation.camera, document.pose.clone(), grid, settings);
        Some(FrameRequest { view: request.view.enlarged(self.lab.options.enlargement), ..request })
    }
}
