//! From termina's events to crossterm's. Those that the program has no use for are dropped.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use termina::escape::csi::{Csi, Cursor};
use termina::escape::osc::{ColorOrQuery, DynamicColorNumber, Osc};
use termina::event as parsed;

use super::events::TerminalEvent;

pub(super) const ESC_KEY: TerminalEvent = key(KeyCode::Esc, KeyModifiers::NONE);

pub(super) fn translate(event: termina::Event, inputs: &mut Vec<TerminalEvent>) {
    match event {
        termina::Event::Key(pressed) => {
            // No key is bound with Alt, so that is an Esc and a key which arrived together.
            if pressed.modifiers.contains(parsed::Modifiers::ALT) {
                inputs.push(ESC_KEY);
            }
            if let Some(code) = key_code(pressed.code) {
                inputs.push(key(code, modifiers(pressed.modifiers)));
            }
        }
        termina::Event::Mouse(mouse) => {
            if let Some(kind) = mouse_kind(mouse.kind) {
                let modifiers = modifiers(mouse.modifiers);
                let event = MouseEvent { kind, column: mouse.column, row: mouse.row, modifiers };
                inputs.push(TerminalEvent::Event(Event::Mouse(event)));
            }
        }
        termina::Event::Csi(Csi::Cursor(Cursor::ActivePositionReport { .. })) => {
            inputs.push(TerminalEvent::CursorReport)
        }
        termina::Event::Osc(Osc::ChangeDynamicColors(DynamicColorNumber::TextBackgroundColor, colours)) => {
            if let [ColorOrQuery::Color(colour)] = colours[..] {
                inputs.push(TerminalEvent::Background([colour.red, colour.green, colour.blue]));
            }
        }
        _ => {}
    }
}

const fn key(code: KeyCode, modifiers: KeyModifiers) -> TerminalEvent {
    TerminalEvent::Event(Event::Key(KeyEvent::new(code, modifiers)))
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
