//! The Unix terminal: its modes, and the threads that read it. On other systems, `portable.rs` replaces this module.
//!
//! One thread reads and another decodes, so that a busy viewer does not change the timing of keys.

mod dialogue;
mod signals;

use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::os::fd::AsFd;
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::thread;
use std::time::{Duration, Instant};

use crossterm::event::Event;
use nix::errno::Errno;
use nix::sys::termios::{OutputFlags, tcgetattr};
use nix::unistd::tcgetpgrp;
use signal_hook::consts::SIGHUP;

use crate::parallel::{ReservedThread, ThreadRefused};
use crate::terminal::in_flight::{self, InFlight};
use crate::terminal::input::{Decoder, TerminalEvent};

pub use dialogue::Dialogue;
pub use signals::{allow_background_output, can_suspend, is_in_foreground, stop_for_the_terminal, suspend};

pub const HEARS_ANSWERS: bool = true;
/// The time between attempts to read from the background.
const RETRY: Duration = Duration::from_millis(20);
const MOST_QUEUED_READS: usize = 64;

/// Returns standard output without its line buffer, so that a frame is one write.
pub fn output() -> io::Result<File> {
    Ok(io::stdout().as_fd().try_clone_to_owned()?.into())
}

/// Turns on reports of clicks, drags, the wheel and pastes. crossterm would ask for every mouse movement too, which
/// wastes a slow link's bytes.
pub fn enable_reports(out: &mut Vec<u8>) -> io::Result<()> {
    out.write_all(b"\x1b[?1000h\x1b[?1002h\x1b[?1006h\x1b[?2004h")
}

pub fn disable_reports(out: &mut Vec<u8>) -> io::Result<()> {
    out.write_all(b"\x1b[?1002l\x1b[?1000l\x1b[?1006l\x1b[?2004l")
}

/// Returns true if the terminal is still in raw mode. A shell's line editor, unlike raw mode, leaves output processing
/// on.
pub fn is_still_raw() -> bool {
    tcgetattr(io::stdout()).is_ok_and(|modes| !modes.output_flags.contains(OutputFlags::OPOST))
}

/// The threads that will report input and signals.
pub struct Listeners {
    signals: ReservedThread,
    input: ReservedThread,
    decoder: ReservedThread,
}

impl Listeners {
    pub fn reserve() -> Result<Self, ThreadRefused> {
        Ok(Self {
            signals: ReservedThread::start("signals")?,
            input: ReservedThread::start("input")?,
            decoder: ReservedThread::start("decoder")?,
        })
    }

    /// Starts reporting events. A thread that has to stop or end the program calls `restore` first.
    pub fn listen(self, report: impl Fn(TerminalEvent) + Clone + Send + 'static, restore: fn()) -> io::Result<()> {
        signals::watch(self.signals, report.clone(), restore)?;
        let keys = keyboard()?;
        let (sender, receiver) = sync_channel(MOST_QUEUED_READS);
        in_flight::with(InFlight::connect);
        self.decoder.run(move || decode(&receiver, report));
        self.input.run(move || {
            read_until_hang_up(keys, &sender);
            in_flight::with(InFlight::disconnect);
            signals::exit_now(SIGHUP, restore);
        });
        Ok(())
    }
}

/// Opens the terminal for reading keys, even if stdin is a pipe that carries the model.
fn keyboard() -> io::Result<File> {
    if io::stdin().is_terminal() {
        Ok(io::stdin().as_fd().try_clone_to_owned()?.into())
    } else {
        File::open("/dev/tty")
    }
}

fn read_until_hang_up(mut keys: File, reads: &SyncSender<Vec<u8>>) {
    signals::fail_background_reads();
    let mut bytes = [0; 4096];
    loop {
        match keys.read(&mut bytes) {
            Ok(count @ 1..) => drop(reads.send(bytes[..count].to_vec())),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) if is_from_the_background(&error, &keys) => thread::sleep(RETRY),
            _ => return,
        }
    }
}

/// Tells a read from the background from a hang-up. Both give EIO, but a terminal that has hung up has no foreground
/// group.
fn is_from_the_background(error: &io::Error, keys: &File) -> bool {
    error.raw_os_error() == Some(Errno::EIO as i32) && tcgetpgrp(keys).is_ok()
}

fn decode(reads: &Receiver<Vec<u8>>, report: impl Fn(TerminalEvent)) {
    let answer_due = || in_flight::with(|in_flight| in_flight.answer_due());
    let mut decoder = Decoder::default();
    loop {
        let read = match decoder.deadline(answer_due()) {
            Some(deadline) => reads.recv_timeout(deadline.saturating_duration_since(Instant::now())),
            None => reads.recv().map_err(RecvTimeoutError::from),
        };
        let now = Instant::now();
        let events = match read {
            Ok(bytes) => decoder.feed(&bytes, now),
            Err(RecvTimeoutError::Timeout) => decoder.expire(now, answer_due()),
            Err(RecvTimeoutError::Disconnected) => return,
        };
        for event in events {
            match event {
                TerminalEvent::CursorReport(_) => in_flight::with(|in_flight| in_flight.answered(now)),
                TerminalEvent::Event(Event::Mouse(_)) => in_flight::with(|in_flight| in_flight.mouse_reported(now)),
                _ => {}
            }
            report(event);
        }
    }
}
