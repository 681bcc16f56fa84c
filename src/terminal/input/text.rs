//! Gathers characters that arrive together, so that a paste can be told from typing.
//!
//! Most terminals have bracketed paste (mode 2004). In the others a paste is only a burst of characters, and so is
//! typing after a stall. Telling those two apart depends on what the keys would do, so the viewer decides that.

use std::collections::BTreeSet;
use std::mem;
use std::time::{Duration, Instant};

use crossterm::event::Event;

use super::events::TerminalEvent;
use super::framer::Sequence;
use super::translate::translate;

const BEGIN_PASTE: &[u8] = b"\x1b[200~";
const END_PASTE: &[u8] = b"\x1b[201~";
/// Characters this close together belong to one burst, since nobody types so fast.
const BURST_GAP: Duration = Duration::from_millis(3);
/// The time to wait for the next part of a paste without brackets.
const PIECE_WAIT: Duration = Duration::from_millis(200);
/// After this long without its closing bracket, a paste lets single keys through.
const BRACKET_WAIT: Duration = Duration::from_secs(1);
/// Any text beyond this length is dropped.
const MOST_BYTES: usize = 4096;
/// Held keys and steering keys repeat many times, but are fewer different characters than this.
const FEWEST_CHARACTERS_IN_PROSE: usize = 8;

/// Returns true if the text has more different characters than anyone types in a moment.
pub(crate) fn is_prose(text: &str) -> bool {
    BTreeSet::from_iter(text.chars()).len() >= FEWEST_CHARACTERS_IN_PROSE
}

#[derive(Default)]
pub(super) struct TextGatherer {
    text: String,
    brackets: Brackets,
    deadline: Option<Instant>,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Brackets {
    #[default]
    Closed,
    Open,
    /// The link has stalled, or the closing bracket is lost.
    Overdue,
}

impl TextGatherer {
    /// Takes the sequences of one read, and returns the events that are ready.
    pub fn feed(&mut self, sequences: Vec<Sequence>, now: Instant) -> Vec<TerminalEvent> {
        let characters = sequences.iter().filter(|sequence| matches!(sequence, Sequence::Character(_))).count();
        if self.brackets == Brackets::Overdue && self.text.chars().count() + characters > 1 {
            self.open_brackets(now);
        }
        let has_text = sequences.iter().any(|sequence| matches!(*sequence, Sequence::Character(one) if is_text(one)));
        let mut events = Vec::new();
        for sequence in sequences {
            match sequence {
                Sequence::Character(character) if is_text(character) => {
                    if self.text.len() < MOST_BYTES {
                        self.text.push(character);
                    }
                }
                Sequence::Escape(bytes) if bytes == BEGIN_PASTE => {
                    events.extend(self.take_text());
                    self.open_brackets(now);
                }
                Sequence::Escape(bytes) if bytes == END_PASTE => {
                    self.brackets = Brackets::Open;
                    events.extend(self.take_text());
                    self.brackets = Brackets::Closed;
                }
                other => self.pass_on(translate(&other), &mut events),
            }
        }
        if has_text && !self.text.is_empty() {
            self.deadline = self.deadline.max(Some(now + self.wait_after(characters)));
        }
        events
    }

    fn open_brackets(&mut self, now: Instant) {
        self.brackets = Brackets::Open;
        self.deadline = Some(now + BRACKET_WAIT);
    }

    fn pass_on(&mut self, event: Option<TerminalEvent>, events: &mut Vec<TerminalEvent>) {
        match event {
            // An answer may come in the middle of a paste or a burst, and does not end it.
            Some(answer @ TerminalEvent::CursorReport(_)) => events.push(answer),
            Some(event) if !self.is_in_a_paste() => {
                events.extend(self.take_text());
                events.push(event);
            }
            _ => {}
        }
    }

    /// Returns how long to wait for more text, after a read that brought this many characters.
    fn wait_after(&self, characters: usize) -> Duration {
        if self.is_in_a_paste() {
            BRACKET_WAIT
        } else if characters > 1 && is_prose(&self.text) {
            PIECE_WAIT
        } else {
            BURST_GAP
        }
    }

    fn is_in_a_paste(&self) -> bool {
        self.brackets == Brackets::Open
    }

    fn take_text(&mut self) -> Option<TerminalEvent> {
        self.deadline = None;
        if self.text.is_empty() {
            None
        } else if self.is_in_a_paste() {
            Some(TerminalEvent::Event(Event::Paste(mem::take(&mut self.text))))
        } else {
            self.brackets = Brackets::Closed;
            Some(TerminalEvent::Burst(mem::take(&mut self.text)))
        }
    }

    /// Returns when to [stop waiting](Self::stop_waiting) for more text.
    pub fn deadline(&self) -> Option<Instant> {
        self.deadline
    }

    pub fn stop_waiting(&mut self) -> Option<TerminalEvent> {
        let event = self.take_text();
        if self.brackets == Brackets::Open {
            self.brackets = Brackets::Overdue;
        }
        event
    }
}

fn is_text(character: char) -> bool {
    !character.is_control() || matches!(character, '\r' | '\n' | '\t')
}
