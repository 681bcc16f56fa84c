//! What can be done to the open model.

use super::list::ListAction;
use crate::app::model::step::{Direction, Step};
use crate::geometry::Pixel;

#[derive(Clone, Copy, Debug, PartialEq)]
#[rustfmt::skip]
pub(crate) enum DocumentAction {
    /// People aim badly, so a miss by `slop` pixels still finds a thin object.
    Pick { pixel: Pixel, slop: i32 },
    /// Measures from the picked point.
    BeginTape,
    Deselect,

    ToggleHidden,
    Isolate,
    ShowAll,

    /// These move the selected object: across the view, and along it.
    Nudge(Direction),
    Push(Step),
    PutBack,

    NextSectionAxis,
    FlipSection,
    SlideSection(Step),

    Tree(ListAction),
    Objects(ListAction),
    Search(SearchAction),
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
