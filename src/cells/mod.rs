//! Pixels become terminal cells.
//!
//! A cell holds one glyph and two colours. With `▀` those are two pixels, one above the other, and about square.
//! Quadrants and braille put more pixels in a cell but no more colours, and ASCII needs no colour at all. With all
//! the block elements to choose from, the border between the two colours can lie at any eighth of the cell.

mod blocks;
mod dither;
mod format;
mod glyphs;
mod paint;
pub(crate) mod palette;

pub(crate) use blocks::{QUADRANTS, nearest_quadrants};
pub use format::ColorDepth;
pub(crate) use format::{CellFormat, USUAL_CELL_ASPECT};

pub use crate::medium::Glyphs;
