//! Turns the terminal's events into actions. It reads the state, and never changes it.

mod burst;
mod commands;
mod key;
mod keyboard;
pub(super) mod keymap;
mod mouse;

use crossterm::event::Event;

pub(super) use burst::events_in;
pub(super) use commands::Command;
pub(super) use keyboard::commands_found;

use super::model::{Action, State};
use mouse::Mouse;

#[derive(Default)]
pub(super) struct InputHandler {
    mouse: Mouse,
}

impl InputHandler {
    pub fn actions_for(&mut self, event: &Event, state: &State) -> Vec<Action> {
        match *event {
            Event::Key(key) => keyboard::actions_for(key.into(), state),
            Event::Mouse(mouse) => self.mouse.actions_for(mouse, state),
            _ => Vec::new(),
        }
    }
}
