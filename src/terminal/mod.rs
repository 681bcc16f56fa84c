//! The terminal and the link to it. Nothing here knows of 3D.
//!
//! Over SSH the link is the bottleneck, but buffering hides that: megabytes are accepted before a write blocks. So the
//! `pacer` asks the terminal itself how far it has got, and the encoder in `output` fits each frame to what the link
//! can carry. Where the terminal has an image protocol, `graphics` sends the picture in pieces of that size.

mod capabilities;
mod graphics;
mod in_flight;
mod input;
mod modes;
mod output;
mod pacer;
#[cfg_attr(not(unix), path = "platform/portable.rs")]
mod platform;
mod printer;
mod session;
#[cfg(test)]
mod tests;
mod window;

pub(crate) use capabilities::{Advice, Capabilities, Charset, Clipboard, measure_window};
pub(crate) use graphics::{Graphics, PixelLayer, Protocol, WantedPixels};
pub(crate) use input::{TerminalEvent, is_prose};
pub(crate) use modes::give_back_for_good;
pub(crate) use output::{drop_colours, to_ansi_text, to_ascii};
pub(crate) use pacer::RateLimits;
pub(crate) use platform::Listeners;
pub(crate) use printer::Printing;
pub(crate) use session::Session;
pub(crate) use window::Window;
