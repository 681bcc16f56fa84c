//! What a program sees of hither as a library.
//!
//! These types take and give plain arrays in the model's own coordinates, so that no other crate's types, and no
//! scene space, are part of the API.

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
