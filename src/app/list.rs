//! What the two browsable trees share: a cursor in a list of rows, and a window that follows it.

use super::Panel;
use super::layout::Layout;
use super::state::State;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Place {
    pub rows: usize,
    pub cursor: Option<usize>,
    /// The first row in the window.
    pub top: usize,
}

impl Place {
    /// The row that is `distance` from the cursor. Without a cursor, counting starts just above the first row.
    pub fn row_after(self, distance: isize) -> Option<usize> {
        let from = self.cursor.map_or(-1, |cursor| cursor as isize);
        Some(((from + distance).max(0) as usize).min(self.rows.checked_sub(1)?))
    }

    /// The least scrolling that keeps the cursor in a window of this height, and the window full.
    fn top_for(self, height: usize) -> usize {
        let top =
            self.cursor.map_or(self.top, |cursor| self.top.min(cursor).max((cursor + 1).saturating_sub(height.max(1))));
        top.min(self.rows.saturating_sub(height))
    }
}

impl State {
    pub fn scroll_lists(&mut self) {
        for place in Layout::of(self).panels {
            let height = place.list().height.into();
            match (place.panel, self.scene()) {
                (Panel::Bsp, _) => self.tree.top = self.tree.place().top_for(height),
                (Panel::Objects, Some(scene)) => {
                    self.objects.top = self.objects.place(scene, self.selected_object()).top_for(height)
                }
                _ => {}
            }
        }
    }
}
