//! Tests that the terminal's bytes give the right events, however the link cuts and delays them.

use std::time::{Duration, Instant};

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use ratatui::layout::Position;

use crate::fixtures::seeded;
use crate::geometry::PixelRect;
use crate::terminal::input::{Decoder, Reply, TerminalEvent};

/// Sequences that mean nothing to the program, or that termina rejects or does not know.
const IGNORED: &[&str] = &[
    "\x1b[>41;379c",
    "\x1b[?2026;2$y",
    "\x1b[0n",
    "\x1b[=1;2c",
    "\x1b[?5;1;1R",
    "\x1b[<999;1;1M",
    "\x1b[<0;-5;7M",
    "\x1b[7$",
    "\x1b[[A",
    "\x1b[113u",
    "\x1bOP",
    "\x1bO2P",
    "\x1b]52;c;cHFw\x07",
    "\x1b]11;nonsense\x1b\\",
    "\x1bP\x1b\\",
    "\x1b^pq\x1b\\",
    "\x1bXpq\x1b\\",
];

/// A decoder with a simulated clock.
struct Link {
    decoder: Decoder,
    now: Instant,
    answer_due: Option<Instant>,
    events: Vec<TerminalEvent>,
}

impl Link {
    fn new() -> Self {
        Self { decoder: Decoder::default(), now: Instant::now(), answer_due: None, events: Vec::new() }
    }

    fn owing_an_answer() -> Self {
        let link = Self::new();
        Self { answer_due: Some(link.now + Duration::from_secs(30)), ..link }
    }

    fn send(&mut self, bytes: impl AsRef<[u8]>) -> &mut Self {
        self.events.extend(self.decoder.feed(bytes.as_ref(), self.now));
        self
    }

    fn wait(&mut self, milliseconds: u64) -> &mut Self {
        let end = self.now + Duration::from_millis(milliseconds);
        while let Some(deadline) = self.decoder.deadline(self.answer_due).filter(|&deadline| deadline <= end) {
            self.now = self.now.max(deadline);
            self.events.extend(self.decoder.expire(self.now, self.answer_due));
        }
        self.now = end;
        self
    }

    /// Waits until nothing is held back, and returns all the events.
    fn end(&mut self) -> Vec<TerminalEvent> {
        self.wait(60_000);
        assert_eq!(self.decoder.deadline(None), None);
        self.events.clone()
    }
}

fn key(code: KeyCode) -> TerminalEvent {
    TerminalEvent::Event(Event::Key(code.into()))
}

fn ctrl_c() -> TerminalEvent {
    TerminalEvent::Event(Event::Key(KeyEvent::new(KeyCode::Char('c'), KeyModifiers::CONTROL)))
}

fn burst(text: &str) -> TerminalEvent {
    TerminalEvent::Burst(text.to_owned())
}

fn paste(text: &str) -> TerminalEvent {
    TerminalEvent::Event(Event::Paste(text.to_owned()))
}

fn report(column: u16, row: u16) -> TerminalEvent {
    TerminalEvent::CursorReport(Position::new(column, row))
}

/// Returns sample sequences, each with the events that it should give.
fn sequences() -> Vec<(&'static str, Vec<TerminalEvent>)> {
    let wheel = MouseEvent { kind: MouseEventKind::ScrollDown, column: 79, row: 80, modifiers: KeyModifiers::NONE };
    let alt_drag = MouseEvent { kind: MouseEventKind::Drag(MouseButton::Left), modifiers: KeyModifiers::ALT, ..wheel };
    let mut sequences = vec![
        ("\x1b[<40;80;81M", vec![TerminalEvent::Event(Event::Mouse(alt_drag))]),
        ("\x1b[35;120R", vec![report(119, 34)]),
        ("\x1b]11;rgb:ffff/8080/0000\x1b\\", vec![TerminalEvent::Background([255, 128, 0])]),
        ("\x1b]11;rgb:ff/80/00\x07", vec![TerminalEvent::Background([255, 128, 0])]),
        ("\x1b[C", vec![key(KeyCode::Right)]),
        ("\x1bOA", vec![key(KeyCode::Up)]),
        ("\x1b[5~", vec![key(KeyCode::PageUp)]),
        ("\x1b[<65;80;81M", vec![TerminalEvent::Event(Event::Mouse(wheel))]),
        ("\x1b[Mapq", vec![TerminalEvent::Event(Event::Mouse(wheel))]),
        ("\x1b[?64;1;2;6;9;15;22c", vec![TerminalEvent::Reply(Reply::Attributes(vec![64, 1, 2, 6, 9, 15, 22]))]),
        ("\x1b[>41;379;0c", vec![TerminalEvent::Reply(Reply::SecondaryAttributes([41, 379, 0]))]),
        ("\x1b[?1;0;256S", vec![TerminalEvent::Reply(Reply::SixelColours(256))]),
        ("\x1b[4;800;1600t", vec![TerminalEvent::Reply(Reply::TextAreaSize(PixelRect::sized(1600, 800)))]),
        ("\x1bP>|XTerm(379)\x1b\\", vec![TerminalEvent::Reply(Reply::Name("XTerm(379)".into()))]),
        ("\x1b_Gi=31;OK\x1b\\", vec![TerminalEvent::Reply(Reply::DrawsKittyImages)]),
        ("椅", vec![burst("椅")]),
    ];
    sequences.extend(IGNORED.iter().map(|&sequence| (sequence, Vec::new())));
    sequences
}

#[test]
fn no_sequence_becomes_keys_or_swallows_the_esc_after_it() {
    for (sequence, mut expected) in sequences() {
        expected.push(key(KeyCode::Esc));
        assert_eq!(Link::new().send(sequence).send("\x1b").end(), expected, "{sequence:?}");
    }
}

#[test]
fn while_an_answer_is_owed_the_link_may_stall_at_every_byte() {
    for (sequence, expected) in sequences() {
        let mut link = Link::owing_an_answer();
        for byte in sequence.bytes() {
            link.send([byte]).wait(700);
        }
        assert_eq!(link.end(), expected, "{sequence:?}");
    }
}

#[test]
fn a_stall_of_any_length_at_any_byte_costs_an_esc_at_most() {
    for (sequence, expected) in sequences() {
        for cut in 1..sequence.len() {
            let (head, tail) = sequence.as_bytes().split_at(cut);
            for stall in [0, 150, 20_000] {
                let mut events = Link::new().send(head).wait(stall).send(tail).end();
                if head.ends_with(b"\x1b") && stall > 0 {
                    events.retain(|event| *event != key(KeyCode::Esc));
                }
                assert_eq!(events, expected, "{sequence:?} for {stall} ms at {cut}");
            }
        }
    }
}

#[test]
fn a_key_after_esc_is_a_key_even_if_it_could_begin_a_sequence() {
    for typed in ["[", "]", "P", "O", "_", "q", "]]]", "[[[", "[q"] {
        let expected = [key(KeyCode::Esc), burst(typed)];
        assert_eq!(Link::new().send("\x1b").wait(200).send(typed).end(), expected);

        let mut events = Link::owing_an_answer().send("\x1b").wait(200).send(typed).send("\x1b[1;1R").end();
        events.retain(|event| *event != report(0, 0));
        assert_eq!(events, expected);
    }
    assert_eq!(Link::new().send("\x1b\x1b[Aq").end(), [key(KeyCode::Esc), key(KeyCode::Up), burst("q")]);
}

#[test]
fn a_sequence_that_is_cut_off_swallows_nothing_later() {
    for head in ["\x1b[", "\x1b[35;", "\x1b[?6", "\x1bO", "\x1b]11;", "\x1bP", "\x1b_G"] {
        assert_eq!(Link::new().send(head).wait(1000).send("q").end(), [burst("q")], "{head:?}");
        assert_eq!(Link::new().send(head).wait(1000).send("1").end(), [burst("1")], "{head:?}");
        assert_eq!(Link::new().send(head).send("\x1b").end(), [key(KeyCode::Esc)], "{head:?}");
        assert_eq!(Link::new().send(head).send("\x1b[C").end(), [key(KeyCode::Right)], "{head:?}");
        assert_eq!(Link::new().send(head).send("\x03").events, [ctrl_c()], "{head:?}");
    }
}

#[test]
fn a_string_of_any_length_is_passed_over() {
    assert_eq!(Link::new().send("\x1b_").send("p".repeat(100_000)).send("\x1b\\q").end(), [burst("q")]);
}

#[test]
fn control_h_and_delete_are_both_backspace() {
    assert_eq!(Link::new().send("\x08\x7f").end(), [key(KeyCode::Backspace), key(KeyCode::Backspace)]);
}

#[test]
fn a_bracketed_paste_is_text_wherever_it_stalls() {
    let bytes = "\x1b[200~cp \x1b[31mTür\x03 q\x1b]0;\x1b[201~".as_bytes();
    assert_eq!(Link::new().send(bytes).send("q").end(), [paste("cp Tür q"), burst("q")]);
    for cut in 1..bytes.len() {
        for stall in [0, 150, 20_000] {
            let mut pasted = String::new();
            for event in Link::new().send(&bytes[..cut]).wait(stall).send(&bytes[cut..]).end() {
                match event {
                    TerminalEvent::Event(Event::Paste(text)) => pasted += &text,
                    _ => assert!(bytes[cut - 1] == 0x1b && event == key(KeyCode::Esc), "{event:?} at {cut}"),
                }
            }
            assert!(pasted.starts_with("cp Tür q"), "{pasted:?} for {stall} ms at {cut}");
        }
    }
}

#[test]
fn a_paste_lets_answers_through_and_keys_too_if_it_never_ends() {
    assert_eq!(Link::new().send("\x1b[200~a\x1b[1;1Rb\x1b[201~").end(), [report(0, 0), paste("ab")]);
    assert_eq!(Link::new().send("\x1b[200~ab").wait(1500).send("q").end(), [paste("ab"), burst("q")]);
    assert_eq!(Link::new().send("\x1b[200~ab").wait(1500).send("\x03").end(), [paste("ab"), ctrl_c()]);
}

#[test]
fn a_paste_without_brackets_is_one_burst_and_typing_is_not() {
    let mut pasting = Link::new();
    let mut typing = Link::new();
    for byte in "part.obj".bytes() {
        pasting.send([byte]).wait(1);
        typing.send([byte]).wait(15);
    }
    assert_eq!(pasting.end(), [burst("part.obj")]);
    assert_eq!(typing.events.len(), 8);
    assert_eq!(Link::new().send("cp part.obj to").wait(100).send("p").end(), [burst("cp part.obj top")]);
    assert_eq!(Link::new().send("wwwwwwwwdddddddd").wait(10).events, [burst("wwwwwwwwdddddddd")]);
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn after_any_bytes_and_a_rest_ctrl_c_and_esc_get_through(
        reads in vec((vec(select(b"\x1b\x1b\x1b[[]OPM_\\<?>;;$0122~R q\x07\x00\xe6\x80\xff".to_vec()), 0..12), 0..900_u64), 0..8),
    ) {
        let mut link = Link::new();
        for (bytes, pause) in reads {
            link.send(bytes).wait(pause);
        }
        link.wait(10_000).send("\x03\x1b");
        prop_assert!(link.end().ends_with(&[ctrl_c(), key(KeyCode::Esc)]));
    }
}
