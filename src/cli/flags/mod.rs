//! The flags that several commands share.
//!
//! clap prints a field's doc comment as its line of `--help`. The structs have none, because clap would print those too.

mod files;
mod terminal;
pub(super) mod values;
mod view;

pub(super) use files::{FileFlags, files_help, models_in};
pub(super) use terminal::{LinkFlags, TerminalFlags};
pub(super) use view::{ViewFlags, command_line};
