//! Cuts the terminal's bytes into characters and whole escape sequences, wherever a read ends or the link stalls.
//!
//! Only time tells the Esc key from the start of a sequence, and a sequence that was cut off from one that is held up.
//! So when the wait is over the framer *gives up* on what has begun, but keeps it. Bytes that come later and finish it
//! at once are its rest. Any others are read afresh.

use std::collections::VecDeque;
use std::mem;
use std::time::{Duration, Instant};

use super::syntax::{ESC, State, Transition};

/// Bytes that were sent together arrive closer than this, unless the link stalls.
const PAUSE: Duration = Duration::from_millis(80);
/// How long after its last byte a sequence is given up.
const SEQUENCE_WAIT: Duration = Duration::from_millis(600);
/// And after its first, so that keys which fall into an endless string do not keep it open.
const LONGEST_WAIT: Duration = Duration::from_secs(5);
/// A longer sequence is followed to its end, but not kept.
const MOST_BYTES: usize = 4096;
/// The last bytes of the keys and reports that terminals send. After a stall, another is more likely a key by itself.
const USUAL_FINAL_BYTES: &[u8] = b"ABCDFHMPQRSZcmntuy~$";

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Sequence {
    /// It may be a control character, or the Esc key.
    Character(char),
    /// From its ESC to its last byte.
    Escape(Vec<u8>),
}

const ESC_KEY: Sequence = Sequence::Character(ESC as char);

#[derive(Default)]
pub(super) struct Framer {
    state: State,
    bytes: Vec<u8>,
    /// How many of the bytes have been given up.
    given_up: usize,
    /// When the others came.
    arrival: Option<Arrival>,
    /// Whether a pause followed the ESC, as when it is the key.
    paused_after_esc: bool,
}

#[derive(Clone, Copy)]
struct Arrival {
    first: Instant,
    last: Instant,
}

impl Framer {
    pub fn feed(&mut self, bytes: &[u8], now: Instant) -> Vec<Sequence> {
        let mut sequences = Vec::new();
        let mut unread = VecDeque::from(bytes.to_vec());
        while let Some(byte) = unread.pop_front() {
            match self.state.after(byte) {
                Transition::Continues(state) => self.extend(byte, state, now),
                Transition::Ends if self.may_end_with(byte) => sequences.extend(self.finish(byte)),
                Transition::Ends | Transition::Breaks => {
                    unread.push_front(byte);
                    for byte in self.discard(&mut sequences).into_iter().rev() {
                        unread.push_front(byte);
                    }
                }
            }
        }
        sequences
    }

    fn extend(&mut self, byte: u8, state: State, now: Instant) {
        let arrival = self.arrival.get_or_insert(Arrival { first: now, last: now });
        if self.state == State::Escape {
            self.paused_after_esc = now >= arrival.last + PAUSE;
        }
        arrival.last = now;
        self.state = state;
        if self.bytes.len() == MOST_BYTES {
            self.bytes.pop();
            self.given_up = self.given_up.min(self.bytes.len());
        }
        self.bytes.push(byte);
    }

    fn may_end_with(&self, byte: u8) -> bool {
        let ends_with_any_letter = matches!(self.state, State::CsiEntry | State::CsiNumber | State::Csi | State::Ss3);
        let was_interrupted = self.given_up > 0 || self.paused_after_esc;
        if !ends_with_any_letter || !was_interrupted {
            return true;
        }
        USUAL_FINAL_BYTES.contains(&byte) || self.bytes[self.given_up..].iter().any(u8::is_ascii_digit)
    }

    /// None if it is too long, or is not UTF-8.
    fn finish(&mut self, last: u8) -> Option<Sequence> {
        let mut bytes = mem::take(self).bytes;
        bytes.push(last);
        if bytes.len() > MOST_BYTES {
            None
        } else if bytes[0] == ESC {
            Some(Sequence::Escape(bytes))
        } else {
            str::from_utf8(&bytes).ok()?.chars().next().map(Sequence::Character)
        }
    }

    /// Drops a sequence that will never end. Returns those of its bytes that were no part of it after all.
    fn discard(&mut self, sequences: &mut Vec<Sequence>) -> Vec<u8> {
        let Self { state, mut bytes, given_up, paused_after_esc, .. } = mem::take(self);
        if given_up > 0 {
            bytes.split_off(given_up)
        } else if state == State::Escape || paused_after_esc {
            sequences.push(ESC_KEY);
            bytes.split_off(1)
        } else if state == State::StringEscape {
            vec![ESC]
        } else {
            Vec::new()
        }
    }

    /// When to [give up](Self::give_up), if something has begun.
    pub fn deadline(&self) -> Option<Instant> {
        let Arrival { first, last } = self.arrival?;
        if self.state == State::Escape || self.given_up > 0 {
            Some(first + PAUSE)
        } else {
            Some((last + SEQUENCE_WAIT).min(first + LONGEST_WAIT))
        }
    }

    /// Stops waiting, and returns the keys that were held back.
    pub fn give_up(&mut self, now: Instant) -> Vec<Sequence> {
        let mut sequences = Vec::new();
        if self.given_up > 0 {
            let keys = self.discard(&mut sequences);
            sequences.extend(self.feed(&keys, now));
            return sequences;
        }
        if matches!(self.state, State::Escape | State::StringEscape) {
            sequences.push(ESC_KEY);
        }
        self.given_up = self.bytes.len();
        self.arrival = None;
        sequences
    }
}
