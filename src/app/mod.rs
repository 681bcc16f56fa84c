//! The viewer: `event → Action → update → draw`.
//!
//! `input` turns an event into actions, `model` applies them, and `ui` draws the result. None of the three does I/O or
//! waits. The model only says which slow jobs it *wants*, such as loads, frames, trees and saves. The `runtime` hands
//! those to the workers in `jobs`, whose outcomes come back as updates.

mod input;
mod jobs;
mod model;
mod runtime;
#[cfg(test)]
mod tests;
mod ui;

use std::time::Instant;

use crossterm::event::Event;

use input::Mouse;
use jobs::Outcome;
use model::{Action, Effect, State};
pub(crate) use model::{Bookmark, Config, Entry, GlyphChoice, LESSONS, Lesson, Panel, Reloading};
pub(crate) use runtime::{Ending, ViewerError, run};

/// Joins input, update and layout. The runtime and the tests both change the state through this.
struct Viewer {
    state: State,
    mouse: Mouse,
}

impl Viewer {
    fn new(config: &Config, now: Instant) -> Self {
        Self { state: State::new(config, now), mouse: Mouse::default() }
    }

    fn handle(&mut self, event: &Event) -> Vec<Effect> {
        let actions = match event {
            Event::Key(key) => input::actions_for_key(*key, &self.state),
            Event::Mouse(mouse) => self.mouse.actions_for(*mouse, &self.state),
            Event::Paste(text) => {
                self.state.paste(text);
                Vec::new()
            }
            _ => Vec::new(),
        };
        actions.into_iter().filter_map(|action| self.apply(action)).collect()
    }

    fn apply(&mut self, action: Action) -> Option<Effect> {
        let effect = self.state.apply(action);
        self.lay_out();
        effect
    }

    fn receive(&mut self, outcome: Outcome) {
        self.state.receive(outcome);
        self.lay_out();
    }

    /// Lays the screen out. This runs after every update, so that the next update finds things where they will be drawn.
    fn lay_out(&mut self) {
        self.state.screen.layout = ui::lay_out(&self.state);
    }
}
