//! What can come from the terminal and from the system.

use crossterm::event::Event;

use crate::colour::Rgb;

/// What the platform's threads report.
#[derive(Debug)]
pub(crate) enum Notice {
    #[cfg_attr(not(unix), expect(dead_code, reason = "elsewhere crossterm does the reading"))]
    Bytes(Vec<u8>),
    Input(TerminalEvent),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum TerminalEvent {
    Event(Event),
    /// The answer to a probe.
    CursorReport,
    Background(Rgb),
    /// The window has another size, or another program has drawn on it.
    Invalidated,
    /// The program was stopped from outside, and has been continued.
    Continued,
    /// A signal asks the program to end, with this exit status.
    Terminated(u8),
}
