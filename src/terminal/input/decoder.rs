//! From bytes to events. It does no I/O, and is told the time.

use std::time::Instant;

use super::events::TerminalEvent;
use super::framer::Framer;
use super::text::TextGatherer;

#[derive(Default)]
pub(in crate::terminal) struct Decoder {
    framer: Framer,
    text: TextGatherer,
}

impl Decoder {
    pub fn feed(&mut self, bytes: &[u8], now: Instant) -> Vec<TerminalEvent> {
        let sequences = self.framer.feed(bytes, now);
        self.text.feed(sequences, now)
    }

    /// When to call [`Self::expire`], unless more bytes come. `answer_due` is the latest that an answer is expected,
    /// if one is owed.
    pub fn deadline(&self, answer_due: Option<Instant>) -> Option<Instant> {
        [self.sequence_deadline(answer_due), self.text.deadline()].into_iter().flatten().min()
    }

    /// While an answer is owed, more bytes are sure to come: the rest of it, or all of it after an Esc that was a key.
    fn sequence_deadline(&self, answer_due: Option<Instant>) -> Option<Instant> {
        let deadline = self.framer.deadline()?;
        Some(answer_due.map_or(deadline, |due| due.max(deadline)))
    }

    /// Returns what has been held back for long enough.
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
