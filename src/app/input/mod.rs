//! Turns the terminal's events into actions. This module reads the state, and never changes it.

mod commands;
pub(super) mod keymap;
mod mouse;

use std::collections::BTreeSet;

use crossterm::event::{Event, KeyCode, KeyEvent};

pub(super) use commands::Command;
use keymap::{Key, KeyContext};
pub(super) use mouse::Mouse;

use super::model::{Action, DocumentAction, Palette, PaletteAction, Panel, ScreenAction, SearchAction, State};
use crate::terminal::is_prose;

pub(super) fn actions_for_key(event: KeyEvent, state: &State) -> Vec<Action> {
    let key = Key::from(event);
    let contexts = contexts(state);
    let mut actions = vec![Action::Screen(ScreenAction::DismissMessage)];
    match (key, state.screen.palette()) {
        (Key::Char(character), Some(_)) => {
            actions.push(Action::Screen(ScreenAction::Palette(PaletteAction::Type(character))))
        }
        (Key::Code(_) | Key::Shift(_), Some(palette)) => actions.extend(in_palette(key, palette, state)),
        (Key::Char(character), None) if contexts.contains(&KeyContext::Search) => {
            actions.push(Action::Document(DocumentAction::Search(SearchAction::Type(character))));
        }
        _ => actions.extend(keymap::action_for(key, &contexts)),
    }
    actions
}

fn in_palette(key: Key, palette: &Palette, state: &State) -> Vec<Action> {
    let action = keymap::action_for(key, &[KeyContext::Palette]);
    if action != Some(Action::RunCommand) {
        return Vec::from_iter(action);
    }
    let commands = commands_found(palette, state);
    let Some(cursor) = palette.cursor(commands.len()) else { return Vec::new() };
    match commands[cursor].action {
        // This action reads the palette's text, and then closes the palette itself.
        Action::ApplyTypedFlag => vec![Action::ApplyTypedFlag],
        action => vec![Action::Screen(ScreenAction::CloseOverlay), action],
    }
}

pub(super) fn commands_found(palette: &Palette, state: &State) -> Vec<Command> {
    if let Some((setting, value)) = palette.flag() {
        return vec![commands::typed_flag(setting, value)];
    }
    commands::matching(&palette.query, &contexts(state), state.document().map(|document| document.scene()))
}

/// Returns the contexts that apply now. The first one that binds a key handles it.
fn contexts(state: &State) -> Vec<KeyContext> {
    let mut contexts = Vec::new();
    if state.is_typing() {
        contexts.push(KeyContext::Search);
    }
    if state.screen.shows_help() {
        contexts.push(KeyContext::Help);
    }
    if state.panels.focus.is_some_and(Panel::has_list) {
        contexts.push(KeyContext::List);
    }
    contexts.push(KeyContext::Mode(state.navigation.mode));
    if state.lab.playback.is_some() {
        contexts.push(KeyContext::SlowMotion);
    }
    contexts.push(KeyContext::Always);
    contexts
}

/// A burst with this many different keys may be a pasted word, so it is not allowed to save a picture.
const FEWEST_KEYS_IN_A_WORD: usize = 3;

/// Turns a burst of characters into key events, or into one paste. Fast typing and a paste that the terminal did not
/// bracket arrive alike, so they are told apart by what the keys would do.
pub(super) fn events_in(burst: String, state: &State) -> Vec<Event> {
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

/// Returns the characters that would run as keys, leaving out those typed into the search or the palette.
fn commands_in(burst: &str, state: &State) -> String {
    let mut commands = String::new();
    let mut is_typing = state.is_typing() || state.screen.palette().is_some();
    for character in burst.chars() {
        if is_typing {
            is_typing = key_of(character).code != KeyCode::Enter;
        } else {
            commands.push(character);
            is_typing = match action_of(character) {
                Some(Action::BeginSearch) => state.document().is_some(),
                // After a word, a colon is more likely to be punctuation.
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
