//! From ratatui's buffer of cells to the bytes that make a terminal show it.

mod ansi_text;
pub(super) mod backend;
mod cell;
mod encoder;
mod escapes;
mod grapheme;
mod plain;
mod rendition;

pub(crate) use ansi_text::to_ansi_text;
pub(super) use plain::avoid_ambiguous_width;
pub(crate) use plain::{drop_colours, to_ascii};
