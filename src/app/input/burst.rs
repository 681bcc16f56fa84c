//! Tells typing from a paste that the terminal did not bracket. Both can come as a burst of characters.

use std::collections::BTreeSet;

use crossterm::event::{Event, KeyCode, KeyEvent};

use super::keymap::{self, KeyContext};
use crate::app::model::{Action, ScreenAction, State};
use crate::terminal::is_prose;

/// A burst with this many different keys does not write a file.
const FEWEST_KEYS_IN_A_WORD: usize = 3;

pub(in crate::app) fn events_in(burst: String, state: &State) -> Vec<Event> {
    if is_pasted(&commands_in(&burst, state)) {
        return vec![Event::Paste(burst)];
    }
    burst.chars().map(|character| Event::Key(key_of(character))).collect()
}

fn is_pasted(commands: &str) -> bool {
    let keys = BTreeSet::from_iter(commands.chars());
    let writes_a_file = keys.iter().any(|&key| action_of(key) == Some(Action::SavePicture));
    is_prose(commands) || (writes_a_file && keys.len() >= FEWEST_KEYS_IN_A_WORD)
}

/// The characters that would be run, and not typed into the search or the palette.
fn commands_in(burst: &str, state: &State) -> String {
    let mut commands = String::new();
    let mut is_typing = state.is_typing() || state.screen().palette().is_some();
    for character in burst.chars() {
        if is_typing {
            is_typing = key_of(character).code != KeyCode::Enter;
        } else {
            commands.push(character);
            is_typing = match action_of(character) {
                Some(Action::BeginSearch) => state.document().is_some(),
                // After a word it is more likely punctuation.
                Some(Action::Screen(ScreenAction::OpenPalette)) => commands.chars().count() <= FEWEST_KEYS_IN_A_WORD,
                _ => false,
            };
        }
    }
    commands
}

fn action_of(character: char) -> Option<Action> {
    keymap::action_for(key_of(character).into(), &[KeyContext::Always])
}

fn key_of(character: char) -> KeyEvent {
    match character {
        '\r' | '\n' => KeyCode::Enter.into(),
        '\t' => KeyCode::Tab.into(),
        _ => KeyCode::Char(character).into(),
    }
}
