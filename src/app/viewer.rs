//! Joins input, update and layout. This is the whole viewer except for the terminal, the threads and the clock.

use std::time::Instant;

use crossterm::event::Event;
use ratatui::buffer::Buffer;

use super::input::{self, InputHandler};
use super::jobs::Outcome;
use super::model::{Action, Config, Effect, State};
use super::ui;
use crate::terminal::PixelLayer;

pub(super) struct Viewer {
    state: State,
    input: InputHandler,
}

impl Viewer {
    pub fn new(config: &Config, now: Instant) -> Self {
        Self { state: State::new(config, ui::all_panels(), now), input: InputHandler::default() }
    }

    pub fn state(&self) -> &State {
        &self.state
    }

    /// Interprets characters that arrived together, either as one key each or as one paste.
    pub fn events_in(&self, burst: String) -> Vec<Event> {
        input::events_in(burst, &self.state)
    }

    pub fn handle(&mut self, event: &Event) -> Vec<Effect> {
        if let Event::Paste(text) = event {
            self.state.paste(text);
            return Vec::new();
        }
        let mut effects = Vec::new();
        for action in self.input.actions_for(event, &self.state) {
            effects.extend(self.apply(action));
        }
        effects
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

    pub fn advance(&mut self, now: Instant) {
        self.state.advance(now);
    }

    pub fn draw(&self, buffer: &mut Buffer) -> PixelLayer {
        ui::draw(&self.state, buffer)
    }

    /// This runs after every update, so that the next update finds things where they will be drawn.
    fn lay_out(&mut self) {
        self.state.set_layout(ui::lay_out(&self.state));
    }
}
