//! Unix: bytes from the controlling terminal, and signals.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::os::fd::AsFd;
use std::time::Duration;
use std::{process, thread};

use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGWINCH};
use signal_hook::iterator::Signals;

use crate::terminal::{Input, Notice, modes};

pub const HEARS_ANSWERS: bool = true;
/// How long the main thread gets to end by itself, and then how long restoring the terminal gets.
const GRACE: Duration = Duration::from_millis(1500);

/// Standard output without its line buffer, so that a frame is one write.
pub fn output() -> io::Result<File> {
    Ok(io::stdout().as_fd().try_clone_to_owned()?.into())
}

/// Clicks, drags and the wheel. crossterm would ask for every movement too, which costs a slow link bytes for nothing.
pub fn capture_mouse(out: &mut Vec<u8>) -> io::Result<()> {
    io::Write::write_all(out, b"\x1b[?1000h\x1b[?1002h\x1b[?1006h")
}

pub fn release_mouse(out: &mut Vec<u8>) -> io::Result<()> {
    io::Write::write_all(out, b"\x1b[?1006l\x1b[?1002l\x1b[?1000l")
}

/// Starts the threads that report input and signals.
pub fn listen(report: impl Fn(Notice) + Clone + Send + 'static) -> io::Result<()> {
    // When the model comes down a pipe, the keys still come from the terminal.
    let keys = if io::stdin().is_terminal() {
        io::stdin().as_fd().try_clone_to_owned()?.into()
    } else {
        File::open("/dev/tty")?
    };
    let mut signals = Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGWINCH, SIGCONT])?;
    let report_bytes = report.clone();
    thread::Builder::new().name("input".into()).spawn(move || read_until_hang_up(keys, report_bytes))?;
    thread::Builder::new().name("signals".into()).spawn(move || {
        for signal in &mut signals {
            match signal {
                SIGWINCH => report(Notice::Input(Input::Disturbed)),
                SIGCONT => report(Notice::Input(Input::Continued)),
                SIGHUP => leave_now(SIGHUP),
                _ => {
                    report(Notice::Input(Input::Terminated(128 + signal as u8)));
                    thread::sleep(GRACE);
                    leave_now(signal);
                }
            }
        }
    })?;
    Ok(())
}

fn read_until_hang_up(mut keys: File, report: impl Fn(Notice)) {
    let mut bytes = [0; 4096];
    loop {
        match keys.read(&mut bytes) {
            Ok(count @ 1..) => report(Notice::Bytes(bytes[..count].to_vec())),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            _ => leave_now(SIGHUP),
        }
    }
}

/// Leaves from this thread, since the main one may be stuck in a write to a link that is dead. So may the restoring.
fn leave_now(signal: i32) -> ! {
    thread::spawn(move || {
        modes::give_back();
        process::exit(128 + signal)
    });
    thread::sleep(GRACE);
    process::exit(128 + signal)
}

/// Stops the whole job, as Ctrl-Z does outside raw mode. Where no shell could continue it, the kernel ignores this.
pub fn stop_until_continued() {
    rustix::process::kill_current_process_group(rustix::process::Signal::TSTP).ok();
}
