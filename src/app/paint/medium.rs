//! What a picture is made of on the screen.

use ratatui::layout::Size;

use crate::camera::PixelGrid;
use crate::cells::{CellFormat, Glyphs};
use crate::geometry::PixelRect;
use crate::render::overlay::Pen;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Medium {
    Glyphs(Glyphs),
    /// The terminal's own, so many to a cell.
    Pixels(PixelRect),
}

impl Medium {
    /// Whether it has too many pixels to be drawn in motion.
    pub fn is_fine(self) -> bool {
        matches!(self, Self::Pixels(_) | Self::Glyphs(Glyphs::Blocks))
    }

    pub fn pixels_in_a_cell(self) -> PixelRect {
        match self {
            Self::Glyphs(glyphs) => CellFormat { glyphs, ..CellFormat::default() }.pixels_in_a_cell(),
            Self::Pixels(cell) => cell,
        }
    }

    pub fn grid(self, cells: Size, format: CellFormat) -> PixelGrid {
        match self {
            Self::Glyphs(_) => self.in_cells(format).grid(cells),
            Self::Pixels(cell) => format.grid_of_real_pixels(cells, cell),
        }
    }

    pub fn pen(self) -> Pen {
        let cell_height = f64::from(self.pixels_in_a_cell().height());
        match self {
            Self::Pixels(_) => Pen::Round { width: (cell_height / 10.0).max(1.5), cell_height },
            Self::Glyphs(Glyphs::Blocks) => Pen::Round { width: cell_height / 3.0, cell_height },
            Self::Glyphs(_) => Pen::OnePixel,
        }
    }

    /// For the cells that show it, or that stand in for it.
    pub fn in_cells(self, usual: CellFormat) -> CellFormat {
        match self {
            Self::Glyphs(glyphs) => CellFormat { glyphs, ..usual },
            Self::Pixels(_) => usual,
        }
    }
}
