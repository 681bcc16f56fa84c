//! Turns the terminal's bytes into keys, clicks and answers.
//!
//! crossterm's own reader cannot hand over the answer to a probe without blocking on it, so termina parses the bytes,
//! and its events are turned into crossterm's, which the rest of the program speaks.

use std::time::{Duration, Instant};

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use termina::escape::csi::{Csi, Cursor};
use termina::escape::osc::{ColorOrQuery, DynamicColorNumber, Osc};
use termina::event as parsed;

use crate::colour::Rgb;

const ESC: u8 = 0x1b;
const CTRL_C: u8 = 0x03;
/// An Esc that nothing follows for this long is the key itself.
const ESC_WAIT: Duration = Duration::from_millis(80);
/// A sequence left unfinished for this long is dropped, so that it does not swallow later keys.
const SEQUENCE_WAIT: Duration = Duration::from_millis(600);

/// What the platform's threads report.
#[derive(Debug)]
pub(crate) enum Notice {
    #[cfg_attr(not(unix), expect(dead_code, reason = "elsewhere crossterm does the reading"))]
    Bytes(Vec<u8>),
    Input(Input),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Input {
    Event(Event),
    /// The answer to a probe.
    Answer,
    Background(Rgb),
    /// The window has another size, or another program has drawn on it.
    Disturbed,
    /// The program was stopped from outside, and has been continued.
    Continued,
    /// A signal asks the program to end, with this exit status.
    Terminated(u8),
}

#[derive(Default)]
pub(super) struct Decoder {
    parser: termina::Parser,
    unfinished: Option<Unfinished>,
}

#[derive(Clone, Copy)]
struct Unfinished {
    is_lone_esc: bool,
    since: Instant,
}

impl Decoder {
    pub fn feed(&mut self, bytes: &[u8], now: Instant) -> Vec<Input> {
        let mut inputs = Vec::new();
        for &byte in bytes {
            // After an Esc, these would begin strings that are never asked for. Ctrl-C gets through whatever is unfinished.
            if byte == CTRL_C
                || (b"\x1bPX^_".contains(&byte) && self.unfinished.is_some_and(|unfinished| unfinished.is_lone_esc))
            {
                inputs.extend(self.give_up());
            }
            self.parser.parse(&[byte], true);
            let event = self.parser.pop();
            let is_lone_esc = byte == ESC && self.unfinished.is_none();
            let since = self.unfinished.map_or(now, |unfinished| unfinished.since);
            self.unfinished = event.is_none().then_some(Unfinished { is_lone_esc, since });
            inputs.extend(event.into_iter().flat_map(translate).flatten());
        }
        inputs
    }

    /// When to [give up](Self::give_up) on the rest of a sequence.
    pub fn deadline(&self) -> Option<Instant> {
        self.unfinished
            .map(|Unfinished { is_lone_esc, since }| since + if is_lone_esc { ESC_WAIT } else { SEQUENCE_WAIT })
    }

    pub fn give_up(&mut self) -> Option<Input> {
        let was_esc = std::mem::take(self).unfinished?.is_lone_esc;
        was_esc.then(|| key(KeyCode::Esc, KeyModifiers::NONE))
    }
}

fn key(code: KeyCode, modifiers: KeyModifiers) -> Input {
    Input::Event(Event::Key(KeyEvent::new(code, modifiers)))
}

fn translate(event: termina::Event) -> [Option<Input>; 2] {
    let only = |input| [input, None];
    match event {
        // No key is bound with Alt, so that is an Esc and a key which arrived together.
        termina::Event::Key(pressed) => {
            let esc = pressed.modifiers.contains(parsed::Modifiers::ALT).then(|| key(KeyCode::Esc, KeyModifiers::NONE));
            [esc, key_code(pressed.code).map(|code| key(code, modifiers(pressed.modifiers)))]
        }
        termina::Event::Mouse(mouse) => only(mouse_kind(mouse.kind).map(|kind| {
            Input::Event(Event::Mouse(MouseEvent {
                kind,
                column: mouse.column,
                row: mouse.row,
                modifiers: modifiers(mouse.modifiers),
            }))
        })),
        termina::Event::Csi(Csi::Cursor(Cursor::ActivePositionReport { .. })) => only(Some(Input::Answer)),
        termina::Event::Osc(Osc::ChangeDynamicColors(DynamicColorNumber::TextBackgroundColor, colours)) => {
            only(match colours[..] {
                [ColorOrQuery::Color(colour)] => Some(Input::Background([colour.red, colour.green, colour.blue])),
                _ => None,
            })
        }
        _ => only(None),
    }
}

fn modifiers(held: parsed::Modifiers) -> KeyModifiers {
    let mut modifiers = KeyModifiers::NONE;
    modifiers.set(KeyModifiers::SHIFT, held.contains(parsed::Modifiers::SHIFT));
    modifiers.set(KeyModifiers::CONTROL, held.contains(parsed::Modifiers::CONTROL));
    modifiers
}

fn key_code(code: parsed::KeyCode) -> Option<KeyCode> {
    use parsed::KeyCode as Parsed;
    Some(match code {
        Parsed::Char(character) => KeyCode::Char(character),
        Parsed::Enter => KeyCode::Enter,
        Parsed::Backspace => KeyCode::Backspace,
        Parsed::Tab => KeyCode::Tab,
        Parsed::BackTab => KeyCode::BackTab,
        Parsed::Escape => KeyCode::Esc,
        Parsed::Left => KeyCode::Left,
        Parsed::Right => KeyCode::Right,
        Parsed::Up => KeyCode::Up,
        Parsed::Down => KeyCode::Down,
        Parsed::Home => KeyCode::Home,
        Parsed::End => KeyCode::End,
        Parsed::PageUp => KeyCode::PageUp,
        Parsed::PageDown => KeyCode::PageDown,
        _ => return None,
    })
}

fn mouse_kind(kind: parsed::MouseEventKind) -> Option<MouseEventKind> {
    use parsed::MouseEventKind as Parsed;
    let button = |button| match button {
        parsed::MouseButton::Left => MouseButton::Left,
        parsed::MouseButton::Right => MouseButton::Right,
        parsed::MouseButton::Middle => MouseButton::Middle,
    };
    Some(match kind {
        Parsed::Down(which) => MouseEventKind::Down(button(which)),
        Parsed::Up(which) => MouseEventKind::Up(button(which)),
        Parsed::Drag(which) => MouseEventKind::Drag(button(which)),
        Parsed::ScrollDown => MouseEventKind::ScrollDown,
        Parsed::ScrollUp => MouseEventKind::ScrollUp,
        _ => return None,
    })
}
