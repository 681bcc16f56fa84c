//! Painting on finished pictures. The `tints` go over every pixel, and a [`Mark`] over a few.

pub(super) mod axes;
mod mark;
mod mask;
mod medium;
pub(super) mod palette;
mod region;
pub(super) mod tints;

pub(super) use mark::Mark;
pub(super) use medium::Medium;
pub(super) use region::NodeRegion;
