//! Turns the terminal's bytes into keys, clicks, pastes and answers.
//!
//! `framer` cuts the bytes into whole sequences, `text` gathers the plain characters, and `translate` interprets the
//! rest. crossterm's own reader is not used, because it cannot deliver the answer to a probe without blocking on it.
#![cfg_attr(not(unix), allow(dead_code, reason = "elsewhere crossterm does the reading"))]

mod events;
mod framer;
mod text;
mod translate;

use std::time::Instant;

use framer::Framer;
use text::TextGatherer;

pub(super) use events::version_in;
pub(crate) use events::{Reply, TerminalEvent};
pub(crate) use text::is_prose;

/// Turns bytes into events. It does no I/O and reads no clock: the caller passes in the time.
#[derive(Default)]
pub(super) struct Decoder {
    framer: Framer,
    text: TextGatherer,
}

impl Decoder {
    pub fn feed(&mut self, bytes: &[u8], now: Instant) -> Vec<TerminalEvent> {
        let sequences = self.framer.feed(bytes, now);
        self.text.feed(sequences, now)
    }

    /// Returns when to call [`Self::expire`], unless more bytes come first. If the terminal owes an answer,
    /// `answer_due` is the latest time at which it is expected.
    pub fn deadline(&self, answer_due: Option<Instant>) -> Option<Instant> {
        [self.sequence_deadline(answer_due), self.text.deadline()].into_iter().flatten().min()
    }

    /// Returns when to give up on an unfinished sequence. While an answer is owed, more bytes are sure to come: either
    /// the rest of that answer, or all of it after an Esc that was a key.
    fn sequence_deadline(&self, answer_due: Option<Instant>) -> Option<Instant> {
        let deadline = self.framer.deadline()?;
        Some(answer_due.map_or(deadline, |due| due.max(deadline)))
    }

    /// Returns the events that have been held back for long enough.
    pub fn expire(&mut self, now: Instant, answer_due: Option<Instant>) -> Vec<TerminalEvent> {
        let mut events = Vec::new();
        if self.text.deadline().is_some_and(|deadline| deadline <= now) {
            events.extend(self.text.stop_waiting());
        }
        if self.sequence_deadline(answer_due).is_some_and(|deadline| deadline <= now) {
            let keys = self.framer.give_up(now);
            events.extend(self.text.feed(keys, now));
        }
        events
    }
}
