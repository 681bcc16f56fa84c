//! Sharing the terminal with a shell: who has it, and stopping until it is ours.

use std::io;

use nix::sys::signal::{SigSet, Signal, killpg};
use nix::unistd::{getpgrp, getsid, tcgetpgrp};

/// On a terminal that is not the controlling one, there is no background.
pub fn is_in_foreground() -> bool {
    tcgetpgrp(io::stdout()).ok().is_none_or(|foreground| foreground == getpgrp())
}

/// Lets the calling thread write to the terminal and set its modes from the background, where it would get SIGTTOU.
pub fn allow_background_output() {
    SigSet::from(Signal::SIGTTOU).thread_block().ok();
}

/// Makes the calling thread's reads from the background fail. SIGTTIN would stop the program again as soon as it was
/// continued, before it could act on a signal to end.
pub fn fail_background_reads() {
    SigSet::from(Signal::SIGTTIN).thread_block().ok();
}

/// A shell with job control gives each job a process group. Under `ssh -t` or `xterm -e` the group is the session's
/// own, and nothing could continue it.
pub fn can_suspend() -> bool {
    getsid(None).is_ok_and(|session| session != getpgrp())
}

/// Stops the whole job, as Ctrl-Z does outside raw mode.
pub fn suspend() {
    killpg(getpgrp(), Signal::SIGSTOP).ok();
}

/// Stops the whole job, as the kernel does to one that wants the terminal from the background.
pub fn stop_for_the_terminal() {
    killpg(getpgrp(), Signal::SIGTTOU).ok();
}
