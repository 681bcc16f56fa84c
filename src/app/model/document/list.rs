//! What the two browsable trees have in common: a cursor in a list of rows, and a window that follows it.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ListAction {
    /// By so many rows downwards.
    Move(isize),
    Open,
    Close,
    Toggle,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ListPosition {
    pub rows: usize,
    pub cursor: Option<usize>,
    /// The first row in the window.
    pub top: usize,
}

impl ListPosition {
    /// Without a cursor, counting starts just above the first row.
    fn origin(self) -> isize {
        self.cursor.map_or(-1, |cursor| cursor as isize)
    }

    /// How far the cursor must move to reach a row.
    pub fn distance_to(self, row: usize) -> isize {
        row as isize - self.origin()
    }

    /// The row that is `distance` from the cursor, or the nearest to that. An empty list has none.
    pub(super) fn row_after(self, distance: isize) -> Option<usize> {
        let last = self.rows.checked_sub(1)?;
        Some((self.origin() + distance).clamp(0, last as isize) as usize)
    }

    /// The least scrolling that keeps the cursor in a window of this height, and the window full.
    pub(super) fn top_for(self, height: usize) -> usize {
        let mut top = self.top;
        if let Some(cursor) = self.cursor {
            let least_top = (cursor + 1).saturating_sub(height.max(1));
            top = top.clamp(least_top, cursor);
        }
        top.min(self.rows.saturating_sub(height))
    }
}
