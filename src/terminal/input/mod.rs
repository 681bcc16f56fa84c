//! Turns the terminal's bytes into keys, clicks and answers.
//!
//! crossterm's own reader cannot hand over the answer to a probe without blocking on it, so termina parses the bytes,
//! and its events are turned into crossterm's, which the rest of the program speaks.

mod decoder;
mod events;
mod translate;

pub(super) use decoder::Decoder;
pub(crate) use events::{Notice, TerminalEvent};
