//! What is shown besides the picture: messages in the status row, and overlays such as the command palette.
//!
//! `ui` draws them, and `input` finds the palette's commands.

use crate::app::model::step::Step;
use crate::data::printable;
use crate::options::{self, Setting};
use crate::render::DefectMarks;
use crate::scene::{FileSection, Outliers};
use crate::terminal::Clipboard;

/// A message for the status row. A message has a variant of its own if it names a key, which only `ui` can look up, or
/// if several places give it or look for it.
#[derive(Clone, Debug, PartialEq)]
#[rustfmt::skip]
pub(crate) enum Message {
    Text(String),
    /// A setting has a new value, or has none and follows its default.
    Setting(Setting, Option<String>),
    OutliersLeftOut(Outliers),
    NoField,
    NearPlane(f64),
    FarPlane(f64),
    NoQuadtree,
    NoFaces,
    NothingBehind,
    NoObjectPicked,
    Hidden,
    Isolated,
    /// `radius` is the model's, and decides how many digits are shown.
    Section { section: FileSection, radius: f64 },
    NoSection,
    DefectMarks(DefectMarks),
    PasteIgnored,
    KeptLastModel,
}

impl Message {
    pub fn text(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

/// A window that lies over everything until it is closed.
#[derive(Clone, Debug, PartialEq)]
#[rustfmt::skip]
pub(crate) enum Overlay {
    /// The number of pages depends on the screen, so `ui` wraps this count around.
    Help { pages_turned: isize },
    Palette(Palette),
    Warnings { staleness: Option<Staleness>, warnings: Vec<String> },
    CommandLine { command: String, clipboard: Clipboard },
}

/// Why the open model is not what its file holds now.
#[derive(Clone, Debug, PartialEq)]
#[rustfmt::skip]
pub(crate) enum Staleness {
    Unreadable { error: String },
    /// The file has a new warning, or else has lost its faces.
    HalfWritten { new_warning: Option<String> },
}

/// The most characters in a query. That leaves room for a flag with a long path to an object.
const LONGEST_QUERY: usize = 200;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Palette {
    pub query: String,
    /// How far the cursor has moved. [`Self::cursor`] wraps it around the list.
    rows_moved: isize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum PaletteAction {
    Type(char),
    Erase,
    Move(Step),
}

impl Palette {
    pub fn asking_for(setting: Setting) -> Self {
        Self { query: format!("--{}=", setting.row().name()), rows_moved: 0 }
    }

    /// Returns the setting and its value, if the query is a flag such as `--fov=30` or `--fov 30`.
    pub fn flag(&self) -> Option<(Setting, &str)> {
        let (name, value) = self.query.strip_prefix("--")?.split_once(['=', ' '])?;
        let (setting, _) = options::rows().find(|(_, row)| row.name() == name && row.placeholder().is_some())?;
        Some((setting, value.trim()))
    }

    /// Returns the selected row of a list with this many rows, or `None` if it is empty.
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

    pub fn paste(&mut self, text: &str) {
        let room = LONGEST_QUERY.saturating_sub(self.query.chars().count());
        let text: String = text.chars().filter(|character| !character.is_control()).take(room).collect();
        self.query += &printable(&text);
        self.rows_moved = 0;
    }
}
