//! Ends the command at once, from any thread and without allocating, and keeps stderr usable for its last message.

use std::fmt::Arguments;
use std::fs::File;
use std::io::{self, IsTerminal, Write};
#[cfg(not(unix))]
use std::process::exit;
use std::sync::OnceLock;

#[cfg(unix)]
use signal_hook::low_level::exit;

use crate::compose::export;
use crate::terminal;

#[derive(Debug, thiserror::Error)]
pub(super) enum Shortage {
    #[error("out of memory: the system has no more to give")]
    Memory,
    #[error("out of memory: the limit (ulimit {}) is {} MB", .0.flag, .0.bytes / 1_000_000)]
    AllowedMemory(MemoryLimit),
    #[error("out of CPU time: the limit (ulimit -t) is reached")]
    #[cfg(unix)]
    CpuTime,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct MemoryLimit {
    pub bytes: usize,
    /// The flag of `ulimit` that sets this limit.
    pub flag: &'static str,
}

impl Shortage {
    pub fn of_memory(limit: Option<MemoryLimit>) -> Self {
        limit.map_or(Self::Memory, Self::AllowedMemory)
    }
}

pub(super) fn end(shortage: Shortage) -> ! {
    // Any other thread that writes to stderr, or that also meets a limit, waits on this lock for ever.
    let _stderr_lock = io::stderr().lock();
    export::abandon_unfinished_files();
    terminal::give_back_for_good();
    write_to_stderr(format_args!("hither: {shortage}\n"));
    // `std::process::exit` would run this thread's destructors, which may allocate, so Unix uses `_exit`.
    exit(1)
}

static MOVED_STDERR: OnceLock<File> = OnceLock::new();

/// Writes to stderr without allocating. Unlike `eprint!`, it does not panic if stderr is closed.
pub(crate) fn write_to_stderr(text: Arguments) {
    let mut usual = io::stderr().lock();
    match MOVED_STDERR.get() {
        Some(mut moved) => moved.write_fmt(text).ok(),
        None => usual.write_fmt(text).ok(),
    };
}

pub(crate) fn stderr_is_terminal() -> bool {
    MOVED_STDERR.get().map_or(io::stderr().is_terminal(), File::is_terminal)
}

/// Moves stderr to another descriptor, so that Rust's own report of a failed allocation does not come before the
/// command's message. A folder takes its place, because that refuses writes and needs no /dev.
#[cfg(target_os = "linux")]
pub(super) fn mute_the_runtime() {
    use std::os::fd::AsFd;

    if let (Ok(moved), Ok(folder)) = (io::stderr().as_fd().try_clone_to_owned(), File::open("/")) {
        MOVED_STDERR.get_or_init(|| moved.into());
        nix::unistd::dup2_stderr(folder).ok();
    }
}

/// Puts stderr back, so that a panic can be reported.
pub(crate) fn unmute_the_runtime() {
    #[cfg(target_os = "linux")]
    if let Some(moved) = MOVED_STDERR.get() {
        nix::unistd::dup2_stderr(moved).ok();
    }
}
