//! Decides which groups of the keymap apply now.

use super::key::Key;
use super::keymap::{self, KeyContext};
use crate::app::model::{Action, DocumentAction, ScreenAction, SearchAction, State};

pub(super) fn actions_for(key: Key, state: &State) -> Vec<Action> {
    let contexts = contexts(state);
    let action = match key {
        Key::Char(character) if contexts.contains(&KeyContext::Search) => {
            Some(Action::Document(DocumentAction::Search(SearchAction::Type(character))))
        }
        _ => keymap::action_for(key, &contexts),
    };
    let mut actions = vec![Action::Screen(ScreenAction::DismissMessage)];
    actions.extend(action);
    actions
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
    if state.panels().focus().is_some_and(|panel| panel.has_list()) {
        contexts.push(KeyContext::List);
    }
    contexts.push(KeyContext::Mode(state.navigation().mode()));
    if state.lab().playback().is_some() {
        contexts.push(KeyContext::SlowMotion);
    }
    contexts.push(KeyContext::Always);
    contexts
}
