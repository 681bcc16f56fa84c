//! A key, and its name.

use std::fmt;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Key {
    Char(char),
    Ctrl(char),
    Code(KeyCode),
    Shift(KeyCode),
}

impl From<KeyEvent> for Key {
    fn from(event: KeyEvent) -> Self {
        match event.code {
            KeyCode::Char(character) if event.modifiers.contains(KeyModifiers::CONTROL) => Self::Ctrl(character),
            KeyCode::Char(character) => Self::Char(character),
            code if event.modifiers.contains(KeyModifiers::SHIFT) && code != KeyCode::BackTab => Self::Shift(code),
            code => Self::Code(code),
        }
    }
}

impl fmt::Display for Key {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Char(' ') => write!(formatter, "Space"),
            Self::Char(character) => write!(formatter, "{character}"),
            Self::Ctrl(character) => write!(formatter, "^{}", character.to_ascii_uppercase()),
            Self::Shift(code) => write!(formatter, "Shift {}", Self::Code(code)),
            Self::Code(KeyCode::Left) => write!(formatter, "←"),
            Self::Code(KeyCode::Right) => write!(formatter, "→"),
            Self::Code(KeyCode::Up) => write!(formatter, "↑"),
            Self::Code(KeyCode::Down) => write!(formatter, "↓"),
            Self::Code(KeyCode::PageUp) => write!(formatter, "PgUp"),
            Self::Code(KeyCode::PageDown) => write!(formatter, "PgDn"),
            // crossterm would call it Return on a Mac, and the manual does not.
            Self::Code(KeyCode::Enter) => write!(formatter, "Enter"),
            Self::Code(code) => write!(formatter, "{code}"),
        }
    }
}
