//! What the panels' lists have in common: a cursor in a list of rows, and a window that scrolls to follow it.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ListAction {
    /// Moves the cursor down by this many rows.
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
    /// Returns the row that moves are counted from: the cursor's, or without a cursor the one above the first.
    fn origin(self) -> isize {
        self.cursor.map_or(-1, |cursor| cursor as isize)
    }

    /// Returns how far the cursor must move to reach a row.
    pub fn distance_to(self, row: usize) -> isize {
        row as isize - self.origin()
    }

    /// Returns the row that is `distance` from the cursor, clamped to the list. An empty list has none.
    pub(super) fn row_after(self, distance: isize) -> Option<usize> {
        let last = self.rows.checked_sub(1)?;
        Some((self.origin() + distance).clamp(0, last as isize) as usize)
    }

    /// Returns the top row after the least scrolling that keeps the cursor in a full window of this height.
    pub(super) fn top_for(self, height: usize) -> usize {
        let mut top = self.top;
        if let Some(cursor) = self.cursor {
            let least_top = (cursor + 1).saturating_sub(height.max(1));
            top = top.clamp(least_top, cursor);
        }
        top.min(self.rows.saturating_sub(height))
    }
}
