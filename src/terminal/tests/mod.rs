//! The encoder against an independent emulator, the pacer against a modelled link, and the modes on a pseudo-terminal.

mod decoder;
mod encoder;
#[cfg(unix)]
mod modes;
mod pacer;
