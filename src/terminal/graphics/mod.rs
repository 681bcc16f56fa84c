//! Real pixels, on the terminals that can draw them.
//!
//! A `survey` of the terminal's replies finds which of the `protocols` it speaks. The program draws a `layer` of images
//! over its cells, and `pieces` sends what the screen lacks of those, a rectangle of cells at a time.

mod layer;
mod pieces;
mod protocols;
mod survey;

pub(super) use layer::Content;
pub(crate) use layer::PixelLayer;
pub(super) use pieces::{Piece, PieceScreen};
pub(crate) use protocols::{Graphics, Protocol};
pub(crate) use survey::WantedPixels;
pub(super) use survey::{Survey, TmuxPixels};
