//! Ends the command at once, from any thread and without allocating.

use std::io;
#[cfg(not(unix))]
use std::process::exit;

#[cfg(unix)]
use signal_hook::low_level::exit;

use super::stderr;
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
    /// The flag of `ulimit` that sets it.
    pub flag: &'static str,
}

impl Shortage {
    pub fn of_memory(limit: Option<MemoryLimit>) -> Self {
        limit.map_or(Self::Memory, Self::AllowedMemory)
    }
}

pub(super) fn end(shortage: Shortage) -> ! {
    // Any other thread that has something to say, or that meets a limit too, waits here for ever.
    let _last_word = io::stderr().lock();
    export::abandon_unfinished_files();
    terminal::give_back_for_good();
    stderr::write(format_args!("hither: {shortage}\n"));
    // The usual way out runs this thread's destructors, which may allocate.
    exit(1)
}
