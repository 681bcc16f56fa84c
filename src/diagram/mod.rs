//! Pictures that explain a method at work, the same in the viewer and in a file.
//!
//! A [`Pane`] is a picture with a title and labels. It gets the marks of a `step` of slow motion, of where a `rival`
//! differs, or of a small `tree`'s polygons; or it shows the view from `outside`. The terminal sets its text in cells,
//! and a [`Figure`] letters it into one image.

mod contrast;
mod figure;
mod names;
mod narration;
mod order;
mod outside;
mod pane;
mod rival;
mod step;
#[cfg(test)]
mod tests;
mod tree;

pub(crate) use contrast::text_on;
pub(crate) use figure::Figure;
pub(crate) use names::{Names, own_colour};
pub(crate) use narration::{narrate_division, narrate_frame};
pub(crate) use order::{DrawingOrder, drawing_order};
pub(crate) use outside::OutsideView;
pub(crate) use pane::{Label, Pane, TitlePart, Tone};
pub(crate) use rival::{Rival, RivalFrame};
pub(crate) use step::{Moment, mark_ray_from_outside};
pub(crate) use tree::{SmallNode, SmallTree};
