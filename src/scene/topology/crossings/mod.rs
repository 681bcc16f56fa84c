//! Triangles that pass through each other. A `box_tree` finds the pairs that are close enough to try.
//!
//! Rounding leaves some pairs in doubt. Culling must count those as crossings, and a report of defects must not.

mod box_tree;
#[cfg(feature = "cli")]
mod certain;
mod possible;
#[cfg(feature = "cli")]
mod search;

pub(super) use possible::may_cross_itself;
#[cfg(feature = "cli")]
pub(super) use {certain::line_of_crossing, search::find_crossings};
