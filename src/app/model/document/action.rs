//! What can be done to the open model.

use super::list::ListAction;
use crate::app::model::screen::{ListKind, PicturePoint};
use crate::app::model::step::{Direction, Step};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum DocumentAction {
    Pick(PicturePoint),
    /// Measures from the picked point, or from the next.
    ToggleTape,
    Deselect,

    ToggleHidden,
    Isolate,
    ShowAll,

    /// These move the selected object: across the view, and along it.
    Nudge(Direction),
    Push(Step),
    PutBack,

    NextSectionAxis,
    /// Across this axis, or none.
    Section(Option<usize>),
    FlipSection,
    SlideSection(Step),

    List(ListKind, ListAction),
    Search(SearchAction),
}

impl DocumentAction {
    /// Whether there may be a new cut to look at.
    pub(in crate::app::model) fn opens_a_section(self) -> bool {
        matches!(self, Self::NextSectionAxis | Self::Section(_) | Self::FlipSection)
    }
}

/// For a search among the objects' names.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum SearchAction {
    Begin,
    Type(char),
    Erase,
    /// Stops typing, and keeps the list to what was found.
    Accept,
    Cancel,
}
