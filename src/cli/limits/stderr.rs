//! The command's stderr. Under a limit on memory it is moved to another descriptor, so that what Rust says of a failed
//! allocation does not come before the command's own line.

use std::fmt::Arguments;
use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::sync::OnceLock;

static MOVED: OnceLock<File> = OnceLock::new();

/// Unlike `eprint!`, this does not panic when nobody is listening. It allocates nothing.
pub(in crate::cli) fn write(text: Arguments) {
    let mut usual = io::stderr().lock();
    match MOVED.get() {
        Some(mut moved) => moved.write_fmt(text).ok(),
        None => usual.write_fmt(text).ok(),
    };
}

pub(in crate::cli) fn is_terminal() -> bool {
    MOVED.get().map_or(io::stderr().is_terminal(), File::is_terminal)
}

/// Leaves a folder in stderr's place, which takes no writes and needs no /dev.
#[cfg(target_os = "linux")]
pub(super) fn mute_the_runtime() {
    use std::os::fd::AsFd;

    if let (Ok(moved), Ok(folder)) = (io::stderr().as_fd().try_clone_to_owned(), File::open("/")) {
        MOVED.get_or_init(|| moved.into());
        nix::unistd::dup2_stderr(folder).ok();
    }
}

/// For the report of a panic.
pub(in crate::cli) fn unmute_the_runtime() {
    #[cfg(target_os = "linux")]
    if let Some(moved) = MOVED.get() {
        nix::unistd::dup2_stderr(moved).ok();
    }
}
