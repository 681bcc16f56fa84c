//! Gathers characters that arrive together, so that a paste can be told from typing.
//!
//! Most terminals bracket a paste (mode 2004). From the others it is only a burst of characters, as typing also is
//! after a stall. Which of the two a burst is depends on what its keys would do, so that is left to the program.

use std::collections::BTreeSet;
use std::mem;
use std::time::{Duration, Instant};

use crossterm::event::Event;

use super::events::TerminalEvent;
use super::framer::Sequence;
use super::translate::translate;

const BEGIN_PASTE: &[u8] = b"\x1b[200~";
const END_PASTE: &[u8] = b"\x1b[201~";
/// Nobody types this fast.
const BURST_GAP: Duration = Duration::from_millis(3);
/// How long the next piece of a paste without brackets is waited for.
const PIECE_WAIT: Duration = Duration::from_millis(200);
/// After this long without its closing bracket, a paste lets single keys through.
const BRACKET_WAIT: Duration = Duration::from_secs(1);
/// The rest of a longer text is dropped.
const MOST_BYTES: usize = 4096;
/// Keys that are held, or that steer, are few however many times they come.
const FEWEST_CHARACTERS_IN_PROSE: usize = 8;

/// Whether it has more different characters than anyone types in a moment.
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
    /// Takes what one read has brought.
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
            // An answer may come in the middle of anything.
            Some(answer @ TerminalEvent::CursorReport(_)) => events.push(answer),
            Some(event) if !self.is_in_a_paste() => {
                events.extend(self.take_text());
                events.push(event);
            }
            _ => {}
        }
    }

    /// How long to wait for more, after a read that brought this many characters.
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

    /// When to [stop waiting](Self::stop_waiting) for more.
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
