//! Reads the terminal on one thread and decodes on another, so that a busy viewer does not change how keys are timed.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::os::fd::AsFd;
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::thread;
use std::time::{Duration, Instant};

use crossterm::event::Event;
use nix::errno::Errno;
use nix::unistd::tcgetpgrp;

use super::job_control::fail_background_reads;
use crate::parallel::ReservedThread;
use crate::terminal::in_flight::{self, InFlight};
use crate::terminal::input::{Decoder, TerminalEvent};

/// How often a read is tried from the background.
const RETRY: Duration = Duration::from_millis(20);
const MOST_QUEUED_READS: usize = 64;

pub fn start(
    input: ReservedThread,
    decoder: ReservedThread,
    report: impl Fn(TerminalEvent) + Send + 'static,
    on_hang_up: impl FnOnce() + Send + 'static,
) -> io::Result<()> {
    let keys = keyboard()?;
    let (sender, receiver) = sync_channel(MOST_QUEUED_READS);
    in_flight::with(InFlight::connect);
    decoder.run(move || decode(&receiver, report));
    input.run(move || {
        read_until_hang_up(keys, &sender);
        in_flight::with(InFlight::disconnect);
        on_hang_up();
    });
    Ok(())
}

/// When the model comes down a pipe, the keys still come from the terminal.
fn keyboard() -> io::Result<File> {
    if io::stdin().is_terminal() {
        Ok(io::stdin().as_fd().try_clone_to_owned()?.into())
    } else {
        File::open("/dev/tty")
    }
}

fn read_until_hang_up(mut keys: File, reads: &SyncSender<Vec<u8>>) {
    fail_background_reads();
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

/// A terminal that has hung up gives the same error, but has no foreground any more.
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
