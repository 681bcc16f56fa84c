//! The viewer's state, as a few parts that each have their own actions and their own update.
//!
//! | Part | Holds |
//! |---|---|
//! | [`Playlist`] | the models to step through, and the load that is under way |
//! | [`Document`] | the open model, its pose and selection, and all that was worked out from it |
//! | [`Navigation`](navigation::Navigation) | the camera, and what the arrow keys do |
//! | [`Lab`](lab::Lab) | the method and its switches, and slow motion |
//! | [`FieldView`](fields::FieldView) | which field colours the model, by which map and over what range |
//! | [`Panels`](screen::Panels) | which panels are shown, and which has the focus |
//! | [`Screen`] | the terminal's size and colours, the layout, the overlay and the message |
//! | [`Schedule`](schedule::Schedule) | whether the picture moves, and when it will be at rest |
//!
//! [`State`] holds the parts, and routes each [`Action`] to its owner.

mod action;
mod document;
mod fields;
mod lab;
mod navigation;
mod playlist;
mod schedule;
mod screen;
mod state;
mod step;

pub(super) use action::{Action, Change, Effect};
pub(super) use document::{
    Click, DefectBrowser, DefectRow, Document, DocumentAction, ListAction, ObjectBrowser, ObjectRow, SearchAction,
    Selection, ShownFrame, Tape, TreeBrowser,
};
pub(super) use fields::FieldAction;
pub(super) use lab::{LabAction, LabOptions, Playback, PlaybackAction, Subject};
pub(super) use navigation::{Mode, NavigationAction};
pub(crate) use playlist::{Entry, LESSONS, Lesson, Reloading};
pub(super) use playlist::{Playlist, PlaylistAction};
pub(crate) use screen::{GlyphChoice, Panel};
pub(super) use screen::{
    Layout, Message, Overlay, Palette, PaletteAction, PanelAction, PanelPlace, PicturePoint, Screen, ScreenAction,
    Staleness,
};
pub(super) use state::State;
pub(crate) use state::{Bookmark, Config};
pub(super) use step::{Direction, Step};
