//! Unix: bytes from the controlling terminal, signals and job control.

mod dialogue;
mod job_control;
mod reader;
mod signals;

use std::fs::File;
use std::io::{self, Write};
use std::os::fd::AsFd;

use nix::sys::termios::{OutputFlags, tcgetattr};

pub use dialogue::Dialogue;
pub use job_control::{allow_background_output, can_suspend, is_in_foreground, stop_for_the_terminal, suspend};

use crate::parallel::{ReservedThread, ThreadRefused};
use crate::terminal::input::TerminalEvent;

pub const HEARS_ANSWERS: bool = true;

/// Standard output without its line buffer, so that a frame is one write.
pub fn output() -> io::Result<File> {
    Ok(io::stdout().as_fd().try_clone_to_owned()?.into())
}

/// Clicks, drags, the wheel and pastes. crossterm would ask for every movement too, which costs a slow link bytes for
/// nothing.
pub fn enable_reports(out: &mut Vec<u8>) -> io::Result<()> {
    out.write_all(b"\x1b[?1000h\x1b[?1002h\x1b[?1006h\x1b[?2004h")
}

pub fn disable_reports(out: &mut Vec<u8>) -> io::Result<()> {
    out.write_all(b"\x1b[?1002l\x1b[?1000l\x1b[?1006l\x1b[?2004l")
}

/// A shell's line editor, unlike raw mode, leaves the processing of output on.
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

    /// If a thread has to stop or end the program, it calls `restore` first.
    pub fn listen(self, report: impl Fn(TerminalEvent) + Clone + Send + 'static, restore: fn()) -> io::Result<()> {
        signals::watch(self.signals, report.clone(), restore)?;
        reader::start(self.input, self.decoder, report, move || signals::exit_for_hang_up(restore))
    }
}
