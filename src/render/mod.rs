//! Draws a whole frame, from a camera to finished pixels. The viewer, the commands and the library all use this module.

mod bands;
mod comparison;
mod frame;
mod heatmap;
pub(crate) mod overlay;
mod passes;
mod request;

pub(crate) use comparison::{MethodResult, compare};
pub(crate) use frame::Frame;
pub(crate) use heatmap::{Heatmap, Quantity};
pub use request::DefectMarks;
pub(crate) use request::{FrameRequest, Preset, RenderSettings};
