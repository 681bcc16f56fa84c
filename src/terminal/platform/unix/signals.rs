//! Signals. Their thread restores the terminal itself, since the main one may be busy, or stuck in a write.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;
use std::{io, process, thread};

use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGSTOP, SIGTERM, SIGTSTP, SIGTTIN, SIGTTOU, SIGWINCH};
use signal_hook::iterator::Signals;
use signal_hook::{flag, low_level};

use super::job_control::{is_in_foreground, stop_for_the_terminal};
use crate::parallel::{self, ReservedThread};
use crate::terminal::in_flight;
use crate::terminal::input::TerminalEvent;

pub(super) const ENDING: [i32; 4] = [SIGHUP, SIGINT, SIGQUIT, SIGTERM];
const JOB_CONTROL: [i32; 4] = [SIGTSTP, SIGTTIN, SIGTTOU, SIGCONT];
/// How long the main thread gets to end by itself, and then how long restoring the terminal gets.
const GRACE: Duration = Duration::from_millis(1500);
/// To end a stopped job, a shell sends both SIGCONT and the signal itself, in either order.
const SECOND_SIGNAL_WITHIN: Duration = Duration::from_millis(100);

struct Watcher<Report> {
    report: Report,
    restore: fn(),
    /// The handlers themselves set these two, so they are up to date while this thread is busy with an earlier signal.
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
            SIGHUP => exit_for_hang_up(self.restore),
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
        // That can take a round trip.
        if self.should_stop() {
            low_level::raise(SIGSTOP).ok();
        }
    }

    fn should_stop(&self) -> bool {
        let is_continued = self.latest_job_control.load(Ordering::SeqCst) == SIGCONT as usize;
        !is_continued && !self.is_ending.load(Ordering::SeqCst)
    }

    /// There is nothing to do in the background, so after `bg` the program stops again.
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

pub fn exit_for_hang_up(restore: fn()) -> ! {
    exit_now(SIGHUP, restore)
}

fn exit_now(signal: i32, restore: fn()) -> ! {
    restore_or_give_up(restore);
    process::exit(exit_status(signal).into())
}

/// On a dead link the restoring is stuck too. On a long one it takes as long as answers are expected.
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

/// What a shell reports for a program that a signal has killed.
fn exit_status(signal: i32) -> u8 {
    128 + signal as u8
}
