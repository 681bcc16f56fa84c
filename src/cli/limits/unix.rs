//! The limits of `ulimit`, and the signals that enforce them.

use std::fs::File;
use std::io;
use std::os::fd::AsFd;

use nix::sys::resource::{RLIM_INFINITY, Resource, getrlimit};
use nix::sys::signal::{SigSet, Signal};

use super::ending::{MemoryLimit, Shortage, end};
use crate::parallel;

/// To be called before any thread is started. It may run the program again from the beginning.
pub(in crate::cli) fn prepare() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if let Some(limit) = soft_limit(Resource::RLIMIT_AS) {
        super::arenas::fit_in_address_space(limit);
    }
    catch_signals();
}

/// Each thread that is started later inherits the blocked signals.
fn catch_signals() {
    // A write past the limit then fails with an error, like one to a full disk.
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

/// `ulimit -t` sets the hard limit too, at which the kernel kills with no warning. So a timer sends SIGXCPU before that.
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
    // Dropping it would stop it.
    std::mem::forget(timer);
    Ok(())
}

/// The tighter of the limits on the address space and on data.
pub(super) fn memory_limit() -> Option<MemoryLimit> {
    let limit = |(resource, flag)| Some(MemoryLimit { bytes: soft_limit(resource)?, flag });
    let both = [(Resource::RLIMIT_AS, "-v"), (Resource::RLIMIT_DATA, "-d")];
    both.into_iter().filter_map(limit).min_by_key(|limit| limit.bytes)
}

/// Whether so many more bytes can be written, if stdout is a file. The shell made that file, so it is not ours to remove.
pub(in crate::cli) fn fits_in_stdout(bytes: usize) -> bool {
    let Some(limit) = soft_limit(Resource::RLIMIT_FSIZE) else { return true };
    let file = io::stdout().as_fd().try_clone_to_owned().and_then(|stdout| File::from(stdout).metadata());
    !file.is_ok_and(|file| file.is_file() && file.len() + bytes as u64 > limit as u64)
}

fn soft_limit(resource: Resource) -> Option<usize> {
    let (soft, _hard) = getrlimit(resource).ok()?;
    usize::try_from(soft).ok().filter(|_| soft != RLIM_INFINITY)
}
