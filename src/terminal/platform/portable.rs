//! Any other system: crossterm does the reading. It keeps answers to itself, so frames are paced by the limits alone.

use std::{io, thread};

use crossterm::event::{self, DisableMouseCapture, EnableMouseCapture, Event, KeyEventKind};

use crate::terminal::input::{Notice, TerminalEvent};

pub const HEARS_ANSWERS: bool = false;

pub fn output() -> io::Result<io::Stdout> {
    Ok(io::stdout())
}

pub fn capture_mouse(out: &mut Vec<u8>) -> io::Result<()> {
    crossterm::queue!(out, EnableMouseCapture)
}

pub fn release_mouse(out: &mut Vec<u8>) -> io::Result<()> {
    crossterm::queue!(out, DisableMouseCapture)
}

pub fn listen(report: impl Fn(Notice) + Clone + Send + 'static, _restore: fn()) -> io::Result<()> {
    let read = move || {
        while let Ok(event) = event::read() {
            match event {
                Event::Resize(..) => report(Notice::Input(TerminalEvent::Invalidated)),
                Event::Key(key) if key.kind == KeyEventKind::Release => {}
                event => report(Notice::Input(TerminalEvent::Event(event))),
            }
        }
        report(Notice::Input(TerminalEvent::Terminated(1)));
    };
    thread::Builder::new().name("input".into()).spawn(read)?;
    Ok(())
}

/// There is no job control.
pub fn stop_until_continued() {}
