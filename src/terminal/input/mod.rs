//! Turns the terminal's bytes into keys, clicks, pastes and answers.
//!
//! The `framer` cuts them into whole sequences, `text` gathers the characters among those, and `translate` says what
//! each of the others means. crossterm's own reader cannot hand over the answer to a probe without blocking on it.
#![cfg_attr(not(unix), allow(dead_code, reason = "elsewhere crossterm does the reading"))]

mod decoder;
mod events;
mod framer;
mod reply;
mod syntax;
mod text;
mod translate;

#[cfg(any(unix, test))]
pub(super) use decoder::Decoder;
pub(crate) use events::TerminalEvent;
pub(crate) use reply::Reply;
pub(super) use reply::version_in;
pub(crate) use text::is_prose;
