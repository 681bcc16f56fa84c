//! What can come from the terminal and from the system.

use crossterm::event::Event;
use ratatui::layout::Position;

use super::reply::Reply;
use crate::cells::ColorDepth;
use crate::colour::Rgb;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum TerminalEvent {
    Event(Event),
    /// One character, or several that arrived together: typed, or pasted into a terminal that does not say so.
    Burst(String),
    /// The answer to a probe.
    CursorReport(Position),
    Background(Rgb),
    Reply(Reply),
    /// The replies have shown that it has fewer colours than were assumed.
    FewerColours(ColorDepth),
    /// The window has another size, or another program has drawn on it.
    Invalidated,
    /// The program was stopped, and is in the foreground again.
    Continued,
    /// A signal asks the program to end, with this exit status.
    Terminated(u8),
}
