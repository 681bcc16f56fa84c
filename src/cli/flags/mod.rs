//! The flags that several commands share, and the way from their text to the crate's own types and back.
//!
//! A field's doc comment is its line of `--help`. The structs have none, since clap would print that as well.

mod command_line;
pub(super) mod environment;
mod files;
mod folder;
mod link;
mod terminal;
pub(super) mod values;
mod view;

pub(super) use command_line::command_line;
pub(super) use files::{FileFlags, files_help};
pub(super) use folder::models_in;
pub(super) use link::LinkFlags;
pub(super) use terminal::TerminalFlags;
pub(super) use view::ViewFlags;
