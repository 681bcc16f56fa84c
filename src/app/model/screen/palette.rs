//! What has been typed into the command palette. `input` knows the commands that it finds.

use crate::app::model::step::Step;
use crate::options::{self, Setting};
use crate::scene::printable;

/// The most characters in a query. That leaves room for a flag with a long path to an object.
const LONGEST_QUERY: usize = 200;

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

    pub(in crate::app::model) fn asking_for(setting: Setting) -> Self {
        Self { query: format!("--{}=", setting.row().name()), rows_moved: 0 }
    }

    /// Returns the setting and its value, if the query is a flag such as `--fov=30` or `--fov 30`.
    pub fn flag(&self) -> Option<(Setting, &str)> {
        let (name, value) = self.query.strip_prefix("--")?.split_once(['=', ' '])?;
        let (setting, _) = options::rows().find(|(_, row)| row.name() == name && row.placeholder().is_some())?;
        Some((setting, value.trim()))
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
