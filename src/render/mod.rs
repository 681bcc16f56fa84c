//! Draws a whole frame, from a camera to finished pixels. The viewer, the commands and the library all use this module.

mod bands;
mod comparison;
#[cfg(feature = "svg")]
mod drawing;
mod frame;
mod heatmap;
mod lines;
pub(crate) mod overlay;
mod passes;
mod request;

pub(crate) use comparison::{MethodResult, compare};
#[cfg(feature = "svg")]
pub(crate) use drawing::{Annotation, Annotations, BANDS};
#[cfg(feature = "svg")]
pub use drawing::{Drawing, DrawingError};
pub(crate) use frame::Frame;
pub(crate) use heatmap::{Heatmap, Quantity};
pub use request::DefectMarks;
pub(crate) use request::{FrameRequest, Preset, RenderSettings};
