//! Asks the terminal a few questions, for a command that only prints.

use std::fs::File;
use std::io::{self, Read, Write};
use std::os::fd::AsFd;
use std::time::Instant;

use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::termios::{LocalFlags, SetArg, SpecialCharacterIndices, Termios, tcgetattr, tcsetattr};

use super::job_control::is_in_foreground;
use super::reader::keyboard;
use crate::terminal::in_flight::{FIRST_ANSWER_WITHIN, PROBE};
use crate::terminal::input::{Decoder, TerminalEvent};

/// While it lasts, what the terminal sends is not echoed.
pub struct Dialogue {
    keys: File,
    usual_modes: Termios,
}

impl Dialogue {
    /// None from the background, and if keys have been typed ahead, since they are the shell's.
    pub fn open() -> Option<Self> {
        if !is_in_foreground() {
            return None;
        }
        let keys = keyboard().ok()?;
        let usual_modes = tcgetattr(&keys).ok()?;
        let mut modes = usual_modes.clone();
        // Ctrl-C would end the program with these modes still set.
        modes.local_flags.remove(LocalFlags::ICANON | LocalFlags::ECHO | LocalFlags::ISIG);
        // A read gives up after a tenth of a second.
        modes.control_chars[SpecialCharacterIndices::VMIN as usize] = 0;
        modes.control_chars[SpecialCharacterIndices::VTIME as usize] = 1;
        tcsetattr(&keys, SetArg::TCSANOW, &modes).ok()?;
        let dialogue = Self { keys, usual_modes };
        if dialogue.has_input() { None } else { Some(dialogue) }
    }

    fn has_input(&self) -> bool {
        let mut keys = [PollFd::new(self.keys.as_fd(), PollFlags::POLLIN)];
        poll(&mut keys, PollTimeout::ZERO).ok();
        keys[0].revents().is_some_and(|events| events.contains(PollFlags::POLLIN))
    }

    /// Returns all that comes before the answer to a probe, which is sent after the questions.
    pub fn ask(&mut self, questions: &str) -> io::Result<Vec<TerminalEvent>> {
        super::output()?.write_all(&[questions.as_bytes(), PROBE].concat())?;
        let deadline = Instant::now() + FIRST_ANSWER_WITHIN;
        let mut decoder = Decoder::default();
        let mut events = Vec::new();
        let mut bytes = [0; 1024];
        while Instant::now() < deadline && !events.iter().any(|event| matches!(event, TerminalEvent::CursorReport(_))) {
            let count = self.keys.read(&mut bytes)?;
            events.extend(decoder.feed(&bytes[..count], Instant::now()));
        }
        Ok(events)
    }
}

impl Drop for Dialogue {
    fn drop(&mut self) {
        tcsetattr(&self.keys, SetArg::TCSANOW, &self.usual_modes).ok();
    }
}
