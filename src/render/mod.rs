//! A whole frame, from a camera to finished pixels. The viewer, the commands and the library all draw through here.

mod bands;
mod comparison;
mod frame;
mod heatmap;
pub(crate) mod overlay;
mod passes;
mod prepass;
mod request;
mod settings;

pub(crate) use comparison::{MethodResult, compare};
pub(crate) use frame::Frame;
pub(crate) use heatmap::{Heatmap, Quantity};
pub(crate) use request::FrameRequest;
pub use settings::DefectMarks;
pub(crate) use settings::{Preset, RenderSettings};
