//! Everything that a key or the mouse can ask for.

use super::document::{DocumentAction, ListAction};
use super::fields::FieldAction;
use super::lab::LabAction;
use super::navigation::{Mode, NavigationAction};
use super::playlist::PlaylistAction;
use super::screen::{PanelAction, PicturePoint, ScreenAction};
use super::step::Step;
use crate::options::Setting;

/// The first seven variants each go to one part of the state. The others concern several parts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Action {
    Playlist(PlaylistAction),
    Document(DocumentAction),
    Navigation(NavigationAction),
    Lab(LabAction),
    Field(FieldAction),
    Panels(PanelAction),
    Screen(ScreenAction),

    Setting(Setting, Change),
    /// Applies the flag that has been typed into the palette, such as `--fov=30`.
    ApplyTypedFlag,
    /// Acts on the list in the panel that has the focus.
    List(ListAction),
    /// Enters a mode, or leaves it if it is on.
    ToggleMode(Mode),
    /// Picks at the crosshair, or else in the middle of the picture.
    Pick,
    PickAt(PicturePoint),
    BeginSearch,
    /// Opens and focuses the Defects panel, or closes it if it has the focus.
    ToggleDefects,
    /// Stands for the palette's chosen command, which `input` puts in its place.
    RunCommand,
    ToggleWarnings,
    /// Resets the view, and in a lesson everything that the lesson set up.
    Reset,
    SavePicture,
    SaveDrawing,
    CopyCommandLine,
    /// Closes or deselects the one thing that is most in the way.
    Escape,
    Redraw,
    Suspend,
    Quit,
}

impl Action {
    /// Returns the action that gives a setting its next variant.
    pub const fn next(setting: Setting) -> Self {
        Self::Setting(setting, Change::Step(Step::Forward))
    }
}

/// How one of the settings in the table of `options` is changed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Change {
    /// Goes to an enum's next or previous variant.
    Step(Step),
    /// Goes to the variant with this index.
    Choose(usize),
    /// Opens the palette, for the user to type the value.
    Ask,
}

/// An outcome of an action that needs I/O, so that only the runtime can carry it out.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Effect {
    Redraw,
    Suspend,
    Quit,
    /// Puts a command line on the clipboard, and prints it when the viewer exits.
    Copy(String),
}
