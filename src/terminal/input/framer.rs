//! Cuts the terminal's bytes into characters and whole escape sequences, wherever a read ends or the link stalls.
//!
//! Only timing tells the Esc key from the start of a sequence, or a truncated sequence from a delayed one. So after a
//! timeout the framer *gives up* on an unfinished sequence, but keeps its bytes. If later bytes complete it at once,
//! they are taken as its rest. Any others are read afresh.

use std::collections::VecDeque;
use std::mem;
use std::time::{Duration, Instant};

/// Bytes that were sent together arrive closer together than this, unless the link stalls.
const PAUSE: Duration = Duration::from_millis(80);
/// The framer gives up on a sequence this long after its last byte.
const SEQUENCE_WAIT: Duration = Duration::from_millis(600);
/// The framer also gives up this long after a sequence's first byte, so that typing cannot keep an unterminated string
/// open for ever.
const LONGEST_WAIT: Duration = Duration::from_secs(5);
/// A longer sequence is read to its end, and then dropped.
const MOST_BYTES: usize = 4096;
/// The final bytes of the keys and reports that terminals send. After a stall, any other byte is more likely to be a
/// key by itself.
const USUAL_FINAL_BYTES: &[u8] = b"ABCDFHMPQRSZcmntuy~$";

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Sequence {
    /// One character, which may be a control character or the Esc key.
    Character(char),
    /// An escape sequence, from its ESC to its final byte.
    Escape(Vec<u8>),
}

const ESC_KEY: Sequence = Sequence::Character(ESC as char);

#[derive(Default)]
pub(super) struct Framer {
    state: State,
    bytes: Vec<u8>,
    /// The number of `bytes` that came before the framer gave up waiting.
    given_up: usize,
    /// The arrival times of the bytes that came since then.
    arrival: Option<Arrival>,
    /// This is true if a pause followed the ESC, which suggests that it was the key.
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

    /// Ends the sequence with its `last` byte. Returns `None` if it is too long, or is invalid UTF-8.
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

    /// Drops a sequence that will never end. Returns the bytes that turned out not to belong to it, to be read again.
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

    /// Returns when to [give up](Self::give_up), if a sequence has begun.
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

const ESC: u8 = 0x1b;
const BEL: u8 = 0x07;
const CTRL_C: u8 = 0x03;
const CAN: u8 = 0x18;
const SUB: u8 = 0x1a;

/// The state machine that finds where a sequence ends, whatever it means. It follows the syntax of ECMA-48 and of
/// UTF-8, and the departures from it of X10 mouse reports, the Linux console and rxvt.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum State {
    #[default]
    Ground,
    Utf8 {
        missing: u8,
    },
    Escape,
    CsiEntry,
    /// Only digits have followed the CSI.
    CsiNumber,
    Csi,
    Ss3,
    /// `CSI M` and three bytes are a mouse report from a terminal that lacks the SGR encoding.
    X10Mouse {
        missing: u8,
    },
    /// `CSI [` and a letter are a function key of the Linux console.
    LinuxKey,
    Osc,
    /// A DCS, SOS, PM or APC string has begun.
    ControlString,
    /// An ESC has come within a string, and should be the first half of its terminator.
    StringEscape,
}

/// The effect of one more byte on a sequence.
enum Transition {
    Continues(State),
    Ends,
    /// The byte cannot belong to the sequence.
    Breaks,
}

impl State {
    fn after(self, byte: u8) -> Transition {
        use Transition::{Breaks, Continues, Ends};
        match (self, byte) {
            (Self::Ground, ESC) => Continues(Self::Escape),
            (Self::Ground, 0xc2..=0xf4) => Continues(Self::Utf8 { missing: byte.leading_ones() as u8 - 1 }),
            (Self::Ground, _) => Ends,

            (Self::Utf8 { missing: 1 }, 0x80..=0xbf) => Ends,
            (Self::Utf8 { missing }, 0x80..=0xbf) => Continues(Self::Utf8 { missing: missing - 1 }),

            (Self::Escape, b'[') => Continues(Self::CsiEntry),
            (Self::Escape, b'O') => Continues(Self::Ss3),
            (Self::Escape, b']') => Continues(Self::Osc),
            (Self::Escape, b'P' | b'X' | b'^' | b'_') => Continues(Self::ControlString),
            (Self::Escape | Self::StringEscape, b'\\') => Ends,

            (Self::CsiEntry, b'M') => Continues(Self::X10Mouse { missing: 3 }),
            (Self::CsiEntry, b'[') => Continues(Self::LinuxKey),
            (Self::CsiEntry | Self::CsiNumber, b'0'..=b'9') => Continues(Self::CsiNumber),
            // rxvt ends its shifted keys with a dollar sign.
            (Self::CsiNumber, b'$') => Ends,
            (Self::CsiEntry | Self::CsiNumber | Self::Csi, 0x20..=0x3f) => Continues(Self::Csi),
            (Self::Ss3, b'0'..=b'9' | b';') => Continues(Self::Ss3),
            (Self::CsiEntry | Self::CsiNumber | Self::Csi | Self::Ss3, 0x40..=0x7e) => Ends,

            // A column beyond 223 is reported as zero.
            (Self::X10Mouse { missing: 1 }, 0 | 0x20..) => Ends,
            (Self::X10Mouse { missing }, 0 | 0x20..) => Continues(Self::X10Mouse { missing: missing - 1 }),
            (Self::LinuxKey, b'A'..=b'E') => Ends,

            (Self::Osc, BEL) => Ends,
            (Self::Osc | Self::ControlString, ESC) => Continues(Self::StringEscape),
            (Self::Osc | Self::ControlString, CTRL_C | CAN | SUB) => Breaks,
            (Self::Osc | Self::ControlString, _) => Continues(self),

            _ => Breaks,
        }
    }
}
