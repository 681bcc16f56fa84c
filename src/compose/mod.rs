//! Composes a frame with its marks, legend, rival, panes and labels, for the viewer and for files alike.
//!
//! ```text
//! FrameJob → DrawnFrame        the frame, and a rival or the view from outside
//! PictureJob → Picture         one or two panes: slow motion's step, tints, outlines, defects, titles and labels
//! panes → Figure → Image       the panes side by side, with the legend and all text drawn in; `export` encodes it
//! ```
//!
//! The stages are separate because the viewer repeats the second far more often than the first. It skips the third
//! except to save a picture, and sets the panes' text in the terminal's cells. Nothing here starts a thread.

mod diagram;
pub(crate) mod export;
mod figure;
mod frame;
mod labels;
mod legend;
pub(crate) mod lettering;
mod mark;
pub(crate) mod palette;
mod pane;
mod picture;
mod region;
mod shared;
#[cfg(test)]
mod tests;
mod tints;

pub(crate) use diagram::names::{Names, own_colour};
pub(crate) use diagram::narration::narrate_division;
pub(crate) use diagram::rival::Rival;
pub(crate) use diagram::step::Moment;
pub(crate) use diagram::tree::{DrawingOrder, SmallNode, SmallTree, drawing_order};
pub(crate) use figure::Figure;
#[cfg(test)]
pub(crate) use frame::BesideFrame;
pub(crate) use frame::{Beside, Centres, DrawnFrame, FrameJob, FrameRenderer};
pub(crate) use labels::{LabelStyle, Labels, PlacedLabel};
pub(crate) use legend::Legend;
pub(crate) use mark::{AXES_COLUMNS, AXES_ROWS, AXIS_REACH, Mark, axes_far_to_near, axis_heading};
pub(crate) use pane::{Pane, TitlePart, Tone};
pub(crate) use picture::{MarkedDefects, Overlays, Picture, PictureComposer, PictureJob, PolygonNames};
pub(crate) use region::NodeRegion;
pub(crate) use shared::Shared;
