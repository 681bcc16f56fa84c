//! Asks the terminal a few questions, for a command that only prints.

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

/// A terminal that never answers costs each picture this long.
const ANSWER_WITHIN: Duration = Duration::from_secs(1);
/// For another process to finish its own dialogue.
const TURN_WITHIN: Duration = Duration::from_secs(3);
const RETRY: Duration = Duration::from_millis(5);

/// While it lasts, what the terminal sends is not echoed.
pub struct Dialogue {
    terminal: File,
    usual_modes: Termios,
    /// It is dropped last, and so once the modes are back.
    _signals: HeldSignals,
}

impl Dialogue {
    /// With the terminal on stdout. None unless that is ours to read, and no keys have been typed ahead for the shell.
    pub fn open() -> Option<Self> {
        if tcgetpgrp(io::stdout()) != Ok(getpgrp()) {
            return None;
        }
        // After `su`, only the second may be opened.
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

    /// Returns all that comes before the answer to a probe, which is sent after the questions.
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

/// Two at once, as under `xargs -P`, would take each other's answers and modes. The lock goes with the file.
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

/// Until it is dropped, a signal that would end the program only waits to do so.
struct HeldSignals {
    is_over: Arc<AtomicBool>,
    /// Zero if none has come.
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
