//! The cells and points that a dataset holds, and does not mean to be seen.

use super::cell_types::CellList;
use super::dataset::{Attributes, GHOSTS};
use crate::scene::Array;

/// Bits of a ghost's type. A cell may be another piece's, replaced by finer ones, or hidden.
const CELL_NOT_SHOWN: u8 = 1 | 8 | 32;
const POINT_HIDDEN: u8 = 2;

/// Each is empty, or says for each whether it is hidden.
pub(super) struct Ghosts {
    points: Vec<bool>,
    cells: Vec<bool>,
}

impl Ghosts {
    pub fn take(point_data: &mut Attributes, cell_data: &mut Attributes) -> Self {
        let hidden = |data: &mut Attributes, bits: u8| {
            let is_hidden = |types: Array| Vec::from_iter((0..types.len()).map(|i| types.get(i, 0) as u8 & bits != 0));
            data.take(Some(GHOSTS), 1).map(is_hidden).filter(|hidden| hidden.contains(&true)).unwrap_or_default()
        };
        Self { points: hidden(point_data, POINT_HIDDEN), cells: hidden(cell_data, CELL_NOT_SHOWN) }
    }

    pub fn hide_nothing(&self) -> bool {
        self.points.is_empty() && self.cells.is_empty()
    }

    /// A hidden point hides its cells.
    pub fn hide(&self, cell: usize, cells: &CellList) -> bool {
        let is_hidden = |node: u32| self.points.get(node as usize) == Some(&true);
        self.cells.get(cell) == Some(&true) || (!self.points.is_empty() && cells.points_of(cell).any(is_hidden))
    }

    /// A hidden point's values are often nonsense, so it takes those of one that shows, and leaves the range alone.
    pub fn blank(&self, point_data: &mut Attributes) {
        let Some(shown) = self.points.iter().position(|&is_hidden| !is_hidden) else { return };
        let origins = self.points.iter().zip(0..).map(|(&is_hidden, own)| if is_hidden { shown as u32 } else { own });
        let origins: Vec<_> = origins.collect();
        point_data.arrays.iter_mut().for_each(|array| *array = array.gathered(&origins));
    }
}
