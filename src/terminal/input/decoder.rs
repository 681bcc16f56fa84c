//! Feeds the parser, and decides when a sequence that has begun will never end.

use std::time::{Duration, Instant};

use super::events::TerminalEvent;
use super::translate::{ESC_KEY, translate};

const ESC: u8 = 0x1b;
const CTRL_C: u8 = 0x03;
/// An Esc that nothing follows for this long is the key itself.
const ESC_WAIT: Duration = Duration::from_millis(80);
/// A sequence left unfinished for this long is dropped, so that it does not swallow later keys.
const SEQUENCE_WAIT: Duration = Duration::from_millis(600);

#[derive(Default)]
pub(in crate::terminal) struct Decoder {
    parser: termina::Parser,
    unfinished: Option<Unfinished>,
}

/// Bytes that have made no event yet.
#[derive(Clone, Copy)]
struct Unfinished {
    is_lone_esc: bool,
    since: Instant,
}

impl Decoder {
    pub fn feed(&mut self, bytes: &[u8], now: Instant) -> Vec<TerminalEvent> {
        let mut inputs = Vec::new();
        for &byte in bytes {
            if self.is_interrupted_by(byte) {
                inputs.extend(self.give_up());
            }
            self.parser.parse(&[byte], true);
            if let Some(event) = self.parser.pop() {
                translate(event, &mut inputs);
                self.unfinished = None;
            } else if let Some(unfinished) = &mut self.unfinished {
                unfinished.is_lone_esc = false;
            } else {
                self.unfinished = Some(Unfinished { is_lone_esc: byte == ESC, since: now });
            }
        }
        inputs
    }

    /// Ctrl-C gets through whatever is unfinished. After an Esc, so do another Esc and the bytes that would begin
    /// control strings (DCS, SOS, PM and APC), which are never asked for.
    fn is_interrupted_by(&self, byte: u8) -> bool {
        match byte {
            CTRL_C => true,
            ESC | b'P' | b'X' | b'^' | b'_' => self.has_lone_esc(),
            _ => false,
        }
    }

    fn has_lone_esc(&self) -> bool {
        self.unfinished.is_some_and(|unfinished| unfinished.is_lone_esc)
    }

    /// When to [give up](Self::give_up) on the rest of a sequence.
    pub fn deadline(&self) -> Option<Instant> {
        let unfinished = self.unfinished?;
        let wait = if unfinished.is_lone_esc { ESC_WAIT } else { SEQUENCE_WAIT };
        Some(unfinished.since + wait)
    }

    /// Drops what is unfinished. A lone Esc is then the key.
    pub fn give_up(&mut self) -> Option<TerminalEvent> {
        let was_esc = self.has_lone_esc();
        *self = Self::default();
        was_esc.then_some(ESC_KEY)
    }
}
