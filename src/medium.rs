//! What a picture is shown in: an image of its own, a terminal's glyphs, or a terminal's real pixels.

use crate::geometry::PixelRect;

/// The characters that a picture is made of.
///
/// ```
/// use hither::{Glyphs, Model, Viewport};
///
/// let model = Model::open("models/snowmen.obj")?;
/// let finest = Viewport::new(&model).glyphs(Glyphs::Blocks);
/// # Ok::<(), hither::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::EnumMessage, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Glyphs {
    /// Half blocks give 1×2 pixels in a cell, each with its own colour.
    #[default]
    Half,
    /// Quadrant blocks give 2×2 pixels in two colours.
    Quadrant,
    /// Braille gives 2×4 dots in one colour.
    Braille,
    /// Letters and signs are chosen by how much ink they have.
    Ascii,
    /// Each cell gets the block element and two colours that fit it best, to an eighth of a cell.
    Blocks,
}

/// Where a picture goes. This decides how wide its lines are, and whether edges that would merge are left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Medium {
    /// An image for a file or a program, which gets exactly what it asked for.
    Image,
    Glyphs(Glyphs),
    /// A terminal's real pixels, with the size of one cell.
    Pixels(PixelRect),
}

impl Medium {
    /// Returns whether the medium has too many pixels to be drawn while the view moves.
    pub fn is_fine(self) -> bool {
        !matches!(self, Self::Glyphs(glyphs) if glyphs != Glyphs::Blocks)
    }

    /// Returns the size of a cell. An image has no cells, but the viewer's marks on it are sized as if it had.
    pub const fn pixels_in_a_cell(self) -> PixelRect {
        let (right, bottom) = match self {
            Self::Image => (15, 30),
            Self::Glyphs(Glyphs::Half | Glyphs::Ascii) => (1, 2),
            Self::Glyphs(Glyphs::Quadrant) => (2, 2),
            Self::Glyphs(Glyphs::Braille) => (2, 4),
            Self::Glyphs(Glyphs::Blocks) => (8, 16),
            Self::Pixels(cell) => return cell,
        };
        PixelRect { left: 0, top: 0, right, bottom }
    }
}
