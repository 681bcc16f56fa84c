//! The library's public types.
//!
//! They take and give plain arrays in the model's own coordinates, so that neither other crates' types nor scene space
//! are part of the API. The table in `options` generates most of the renderer's setters.

mod contents;
mod model;
mod pose;
mod renderer;
#[cfg(feature = "widget")]
mod viewport;

pub use contents::{Defect, Field, Measures, Object};
pub use model::Model;
pub use pose::{Axis, Section};
pub use renderer::{Hit, Renderer};
#[cfg(feature = "widget")]
pub use viewport::{Viewport, ViewportState};
