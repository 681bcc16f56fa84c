//! Pixels become terminal cells.
//!
//! A cell holds one glyph and two colours. With `▀` those are two pixels, one above the other, and about square.
//! Quadrants and braille put more pixels in a cell but no more colours, and ASCII needs no colour at all.

mod dither;
mod format;
mod glyphs;
mod paint;
pub(crate) mod palette;
mod viewport;

#[cfg(feature = "cli")]
pub(crate) use format::{CellFormat, USUAL_CELL_ASPECT};
pub use format::{ColorDepth, Glyphs};
#[cfg(feature = "cli")]
pub(crate) use glyphs::QUADRANTS;
pub use viewport::{Viewport, ViewportState};
