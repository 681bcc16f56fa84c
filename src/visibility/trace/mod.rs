//! What a method did, as it did it.
//!
//! A method records typed [`Event`]s and says nothing more. The counts, Warnock's quadtree and slow motion are all
//! derived from those, and from its writes to the buffer.

mod counts;
mod event;
mod log;
mod recording;

pub(crate) use counts::{Count, Counts};
pub(crate) use event::{ActiveEdge, AreaVerdict, Event, Face, OverlapTest, PieceId, ScreenPiece};
pub(crate) use log::{Detail, Trace};
pub(crate) use recording::{OverlapTests, RecordedStep};
pub(super) use recording::{Write, WriteRule};
