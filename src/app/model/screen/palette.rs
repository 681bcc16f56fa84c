//! What has been typed into the command palette. `input` knows the commands that it finds.

use crate::app::model::step::Step;
use crate::scene::printable;

/// In characters. No command's name is as long.
const LONGEST_QUERY: usize = 60;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Palette {
    query: String,
    /// It goes on past either end of the list.
    rows_moved: isize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum PaletteAction {
    Type(char),
    Erase,
    Move(Step),
}

impl Palette {
    pub fn query(&self) -> &str {
        &self.query
    }

    /// None in an empty list.
    pub fn cursor(&self, rows: usize) -> Option<usize> {
        self.rows_moved.checked_rem_euclid(rows as isize).map(|row| row as usize)
    }

    pub(super) fn update(&mut self, action: PaletteAction) {
        match action {
            PaletteAction::Type(character) => self.paste(&character.to_string()),
            PaletteAction::Erase => {
                self.query.pop();
                self.rows_moved = 0;
            }
            PaletteAction::Move(step) => self.rows_moved += step.sign() as isize,
        }
    }

    pub(in crate::app::model) fn paste(&mut self, text: &str) {
        let room = LONGEST_QUERY.saturating_sub(self.query.chars().count());
        let text: String = text.chars().filter(|character| !character.is_control()).take(room).collect();
        self.query += &printable(&text);
        self.rows_moved = 0;
    }
}
