//! The encoder against an independent emulator, and the pacer against a modelled link.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use crossterm::event::{Event, KeyCode};
use fastrand::Rng;
use ratatui::Terminal;
use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};
use ratatui::style::{Color, Modifier, Style};

use super::input::Decoder;
use super::output::screen::Screen;
use super::pacer::Pacer;
use super::{Caps, Input};
use crate::cells::QUADRANTS;

const SIZE: Size = Size::new(40, 12);

/// Noisy gradients with holes in them, and some words on top.
fn random_frame(random: &mut Rng) -> Buffer {
    let mut buffer = Buffer::empty(Rect::new(0, 0, SIZE.width, SIZE.height));
    let (base, noise, glyphs) = (random.u8(..100), random.u8(1..60), if random.bool() { 16 } else { 0 });
    for at in buffer.area.positions() {
        let mut colour =
            || Color::Rgb(base + at.x as u8 * 2 + random.u8(..noise), base + random.u8(..noise), at.y as u8 * 9);
        let (ink, paper) = (colour(), colour());
        let glyph = if glyphs == 0 { '▄' } else { QUADRANTS[random.usize(..glyphs)] };
        match random.u8(..12) {
            0 => &mut buffer[at],
            1 => buffer[at].set_char('▀').set_fg(ink),
            _ => buffer[at].set_char(glyph).set_fg(ink).set_bg(paper),
        };
    }
    for word in ["Depth", "椅子 é", "a b", "─┼─"] {
        let style = [Style::reset(), Style::reset().cyan().bold(), Style::reset().reversed(), Style::reset().dim()]
            [random.usize(..4)];
        buffer.set_string(random.u16(..SIZE.width), random.u16(..SIZE.height), word, style);
    }
    buffer
}

fn as_emulated(colour: Color) -> vt100::Color {
    match colour {
        Color::Rgb(red, green, blue) => vt100::Color::Rgb(red, green, blue),
        Color::Cyan => vt100::Color::Idx(6),
        _ => vt100::Color::Default,
    }
}

fn assert_shows(emulator: &vt100::Parser, wanted: &Buffer, tolerance: u8) {
    let quarters =
        |symbol: &str, ink, paper| {
            let bits = QUADRANTS.iter().position(|glyph| glyph.to_string() == symbol || symbol.is_empty())?;
            Some([0, 1, 2, 3].map(|quarter| {
                if bits >> quarter & 1 == 1 { (ink, ink == vt100::Color::Default) } else { (paper, false) }
            }))
        };
    let is_near = |pair| match pair {
        ((vt100::Color::Rgb(a, b, c), _), (vt100::Color::Rgb(x, y, z), _)) => {
            a.abs_diff(x).max(b.abs_diff(y)).max(c.abs_diff(z)) <= tolerance
        }
        (one, other) => one == other,
    };
    for at in
        wanted.area.positions().filter(|at| at.x == 0 || !["椅", "子"].contains(&wanted[(at.x - 1, at.y)].symbol()))
    {
        let (cell, shown) = (&wanted[at], emulator.screen().cell(at.y, at.x).unwrap());
        let (ink, paper) = (as_emulated(cell.fg), as_emulated(cell.bg));
        if let Some(expected) = quarters(cell.symbol(), ink, paper).filter(|_| cell.modifier.is_empty()) {
            let got = quarters(shown.contents(), shown.fgcolor(), shown.bgcolor()).unwrap();
            assert!(
                !shown.inverse() && (0..4).all(|i| is_near((got[i], expected[i]))),
                "{at}: {got:?} for {expected:?} within {tolerance}"
            );
        } else {
            let attributes = [Modifier::BOLD, Modifier::REVERSED].map(|attribute| cell.modifier.contains(attribute));
            assert_eq!(
                (shown.contents(), shown.fgcolor(), shown.bgcolor(), [shown.bold(), shown.inverse()]),
                (cell.symbol(), ink, paper, attributes),
                "{at}"
            );
        }
    }
}

#[test]
fn the_screen_stays_within_the_tolerance_and_ends_exact() {
    for seed in 0..60 {
        let mut random = Rng::with_seed(seed);
        let (mut terminal, mut emulator) = (
            Terminal::new(Screen::new(SIZE)).unwrap(),
            vt100::Parser::new(SIZE.height.try_into().unwrap(), SIZE.width.try_into().unwrap(), 0),
        );
        let mut wanted = Buffer::default();
        for _ in 0..5 {
            wanted = random_frame(&mut random);
            terminal.draw(|frame| *frame.buffer_mut() = wanted.clone()).unwrap();
            let (screen, budget) = (terminal.backend_mut(), random.usize(1000..20_000));
            let bytes = screen.frame(budget);
            assert!(
                bytes.len() < budget + 100 || screen.tolerance() == *super::output::screen::TOLERANCES.last().unwrap()
            );
            emulator.process(&bytes);
            assert_shows(&emulator, &wanted, screen.tolerance());
        }
        while !terminal.backend().is_exact() {
            emulator.process(&terminal.backend_mut().refinement(700));
        }
        assert_shows(&emulator, &wanted, 0);
        terminal.draw(|frame| *frame.buffer_mut() = wanted.clone()).unwrap();
        assert_eq!(terminal.backend_mut().frame(1000), b"");
    }
}

#[test]
fn a_control_character_in_a_cell_never_reaches_the_wire() {
    let mut terminal = Terminal::new(Screen::new(SIZE)).unwrap();
    terminal.draw(|frame| _ = frame.buffer_mut()[(0, 0)].set_symbol("a\u{9b}")).unwrap();
    assert_eq!(terminal.backend_mut().frame(100), b"\x1b[0m\x1b[2J\x1b[1;1H?");
}

/// Sends frames as fast and as large as the pacer allows, on a made-up clock. Returns how long each took to arrive.
fn delays_over(rate: impl Fn(f64) -> f64, round_trip: f64, caps: Caps, answers: bool) -> Vec<f64> {
    let start = Instant::now();
    let at = |seconds: f64| start + Duration::from_secs_f64(seconds);
    let (mut pacer, mut replies, mut link_free, mut delays) =
        (Pacer::new(caps, start), VecDeque::from([round_trip]), 0.0_f64, Vec::new());
    pacer.sent(0, start);
    for now in (0..10_000).map(|tick| f64::from(tick) / 1000.0) {
        while replies.pop_front_if(|reply| *reply <= now).is_some_and(|_| answers) {
            pacer.answered(at(now));
        }
        if pacer.ready_at() <= at(now) {
            let bytes = pacer.budget();
            link_free = link_free.max(now) + bytes as f64 / rate(now);
            replies.extend(pacer.wants_probe().then_some(link_free + round_trip));
            delays.push(link_free + round_trip / 2.0 - now);
            pacer.sent(bytes, at(now));
        }
    }
    delays
}

const UNCAPPED: Caps = Caps { frames_a_second: 60.0, bytes_a_second: None };

#[test]
fn frames_keep_coming_and_never_queue_on_any_link() {
    for (megabits, round_trip, fewest_frames, most_delay) in
        [(10.0, 0.04, 250, 0.08), (2.0, 0.1, 120, 0.15), (0.5, 0.2, 50, 0.32), (20.0, 0.6, 200, 0.4)]
    {
        let delays = delays_over(|_| megabits * 125_000.0, round_trip, UNCAPPED, true);
        let worst = delays[delays.len() / 4..].iter().copied().fold(0.0, f64::max);
        assert!(
            delays.len() >= fewest_frames && worst <= most_delay,
            "{megabits} Mbit/s: {} frames, {worst} s",
            delays.len()
        );
    }
}

#[test]
fn the_pacer_follows_a_link_that_slows_down() {
    let delays = delays_over(|now| if now < 3.0 { 1_250_000.0 } else { 125_000.0 }, 0.05, UNCAPPED, true);
    assert!(delays.iter().rev().take(20).all(|&delay| delay < 0.2), "{delays:?}");
}

#[test]
fn caps_hold_on_a_terminal_that_never_answers() {
    let delays = delays_over(|_| 50_000.0, 0.05, Caps { frames_a_second: 2.0, bytes_a_second: Some(50_000.0) }, false);
    assert!((19..=21).contains(&delays.len()) && delays.iter().all(|&delay| delay < 0.5), "{delays:?}");
}

#[test]
fn keys_and_answers_are_told_apart_wherever_a_read_ends() {
    let bytes = b"\x1b[C\x1b[1;1R\x1b\x1b[Aq\x1b]11;rgb:ffff/8080/0000\x1b\\";
    let key = |code: KeyCode| Input::Event(Event::Key(code.into()));
    let expected = [
        key(KeyCode::Right),
        Input::Answer,
        key(KeyCode::Esc),
        key(KeyCode::Up),
        key(KeyCode::Char('q')),
        Input::Background([255, 128, 0]),
    ];
    for cut in 0..bytes.len() {
        let (mut decoder, now) = (Decoder::default(), Instant::now());
        assert_eq!(
            [decoder.feed(&bytes[..cut], now), decoder.feed(&bytes[cut..], now)].concat(),
            expected,
            "cut at {cut}"
        );
        assert_eq!(decoder.deadline(), None);
    }
}

#[test]
fn a_lone_esc_is_a_key_and_an_unfinished_sequence_swallows_nothing_later() {
    let (mut decoder, now) = (Decoder::default(), Instant::now());
    assert_eq!(decoder.feed(b"\x1b", now), []);
    assert_eq!(decoder.give_up(), Some(Input::Event(Event::Key(KeyCode::Esc.into()))));
    assert_eq!(decoder.feed(b"\x1b]11;", now), []);
    assert_eq!(decoder.give_up(), None);
    assert_eq!(decoder.feed(b"q", now).len(), 1);
    assert_eq!([&b"\x1bP"[..], b"\x1b]]]\x03"].map(|bytes| decoder.feed(bytes, now).len()), [2, 1]);
    decoder.feed(b"\x1b]", now);
    let deadline = decoder.deadline();
    decoder.feed(b"]", now + Duration::from_millis(500));
    assert_eq!(decoder.deadline(), deadline);
}

/// Runs itself again on a pseudo-terminal, where that second copy takes the terminal and panics on another thread.
#[test]
#[cfg(unix)]
fn a_panic_on_any_thread_restores_the_terminal() {
    const IN_THE_COPY: &str = "HITHER_TEST_PANICS";
    if std::env::var_os(IN_THE_COPY).is_some() {
        super::modes::take().unwrap();
        return std::thread::spawn(|| panic!("on purpose")).join().unwrap();
    }
    let pair = portable_pty::native_pty_system().openpty(portable_pty::PtySize::default()).unwrap();
    let mut copy = portable_pty::CommandBuilder::new(std::env::current_exe().unwrap());
    copy.args(["--nocapture", "a_panic_on_any_thread_restores_the_terminal"]);
    copy.env(IN_THE_COPY, "1");
    let (cooked, mut child) = (pair.master.get_termios(), pair.slave.spawn_command(copy).unwrap());
    drop(pair.slave);
    let mut stream = Vec::new();
    std::io::Read::read_to_end(&mut pair.master.try_clone_reader().unwrap(), &mut stream).ok();
    assert_eq!((child.wait().unwrap().exit_code(), pair.master.get_termios()), (101, cooked));
    let stream = String::from_utf8_lossy(&stream);
    let order =
        ["\x1b[?1049h", "\x1b[?1000l", "\x1b[?25h", "\x1b[?1049l", "on purpose"].map(|part| stream.find(part).unwrap());
    assert!(order.is_sorted(), "{stream:?}");
}
