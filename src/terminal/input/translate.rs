//! Translates a whole sequence into an event. termina parses it, and events that hither has no use for are dropped.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;
use termina::escape::csi::{Csi, Cursor};
use termina::escape::osc::{ColorOrQuery, DynamicColorNumber, Osc};
use termina::event as parsed;

use super::events::{Reply, TerminalEvent};
use super::framer::Sequence;

pub(super) fn translate(sequence: &Sequence) -> Option<TerminalEvent> {
    match sequence {
        Sequence::Character(character) => control_key(*character),
        Sequence::Escape(bytes) => match (Reply::parse(bytes), &bytes[..]) {
            (Some(reply), _) => Some(TerminalEvent::Reply(reply)),
            (None, [_, b'[' | b'O' | b']', ..]) => from_termina(parse(bytes)?),
            _ => None,
        },
    }
}

fn control_key(character: char) -> Option<TerminalEvent> {
    match character {
        '\x1b' => Some(key(KeyCode::Esc, KeyModifiers::NONE)),
        // Terminals differ in which of these two their Backspace key sends.
        '\x08' | '\x7f' => Some(key(KeyCode::Backspace, KeyModifiers::NONE)),
        '\x01'..='\x1a' => {
            let letter = char::from(character as u8 - 1 + b'a');
            Some(key(KeyCode::Char(letter), KeyModifiers::CONTROL))
        }
        _ => None,
    }
}

/// Parses one sequence. termina drops a sequence at the first byte that it does not know, and reads on, so only an
/// event that the last byte completes is accepted.
fn parse(bytes: &[u8]) -> Option<termina::Event> {
    let (&last, before) = bytes.split_last()?;
    let mut parser = termina::Parser::default();
    parser.parse(before, true);
    if parser.pop().is_some() {
        return None;
    }
    parser.parse(&[last], true);
    parser.pop()
}

fn from_termina(event: termina::Event) -> Option<TerminalEvent> {
    match event {
        termina::Event::Key(pressed) => Some(key(key_code(pressed.code)?, modifiers(pressed.modifiers))),
        termina::Event::Mouse(mouse) => {
            let kind = mouse_kind(mouse.kind)?;
            let event =
                MouseEvent { kind, column: mouse.column, row: mouse.row, modifiers: modifiers(mouse.modifiers) };
            Some(TerminalEvent::Event(Event::Mouse(event)))
        }
        termina::Event::Csi(Csi::Cursor(Cursor::ActivePositionReport { line, col })) => {
            Some(TerminalEvent::CursorReport(Position::new(col.get_zero_based(), line.get_zero_based())))
        }
        termina::Event::Osc(Osc::ChangeDynamicColors(DynamicColorNumber::TextBackgroundColor, colours)) => {
            let [ColorOrQuery::Color(colour)] = colours[..] else { return None };
            Some(TerminalEvent::Background([colour.red, colour.green, colour.blue]))
        }
        _ => None,
    }
}

fn key(code: KeyCode, modifiers: KeyModifiers) -> TerminalEvent {
    TerminalEvent::Event(Event::Key(KeyEvent::new(code, modifiers)))
}

fn modifiers(held: parsed::Modifiers) -> KeyModifiers {
    let mut modifiers = KeyModifiers::NONE;
    modifiers.set(KeyModifiers::SHIFT, held.contains(parsed::Modifiers::SHIFT));
    modifiers.set(KeyModifiers::CONTROL, held.contains(parsed::Modifiers::CONTROL));
    modifiers.set(KeyModifiers::ALT, held.contains(parsed::Modifiers::ALT));
    modifiers
}

/// Converts the keys that hither uses. Characters are not among them, since a terminal sends those as sequences only on
/// request.
fn key_code(code: parsed::KeyCode) -> Option<KeyCode> {
    use parsed::KeyCode as Parsed;
    Some(match code {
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
    Some(match kind {
        Parsed::Down(which) => MouseEventKind::Down(button(which)),
        Parsed::Up(which) => MouseEventKind::Up(button(which)),
        Parsed::Drag(which) => MouseEventKind::Drag(button(which)),
        Parsed::ScrollDown => MouseEventKind::ScrollDown,
        Parsed::ScrollUp => MouseEventKind::ScrollUp,
        _ => return None,
    })
}

fn button(button: parsed::MouseButton) -> MouseButton {
    match button {
        parsed::MouseButton::Left => MouseButton::Left,
        parsed::MouseButton::Right => MouseButton::Right,
        parsed::MouseButton::Middle => MouseButton::Middle,
    }
}
