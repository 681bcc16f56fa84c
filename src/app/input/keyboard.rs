//! Decides which groups of the keymap apply now.

use super::commands::{self, Command};
use super::key::Key;
use super::keymap::{self, KeyContext};
use crate::app::model::{Action, DocumentAction, Palette, PaletteAction, ScreenAction, SearchAction, State};

pub(super) fn actions_for(key: Key, state: &State) -> Vec<Action> {
    let contexts = contexts(state);
    let mut actions = vec![Action::Screen(ScreenAction::DismissMessage)];
    match (key, state.screen().palette()) {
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

pub(in crate::app) fn commands_found(palette: &Palette, state: &State) -> Vec<Command> {
    if let Some((setting, value)) = palette.flag() {
        return vec![commands::typed_flag(setting, value)];
    }
    commands::matching(palette.query(), &contexts(state), state.document().map(|document| document.scene()))
}

/// The first that knows a key gets it.
fn contexts(state: &State) -> Vec<KeyContext> {
    let mut contexts = Vec::new();
    if state.is_typing() {
        contexts.push(KeyContext::Search);
    }
    if state.screen().shows_help() {
        contexts.push(KeyContext::Help);
    }
    if state.panels().focus().and_then(|panel| panel.list()).is_some() {
        contexts.push(KeyContext::List);
    }
    contexts.push(KeyContext::Mode(state.navigation().mode()));
    if state.lab().playback().is_some() {
        contexts.push(KeyContext::SlowMotion);
    }
    contexts.push(KeyContext::Always);
    contexts
}
