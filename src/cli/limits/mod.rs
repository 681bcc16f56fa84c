//! The limits that a shared machine puts on a process. The command works within them where it can. Otherwise it ends
//! with one line and status 1, the terminal restored and no unfinished file left.

mod ending;
#[cfg(unix)]
#[path = "unix.rs"]
mod system;

/// Only Unix has `ulimit`.
#[cfg(not(unix))]
mod system {
    pub(crate) fn prepare() {}

    pub(super) fn memory_limit() -> Option<crate::cli::limits::ending::MemoryLimit> {
        None
    }

    pub(crate) fn fits_in_stdout(_bytes: usize) -> bool {
        true
    }
}

use self::ending::{Shortage, end};
pub(super) use self::ending::{stderr_is_terminal, unmute_the_runtime, write_to_stderr};
#[cfg(target_os = "linux")]
pub(super) use self::system::abort::catch_failed_allocations;
pub(super) use self::system::{fits_in_stdout, prepare};

/// More threads than this gain little on a terminal's picture, and take much from a shared machine.
const MOST_THREADS_UNASKED: usize = 8;
/// With this much memory for each thread, the stacks of the viewer's four pools take at most an eighth of the memory.
const MEMORY_FOR_EACH_THREAD: usize = 64 << 20;

/// Returns the number of threads that a pool should have.
pub(super) fn pool_size(asked: Option<u16>) -> usize {
    // The available count respects the process's affinity and its cgroup's quota.
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let wanted = asked.map_or(cores.min(MOST_THREADS_UNASKED), usize::from);
    system::memory_limit().map_or(wanted, |limit| (limit.bytes / MEMORY_FOR_EACH_THREAD).clamp(1, wanted))
}

/// Ends the command from any thread, without allocating.
pub(super) fn exit_for_lack_of_memory() -> ! {
    end(Shortage::of_memory(system::memory_limit()))
}
