//! Painting on finished pictures. The `marks` are a few pixels each, and the `tints` go over every pixel.

pub(super) mod marks;
mod mask;
mod medium;
pub(super) mod palette;
mod region;
pub(super) mod tints;

pub(super) use marks::Pen;
pub(super) use medium::Medium;
pub(super) use region::NodeRegion;
