//! Unix: bytes from the controlling terminal, and signals.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::os::fd::AsFd;
use std::time::Duration;
use std::{process, thread};

use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGWINCH};
use signal_hook::iterator::Signals;

use crate::terminal::input::{Notice, TerminalEvent};

pub const HEARS_ANSWERS: bool = true;
/// How long the main thread gets to end by itself, and then how long restoring the terminal gets.
const GRACE: Duration = Duration::from_millis(1500);

/// Standard output without its line buffer, so that a frame is one write.
pub fn output() -> io::Result<File> {
    Ok(io::stdout().as_fd().try_clone_to_owned()?.into())
}

/// Clicks, drags and the wheel. crossterm would ask for every movement too, which costs a slow link bytes for nothing.
pub fn capture_mouse(out: &mut Vec<u8>) -> io::Result<()> {
    out.write_all(b"\x1b[?1000h\x1b[?1002h\x1b[?1006h")
}

pub fn release_mouse(out: &mut Vec<u8>) -> io::Result<()> {
    out.write_all(b"\x1b[?1006l\x1b[?1002l\x1b[?1000l")
}

/// Starts the threads that report input and signals. If one has to end the program, it calls `restore` first.
pub fn listen(report: impl Fn(Notice) + Clone + Send + 'static, restore: fn()) -> io::Result<()> {
    let keys = keyboard()?;
    let signals = Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGWINCH, SIGCONT])?;
    let report_bytes = report.clone();
    thread::Builder::new().name("input".into()).spawn(move || read_until_hang_up(keys, report_bytes, restore))?;
    thread::Builder::new().name("signals".into()).spawn(move || watch_signals(signals, report, restore))?;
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

fn read_until_hang_up(mut keys: File, report: impl Fn(Notice), restore: fn()) {
    let mut bytes = [0; 4096];
    loop {
        match keys.read(&mut bytes) {
            Ok(count @ 1..) => report(Notice::Bytes(bytes[..count].to_vec())),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            _ => exit_now(SIGHUP, restore),
        }
    }
}

fn watch_signals(mut signals: Signals, report: impl Fn(Notice), restore: fn()) {
    for signal in &mut signals {
        match signal {
            SIGWINCH => report(Notice::Input(TerminalEvent::Invalidated)),
            SIGCONT => report(Notice::Input(TerminalEvent::Continued)),
            SIGHUP => exit_now(SIGHUP, restore),
            _ => {
                report(Notice::Input(TerminalEvent::Terminated(exit_status(signal))));
                thread::sleep(GRACE);
                exit_now(signal, restore);
            }
        }
    }
}

/// Exits from this thread, since the main one may be stuck in a write to a link that is dead. So may the restoring.
fn exit_now(signal: i32, restore: fn()) -> ! {
    let status = exit_status(signal).into();
    thread::spawn(move || {
        restore();
        process::exit(status)
    });
    thread::sleep(GRACE);
    process::exit(status)
}

/// What a shell reports for a program that a signal has killed.
fn exit_status(signal: i32) -> u8 {
    128 + signal as u8
}

/// Stops the whole job, as Ctrl-Z does outside raw mode. Where no shell could continue it, the kernel ignores this.
pub fn stop_until_continued() {
    rustix::process::kill_current_process_group(rustix::process::Signal::TSTP).ok();
}
