//! Asks the terminal a few questions, for a command that prints one picture and exits.

use std::fs::{File, TryLockError};
use std::io::{self, Read, Write};
use std::os::fd::AsFd;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::termios::{_POSIX_VDISABLE, LocalFlags, SetArg, SpecialCharacterIndices, Termios, tcgetattr, tcsetattr};
use nix::unistd::{getpgrp, tcgetpgrp, ttyname};
use signal_hook::{flag, low_level};

use super::signals::ENDING;
use crate::terminal::in_flight::PROBE;
use crate::terminal::input::{Decoder, TerminalEvent};

/// The time to wait for an answer. A terminal that never answers delays each picture by this much.
const ANSWER_WITHIN: Duration = Duration::from_secs(1);
/// The time to wait for another process to finish its own dialogue.
const TURN_WITHIN: Duration = Duration::from_secs(3);
const RETRY: Duration = Duration::from_millis(5);

/// An exchange of questions and answers with the terminal. While it lasts, the terminal's input is not echoed.
pub struct Dialogue {
    terminal: File,
    usual_modes: Termios,
    /// This field is dropped last, so a held signal acts only after the modes are restored.
    _signals: HeldSignals,
}

impl Dialogue {
    /// Opens a dialogue with the terminal on stdout. Returns `None` if this process is not in its foreground, or if
    /// keys have been typed ahead for the shell.
    pub fn open() -> Option<Self> {
        if tcgetpgrp(io::stdout()) != Ok(getpgrp()) {
            return None;
        }
        // After `su`, the terminal can be opened only as /dev/tty.
        let by_name = ttyname(io::stdout()).ok().and_then(|path| File::open(path).ok());
        let terminal = by_name.or_else(|| File::open("/dev/tty").ok())?;
        wait_for_turn(&terminal)?;

        let signals = HeldSignals::new().ok()?;
        let usual_modes = tcgetattr(&terminal).ok()?;
        let mut modes = usual_modes.clone();
        modes.local_flags.remove(LocalFlags::ICANON | LocalFlags::ECHO);
        modes.control_chars[SpecialCharacterIndices::VSUSP as usize] = _POSIX_VDISABLE;
        modes.control_chars[SpecialCharacterIndices::VMIN as usize] = 0;
        modes.control_chars[SpecialCharacterIndices::VTIME as usize] = 0;
        tcsetattr(&terminal, SetArg::TCSANOW, &modes).ok()?;
        let dialogue = Self { terminal, usual_modes, _signals: signals };
        if dialogue.has_input_within(Duration::ZERO) { None } else { Some(dialogue) }
    }

    /// Sends the questions and then a probe. Returns all the events up to the probe's answer.
    pub fn ask(&mut self, questions: &str) -> io::Result<Vec<TerminalEvent>> {
        super::output()?.write_all(&[questions.as_bytes(), PROBE].concat())?;
        let deadline = Instant::now() + ANSWER_WITHIN;
        let mut decoder = Decoder::default();
        let mut events = Vec::new();
        let mut bytes = [0; 1024];
        while Instant::now() < deadline && !events.iter().any(|event| matches!(event, TerminalEvent::CursorReport(_))) {
            if self.has_input_within(RETRY) {
                let count = self.terminal.read(&mut bytes)?;
                events.extend(decoder.feed(&bytes[..count], Instant::now()));
            }
        }
        Ok(events)
    }

    fn has_input_within(&self, time: Duration) -> bool {
        let mut terminal = [PollFd::new(self.terminal.as_fd(), PollFlags::POLLIN)];
        poll(&mut terminal, PollTimeout::try_from(time).unwrap_or(PollTimeout::ZERO)).ok();
        terminal[0].revents().is_some_and(|events| events.contains(PollFlags::POLLIN))
    }
}

impl Drop for Dialogue {
    fn drop(&mut self) {
        tcsetattr(&self.terminal, SetArg::TCSANOW, &self.usual_modes).ok();
    }
}

/// Locks the terminal until the file is closed. Two dialogues at once, as under `xargs -P`, would take each other's
/// answers and modes.
fn wait_for_turn(terminal: &File) -> Option<()> {
    let deadline = Instant::now() + TURN_WITHIN;
    while let Err(TryLockError::WouldBlock) = terminal.try_lock() {
        if Instant::now() > deadline {
            return None;
        }
        std::thread::sleep(RETRY);
    }
    Some(())
}

/// Defers the signals that would end the program, until it is dropped.
struct HeldSignals {
    is_over: Arc<AtomicBool>,
    /// The deferred signal, or zero if none has come.
    waiting: Arc<AtomicUsize>,
}

impl HeldSignals {
    fn new() -> io::Result<Self> {
        let held = Self { is_over: Arc::default(), waiting: Arc::default() };
        for signal in ENDING {
            flag::register_usize(signal, held.waiting.clone(), signal as usize)?;
            flag::register_conditional_default(signal, held.is_over.clone())?;
        }
        Ok(held)
    }
}

impl Drop for HeldSignals {
    fn drop(&mut self) {
        self.is_over.store(true, Ordering::SeqCst);
        if let signal @ 1.. = self.waiting.load(Ordering::SeqCst) {
            low_level::emulate_default_handler(signal as i32).ok();
        }
    }
}
