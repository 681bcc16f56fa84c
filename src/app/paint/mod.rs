//! Painting on finished pictures. The `tints` go over every pixel, and marks of a few pixels each are `render`'s.

mod mask;
mod medium;
pub(super) mod palette;
mod region;
pub(super) mod tints;

pub(super) use medium::Medium;
pub(super) use region::NodeRegion;
