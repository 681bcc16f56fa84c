//! What a program sees of hither as a library.
//!
//! These types take and give plain arrays in the model's own coordinates, so that no other crate's types, and no
//! scene space, are part of the API.

mod defect;
mod field;
mod hit;
mod measures;
mod model;
mod object;
mod pose;
mod renderer;
#[cfg(feature = "widget")]
mod viewport;

pub use defect::Defect;
pub use field::Field;
pub use hit::Hit;
pub use measures::Measures;
pub use model::Model;
pub use object::Object;
pub use pose::{Axis, Section};
pub use renderer::Renderer;
#[cfg(feature = "widget")]
pub use viewport::{Viewport, ViewportState};
