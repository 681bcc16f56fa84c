use std::time::{Duration, Instant};

use crossterm::event::{Event, KeyCode};

use crate::terminal::input::{Decoder, TerminalEvent};

fn key(code: KeyCode) -> TerminalEvent {
    TerminalEvent::Event(Event::Key(code.into()))
}

#[test]
fn keys_and_answers_are_told_apart_wherever_a_read_ends() {
    let bytes = b"\x1b[C\x1b[1;1R\x1b\x1b[Aq\x1b]11;rgb:ffff/8080/0000\x1b\\";
    let expected = [
        key(KeyCode::Right),
        TerminalEvent::CursorReport,
        key(KeyCode::Esc),
        key(KeyCode::Up),
        key(KeyCode::Char('q')),
        TerminalEvent::Background([255, 128, 0]),
    ];
    let now = Instant::now();
    for cut in 0..bytes.len() {
        let mut decoder = Decoder::default();
        let mut inputs = decoder.feed(&bytes[..cut], now);
        inputs.extend(decoder.feed(&bytes[cut..], now));
        assert_eq!(inputs, expected, "cut at {cut}");
        assert_eq!(decoder.deadline(), None);
    }
}

#[test]
fn a_lone_esc_is_a_key_and_an_unfinished_sequence_swallows_nothing_later() {
    let mut decoder = Decoder::default();
    let now = Instant::now();
    assert_eq!(decoder.feed(b"\x1b", now), []);
    assert_eq!(decoder.give_up(), Some(key(KeyCode::Esc)));

    assert_eq!(decoder.feed(b"\x1b]11;", now), []);
    assert_eq!(decoder.give_up(), None);
    assert_eq!(decoder.feed(b"q", now).len(), 1);

    assert_eq!(decoder.feed(b"\x1bP", now).len(), 2);
    assert_eq!(decoder.feed(b"\x1b]]]\x03", now).len(), 1);

    decoder.feed(b"\x1b]", now);
    let deadline = decoder.deadline();
    decoder.feed(b"]", now + Duration::from_millis(500));
    assert_eq!(decoder.deadline(), deadline);
}
