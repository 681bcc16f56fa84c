//! The fallback for systems other than Unix, where crossterm reads the input. It does not pass on the answers to
//! probes, so frames are paced by the user's limits alone.

use std::io;

use crossterm::event::{self, DisableMouseCapture, EnableMouseCapture, Event, KeyEventKind};

use crate::parallel::{ReservedThread, ThreadRefused};
use crate::terminal::input::TerminalEvent;

pub const HEARS_ANSWERS: bool = false;

pub fn output() -> io::Result<io::Stdout> {
    Ok(io::stdout())
}

pub fn enable_reports(out: &mut Vec<u8>) -> io::Result<()> {
    crossterm::queue!(out, EnableMouseCapture)
}

pub fn disable_reports(out: &mut Vec<u8>) -> io::Result<()> {
    crossterm::queue!(out, DisableMouseCapture)
}

/// The thread that will report input.
pub struct Listeners(ReservedThread);

impl Listeners {
    pub fn reserve() -> Result<Self, ThreadRefused> {
        ReservedThread::start("input").map(Self)
    }

    pub fn listen(self, report: impl Fn(TerminalEvent) + Clone + Send + 'static, _restore: fn()) -> io::Result<()> {
        self.0.run(move || {
            while let Ok(event) = event::read() {
                match event {
                    Event::Resize(..) => report(TerminalEvent::Invalidated),
                    Event::Key(key) if key.kind == KeyEventKind::Release => {}
                    event => report(TerminalEvent::Event(event)),
                }
            }
            report(TerminalEvent::Terminated(1));
        });
        Ok(())
    }
}

/// A dialogue can never be opened here, because no answers are heard.
pub enum Dialogue {}

impl Dialogue {
    pub fn open() -> Option<Self> {
        None
    }

    pub fn ask(&mut self, _questions: &str) -> io::Result<Vec<TerminalEvent>> {
        match *self {}
    }
}

// There is no job control, so the terminal is always ours.

pub fn is_in_foreground() -> bool {
    true
}

pub fn is_still_raw() -> bool {
    true
}

pub fn can_suspend() -> bool {
    false
}

pub fn allow_background_output() {}

pub fn suspend() {}

pub fn stop_for_the_terminal() {}
