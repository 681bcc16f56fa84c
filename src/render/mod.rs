//! A whole frame, from a camera to finished pixels. The viewer, the commands and the library all draw through here.

mod bands;
#[cfg(feature = "cli")]
mod comparison;
#[cfg(feature = "cli")]
pub(crate) mod export;
mod frame;
#[cfg(feature = "cli")]
mod heatmap;
mod model;
#[cfg(feature = "cli")]
pub(crate) mod overlay;
mod prepass;
mod renderer;
mod request;
mod settings;
mod splats;

#[cfg(feature = "cli")]
pub(crate) use comparison::{MethodResult, compare};
pub(crate) use frame::Frame;
#[cfg(feature = "cli")]
pub(crate) use heatmap::{Heatmap, Quantity};
pub use model::Model;
pub use renderer::{Hit, Renderer};
pub(crate) use request::FrameRequest;
pub(crate) use settings::RenderSettings;
#[cfg(feature = "cli")]
pub(crate) use settings::{DefectMarks, Preset};
