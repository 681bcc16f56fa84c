//! Joins input, update and layout. The runtime and the tests both change the state through this.

use std::time::Instant;

use crossterm::event::Event;

use super::input::{self, Mouse};
use super::jobs::Outcome;
use super::model::{Action, Config, Effect, State};
use super::ui;

pub(super) struct Viewer {
    pub state: State,
    mouse: Mouse,
}

impl Viewer {
    pub fn new(config: &Config, now: Instant) -> Self {
        Self { state: State::new(config, now), mouse: Mouse::default() }
    }

    pub fn handle(&mut self, event: &Event) -> Vec<Effect> {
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

    pub fn apply(&mut self, action: Action) -> Option<Effect> {
        let effect = self.state.apply(action);
        self.lay_out();
        effect
    }

    pub fn receive(&mut self, outcome: Outcome) {
        self.state.receive(outcome);
        self.lay_out();
    }

    /// Lays the screen out. This runs after every update, so that the next update finds things where they will be drawn.
    fn lay_out(&mut self) {
        self.state.screen.layout = ui::lay_out(&self.state);
    }
}
