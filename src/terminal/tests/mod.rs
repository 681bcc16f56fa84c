//! The encoder against an independent emulator, the pacer against a modelled link, and the modes on a pseudo-terminal.

mod decoder;
mod emulator;
mod encoder;
mod in_flight;
#[cfg(unix)]
mod modes;
mod pacer;
mod pieces;
mod survey;
