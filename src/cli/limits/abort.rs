//! When an allocation fails, Rust prints two lines and aborts, and has no stable hook for that. So the command ends
//! itself from a handler of SIGABRT, which runs on the thread that failed.

use std::ffi::{c_int, c_void};

use nix::errno::Errno;
use nix::libc::{SIGABRT, siginfo_t};
use vmm_sys_util::signal::register_signal_handler;

use super::ending::{Shortage, end};
use super::{stderr, system};

/// To be called once the command line has been parsed, since clap writes to stderr by itself.
pub(in crate::cli) fn catch_failed_allocations() {
    if register_signal_handler(SIGABRT, on_abort).is_ok() && system::memory_limit().is_some() {
        stderr::mute_the_runtime();
    }
}

/// A panic exits, so little else can abort. If this returns, the abort goes on.
extern "C" fn on_abort(_: c_int, _: *mut siginfo_t, _: *mut c_void) {
    let was_refused_memory = Errno::last() == Errno::ENOMEM;
    let limit = system::memory_limit();
    if was_refused_memory || limit.is_some() {
        end(Shortage::of_memory(limit));
    }
}
