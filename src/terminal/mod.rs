//! The terminal and the link to it. Nothing here knows of 3D.
//!
//! Over SSH the link is the bottleneck, and it hides that: megabytes are accepted before a write blocks. So the
//! `pacer` asks the terminal itself how far it has got, and the `encoder` fits each frame to what the link can carry.

mod capabilities;
mod cell;
mod encoder;
mod input;
mod modes;
mod pacer;
mod pen;
mod plain;
mod platform;
mod screen;
mod session;
#[cfg(test)]
mod tests;

pub(crate) use capabilities::{Capabilities, Charset, Window};
pub(crate) use input::{Input, Notice};
pub(crate) use pacer::Caps;
pub(crate) use pen::to_ansi_text;
pub(crate) use plain::{drop_colours, to_ascii};
pub(crate) use session::Session;
