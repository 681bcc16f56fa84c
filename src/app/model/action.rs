//! Everything that a key or the mouse can ask for.

use super::document::{DocumentAction, ListAction};
use super::fields::FieldAction;
use super::lab::LabAction;
use super::navigation::{Mode, NavigationAction};
use super::playlist::PlaylistAction;
use super::screen::{PanelAction, PicturePoint, ScreenAction};

/// The first seven each belong to one part. The others concern several.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Action {
    Playlist(PlaylistAction),
    Document(DocumentAction),
    Navigation(NavigationAction),
    Lab(LabAction),
    Field(FieldAction),
    Panels(PanelAction),
    Screen(ScreenAction),

    /// For the list in the panel that has the focus.
    List(ListAction),
    /// Enters a mode, or leaves it if it is on.
    ToggleMode(Mode),
    /// At the crosshair, or else in the middle of the picture.
    Pick,
    PickAt(PicturePoint),
    BeginSearch,
    /// Opens their list and gives it the keys, or closes it if it has them.
    ToggleDefects,
    /// `input` puts the palette's chosen command in its place.
    RunCommand,
    ToggleWarnings,
    /// The view; in a lesson, all that the lesson set up.
    Reset,
    SavePicture,
    CopyCommandLine,
    /// Closes or deselects the one thing that is most in the way.
    Escape,
    Redraw,
    Suspend,
    Quit,
}

/// What only the runtime can do.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Effect {
    Redraw,
    Suspend,
    Quit,
    /// Put a command line on the clipboard, and print it on the way out.
    Copy(String),
}
