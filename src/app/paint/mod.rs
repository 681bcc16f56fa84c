//! Painting on finished pictures. The `marks` are a few pixels each, and the `tints` go over every pixel.

pub(super) mod marks;
pub(super) mod palette;
mod region;
pub(super) mod tints;

pub(super) use region::NodeRegion;
