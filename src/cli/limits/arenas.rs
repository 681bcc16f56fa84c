//! glibc's malloc reserves 64 MB of addresses for each thread's *arena*, and `ulimit -v` counts them though they take no
//! memory. It reads how many arenas it may have from the environment, as a program starts.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::{env, fs, io};

const VARIABLE: &str = "MALLOC_ARENA_MAX";
/// The arenas then take a sixteenth of the addresses at most.
const ADDRESSES_FOR_EACH_ARENA: usize = 1 << 30;
/// With the usual number of threads, no more are ever made.
const AMPLE_ARENAS: usize = 64;

/// Starts the program again with fewer arenas, if it has to. If that fails, it goes on as it is.
pub(super) fn fit_in_address_space(limit: usize) {
    // The first arena reserves nothing.
    let affordable = 1 + limit / ADDRESSES_FOR_EACH_ARENA;
    let allowed = env::var(VARIABLE).ok().and_then(|count| count.parse().ok()).filter(|&count| count > 0);
    if allowed.unwrap_or(AMPLE_ARENAS) > affordable
        && let Ok(mut again) = this_command()
    {
        let _failure = again.env(VARIABLE, affordable.to_string()).exec();
    }
}

/// As the kernel was given it. If that was through `ld.so`, as on old clusters, `env::args` lacks the first words.
fn this_command() -> io::Result<Command> {
    let line = fs::read("/proc/self/cmdline")?;
    let mut words = line.strip_suffix(b"\0").unwrap_or(&line).split(|&byte| byte == 0).map(OsStr::from_bytes);
    let mut command = Command::new(env::current_exe()?);
    command.arg0(words.next().unwrap_or_default()).args(words);
    Ok(command)
}
