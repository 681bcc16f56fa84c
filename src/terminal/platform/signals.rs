//! Signals and job control. The signal thread restores the terminal itself, since the main thread may be busy, or stuck
//! in a write.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;
use std::{io, process, thread};

use nix::sys::signal::{SigSet, Signal, killpg};
use nix::unistd::{getpgrp, getsid, tcgetpgrp};
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGSTOP, SIGTERM, SIGTSTP, SIGTTIN, SIGTTOU, SIGWINCH};
use signal_hook::iterator::Signals;
use signal_hook::{flag, low_level};

use crate::parallel::{self, ReservedThread};
use crate::terminal::in_flight;
use crate::terminal::input::TerminalEvent;

pub(super) const ENDING: [i32; 4] = [SIGHUP, SIGINT, SIGQUIT, SIGTERM];
const JOB_CONTROL: [i32; 4] = [SIGTSTP, SIGTTIN, SIGTTOU, SIGCONT];
/// The time that the main thread gets to end by itself. Restoring the terminal then gets as long again.
const GRACE: Duration = Duration::from_millis(1500);
/// To end a stopped job, a shell sends both SIGCONT and the signal itself, in either order.
const SECOND_SIGNAL_WITHIN: Duration = Duration::from_millis(100);

struct Watcher<Report> {
    report: Report,
    restore: fn(),
    /// The signal handlers set these two directly, so they are up to date even while this thread is busy with an
    /// earlier signal.
    is_ending: Arc<AtomicBool>,
    latest_job_control: Arc<AtomicUsize>,
}

pub fn watch(thread: ReservedThread, report: impl Fn(TerminalEvent) + Send + 'static, restore: fn()) -> io::Result<()> {
    let watcher = Watcher { report, restore, is_ending: Arc::default(), latest_job_control: Arc::default() };
    for signal in ENDING {
        flag::register(signal, watcher.is_ending.clone())?;
    }
    for signal in JOB_CONTROL {
        flag::register_usize(signal, watcher.latest_job_control.clone(), signal as usize)?;
    }
    let mut signals = Signals::new(ENDING.into_iter().chain(JOB_CONTROL).chain([SIGWINCH]))?;
    thread.run(move || {
        for signal in &mut signals {
            watcher.handle(signal);
        }
    });
    Ok(())
}

impl<Report: Fn(TerminalEvent)> Watcher<Report> {
    fn handle(&self, signal: i32) {
        match signal {
            SIGWINCH => (self.report)(TerminalEvent::Invalidated),
            SIGTSTP | SIGTTIN | SIGTTOU => self.stop(),
            SIGCONT => self.resume(),
            SIGHUP => exit_now(signal, self.restore),
            _ => {
                (self.report)(TerminalEvent::Terminated(exit_status(signal)));
                thread::sleep(GRACE);
                exit_now(signal, self.restore);
            }
        }
    }

    fn stop(&self) {
        if !self.should_stop() {
            return;
        }
        restore_or_give_up(self.restore);
        // Restoring can take a round trip, in which another signal may have come.
        if self.should_stop() {
            low_level::raise(SIGSTOP).ok();
        }
    }

    fn should_stop(&self) -> bool {
        let is_continued = self.latest_job_control.load(Ordering::SeqCst) == SIGCONT as usize;
        !is_continued && !self.is_ending.load(Ordering::SeqCst)
    }

    /// Handles SIGCONT. The viewer has nothing to do in the background, so after `bg` it stops again.
    fn resume(&self) {
        if !is_in_foreground() {
            restore_or_give_up(self.restore);
            thread::sleep(SECOND_SIGNAL_WITHIN);
        }
        if self.is_ending.load(Ordering::SeqCst) {
            return;
        }
        if is_in_foreground() { (self.report)(TerminalEvent::Continued) } else { stop_for_the_terminal() }
    }
}

pub fn exit_now(signal: i32, restore: fn()) -> ! {
    restore_or_give_up(restore);
    process::exit(exit_status(signal).into())
}

/// Restores the terminal on another thread, and waits only as long as answers are expected. On a dead link, restoring
/// would block for ever.
fn restore_or_give_up(restore: fn()) {
    let (sender, restored) = channel();
    let restorer = parallel::spawn("restore", move || {
        restore();
        sender.send(()).ok();
    });
    if restorer.is_err() {
        return restore();
    }
    let mut wait = GRACE;
    while restored.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
        let Some(left) = in_flight::time_left_to_answer() else { return };
        wait = left + GRACE;
    }
}

/// Returns the status that a shell reports for a program killed by `signal`.
fn exit_status(signal: i32) -> u8 {
    128 + signal as u8
}

/// Returns true unless another job has the terminal. Only a controlling terminal has a background.
pub fn is_in_foreground() -> bool {
    tcgetpgrp(io::stdout()).ok().is_none_or(|foreground| foreground == getpgrp())
}

/// Lets the calling thread write to the terminal and set its modes from the background, where it would otherwise get
/// SIGTTOU.
pub fn allow_background_output() {
    SigSet::from(Signal::SIGTTOU).thread_block().ok();
}

/// Makes the calling thread's reads from the background fail. SIGTTIN would stop the program again as soon as it was
/// continued, before it could act on a signal to end.
pub fn fail_background_reads() {
    SigSet::from(Signal::SIGTTIN).thread_block().ok();
}

/// Returns true if a shell could continue the program after it stops. A shell with job control gives each job its own
/// process group, but under `ssh -t` or `xterm -e` the group is the session's.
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
