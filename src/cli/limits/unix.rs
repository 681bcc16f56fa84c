//! The limits of `ulimit`, and the signals that enforce them.

use std::fs::File;
use std::io;
use std::os::fd::AsFd;

use nix::sys::resource::{RLIM_INFINITY, Resource, getrlimit};
use nix::sys::signal::{SigSet, Signal};

use super::ending::{MemoryLimit, Shortage, end};
use crate::parallel;

/// This must be called before any thread is started. It may run the program again from the beginning.
pub(crate) fn prepare() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if let Some(limit) = soft_limit(Resource::RLIMIT_AS) {
        arenas::fit_in_address_space(limit);
    }
    catch_signals();
}

/// Blocks SIGXFSZ and SIGXCPU. Each thread that is started later inherits the blocked signals.
fn catch_signals() {
    // With SIGXFSZ blocked, a write past the file size limit fails with an error, like a write to a full disk.
    SigSet::from(Signal::SIGXFSZ).thread_block().ok();

    let out_of_time = SigSet::from(Signal::SIGXCPU);
    out_of_time.thread_block().ok();
    let watcher = parallel::spawn("limits", move || {
        if out_of_time.wait().is_ok() {
            end(Shortage::CpuTime);
        }
    });
    if watcher.is_ok() {
        #[cfg(target_os = "linux")]
        warn_before_cpu_limit().ok();
    } else {
        out_of_time.thread_unblock().ok();
    }
}

/// `ulimit -t` sets the hard limit too, at which the kernel kills with no warning. So a timer sends SIGXCPU earlier.
#[cfg(target_os = "linux")]
fn warn_before_cpu_limit() -> nix::Result<()> {
    use std::time::Duration;

    use nix::sys::signal::{SigEvent, SigevNotify};
    use nix::sys::timer::{Expiration, Timer, TimerSetTimeFlags};
    use nix::time::ClockId;

    /// All threads go on using CPU time while the terminal is restored, which takes a round trip.
    const LONGEST_NOTICE: Duration = Duration::from_secs(4);

    let Some(seconds) = soft_limit(Resource::RLIMIT_CPU) else { return Ok(()) };
    let limit = Duration::from_secs(seconds as u64);
    let due = limit - (limit / 4).min(LONGEST_NOTICE);
    let signal = SigEvent::new(SigevNotify::SigevSignal { signal: Signal::SIGXCPU, si_value: 0 });
    let mut timer = Timer::new(ClockId::CLOCK_PROCESS_CPUTIME_ID, signal)?;
    timer.set(Expiration::OneShot(due.into()), TimerSetTimeFlags::TFD_TIMER_ABSTIME)?;
    // Dropping the timer would stop it.
    std::mem::forget(timer);
    Ok(())
}

/// Returns the tighter of the limits on the address space and on data.
pub(super) fn memory_limit() -> Option<MemoryLimit> {
    let limit = |(resource, flag)| Some(MemoryLimit { bytes: soft_limit(resource)?, flag });
    let both = [(Resource::RLIMIT_AS, "-v"), (Resource::RLIMIT_DATA, "-d")];
    both.into_iter().filter_map(limit).min_by_key(|limit| limit.bytes)
}

/// Returns whether this many more bytes fit under `ulimit -f`, if stdout is a file. It is checked beforehand because
/// the shell made that file, so the command cannot remove it if it is left unfinished.
pub(crate) fn fits_in_stdout(bytes: usize) -> bool {
    let Some(limit) = soft_limit(Resource::RLIMIT_FSIZE) else { return true };
    let file = io::stdout().as_fd().try_clone_to_owned().and_then(|stdout| File::from(stdout).metadata());
    !file.is_ok_and(|file| file.is_file() && file.len() + bytes as u64 > limit as u64)
}

fn soft_limit(resource: Resource) -> Option<usize> {
    let (soft, _hard) = getrlimit(resource).ok()?;
    usize::try_from(soft).ok().filter(|_| soft != RLIM_INFINITY)
}

/// When an allocation fails, Rust prints two lines and aborts, and has no stable hook for that. So the command ends
/// itself from a handler of SIGABRT, which runs on the thread that failed.
#[cfg(target_os = "linux")]
pub(super) mod abort {
    use std::ffi::{c_int, c_void};

    use nix::errno::Errno;
    use nix::libc::{SIGABRT, siginfo_t};
    use vmm_sys_util::signal::register_signal_handler;

    use super::memory_limit;
    use crate::cli::limits::ending::{Shortage, end, mute_the_runtime};

    /// This must be called after the command line has been parsed, since clap writes to stderr by itself.
    pub(crate) fn catch_failed_allocations() {
        if register_signal_handler(SIGABRT, on_abort).is_ok() && memory_limit().is_some() {
            mute_the_runtime();
        }
    }

    /// A panic exits without aborting, so little but a failed allocation gets here. If this returns, the abort goes on.
    extern "C" fn on_abort(_: c_int, _: *mut siginfo_t, _: *mut c_void) {
        let was_refused_memory = Errno::last() == Errno::ENOMEM;
        let limit = memory_limit();
        if was_refused_memory || limit.is_some() {
            end(Shortage::of_memory(limit));
        }
    }
}

/// glibc's malloc reserves 64 MB of address space for each thread's arena, and `ulimit -v` counts that although it takes
/// no memory. malloc reads the number of arenas from the environment, and only when a program starts.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod arenas {
    use std::ffi::OsStr;
    use std::os::unix::ffi::OsStrExt;
    use std::os::unix::process::CommandExt;
    use std::process::Command;
    use std::{env, fs, io};

    const VARIABLE: &str = "MALLOC_ARENA_MAX";
    /// With this much address space for each arena, the arenas take at most a sixteenth of it.
    const ADDRESSES_FOR_EACH_ARENA: usize = 1 << 30;
    /// With the usual number of threads, malloc never makes more arenas than this.
    const AMPLE_ARENAS: usize = 64;

    /// Starts the program again with fewer arenas, if it has to. If that fails, the program goes on as it is.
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

    /// Returns the command line as the kernel was given it. If the program was started through `ld.so`, as on old
    /// clusters, `env::args` lacks the first words.
    fn this_command() -> io::Result<Command> {
        let line = fs::read("/proc/self/cmdline")?;
        let mut words = line.strip_suffix(b"\0").unwrap_or(&line).split(|&byte| byte == 0).map(OsStr::from_bytes);
        let mut command = Command::new(env::current_exe()?);
        command.arg0(words.next().unwrap_or_default()).args(words);
        Ok(command)
    }
}
