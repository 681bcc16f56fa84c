//! A 3D viewer for the terminal.

mod geometry;
mod scene;
mod load;
mod partition;
mod visibility;
mod cells;
mod pick;
mod render;
mod shade;

pub use visibility::Cull;

mod terminal;
