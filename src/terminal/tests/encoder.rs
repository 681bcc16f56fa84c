//! Tests that the encoder's bytes make an independent emulator, vt100, show the wanted cells.

use proptest::array::uniform4;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use ratatui::Terminal;
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Position, Rect, Size};
use ratatui::style::{Color, Modifier, Style};

use crate::cells::QUADRANTS;
use crate::fixtures::seeded;
use crate::terminal::output::backend::{BackBuffer, TOLERANCES};

const SIZE: Size = Size::new(40, 12);
const WORDS: [&str; 4] = ["Depth", "椅子 é", "a b", "─┼─"];
const WIDE_CHARACTERS: [&str; 2] = ["椅", "子"];

/// A cell's glyph, and the noise in its foreground and background colours. `None` leaves a colour at its default.
type NoisyCell = (char, [Option<[u8; 2]>; 2]);

fn cells(glyphs: Vec<char>) -> impl Strategy<Value = Vec<NoisyCell>> {
    let noise = any::<[u8; 2]>;
    let cell = prop_oneof![
        1 => Just((' ', [None, None])),
        1 => noise().prop_map(|fg| ('▀', [Some(fg), None])),
        10 => (select(glyphs), noise(), noise()).prop_map(|(glyph, fg, bg)| (glyph, [Some(fg), Some(bg)])),
    ];
    vec(cell, usize::from(SIZE.width * SIZE.height))
}

/// Generates noisy gradients with holes in them, and some words on top.
fn frames() -> impl Strategy<Value = Buffer> {
    let cells = prop_oneof![cells(vec!['▄']), cells(QUADRANTS.to_vec())];
    let position = (0..SIZE.width, 0..SIZE.height).prop_map(Position::from);
    let plain = Style::reset();
    let style = select(vec![plain, plain.cyan().bold(), plain.reversed(), plain.dim()]);
    (0..100_u8, 1..60_u8, cells, uniform4((position, style))).prop_map(|(base, noise_range, cells, labels)| {
        let mut buffer = Buffer::empty(Rect::new(0, 0, SIZE.width, SIZE.height));
        for (at, (glyph, noises)) in buffer.area.positions().zip(cells) {
            let colour = |noise: [u8; 2]| {
                let [red, green] = noise.map(|noise| base + noise % noise_range);
                Color::Rgb(red + at.x as u8 * 2, green, at.y as u8 * 9)
            };
            let [fg, bg] = noises.map(|noise| noise.map_or(Color::Reset, colour));
            buffer[at].set_char(glyph).set_fg(fg).set_bg(bg);
        }
        for (word, (at, style)) in WORDS.into_iter().zip(labels) {
            buffer.set_string(at.x, at.y, word, style);
        }
        buffer
    })
}

/// The colour of one quarter of a cell. The default foreground and the default background are different colours.
#[derive(Clone, Copy, Debug, PartialEq)]
enum QuadrantColour {
    DefaultForeground,
    Other(vt100::Color),
}

impl QuadrantColour {
    fn is_near(self, other: Self, tolerance: u8) -> bool {
        match (self, other) {
            (Self::Other(vt100::Color::Rgb(r0, g0, b0)), Self::Other(vt100::Color::Rgb(r1, g1, b1))) => {
                r0.abs_diff(r1).max(g0.abs_diff(g1)).max(b0.abs_diff(b1)) <= tolerance
            }
            _ => self == other,
        }
    }
}

/// Returns the colours of the four quarters, or `None` unless the symbol is a space or a block glyph.
fn quadrant_colours(symbol: &str, fg: vt100::Color, bg: vt100::Color) -> Option<[QuadrantColour; 4]> {
    // The emulator has no symbol for a cell that was never written.
    let symbol = if symbol.is_empty() { " " } else { symbol };
    let bits = QUADRANTS.iter().position(|glyph| glyph.to_string() == symbol)?;
    let fg = if fg == vt100::Color::Default { QuadrantColour::DefaultForeground } else { QuadrantColour::Other(fg) };
    let bg = QuadrantColour::Other(bg);
    Some([0, 1, 2, 3].map(|quadrant| if bits >> quadrant & 1 == 1 { fg } else { bg }))
}

fn as_emulated(colour: Color) -> vt100::Color {
    match colour {
        Color::Rgb(red, green, blue) => vt100::Color::Rgb(red, green, blue),
        Color::Cyan => vt100::Color::Idx(6),
        _ => vt100::Color::Default,
    }
}

fn check_screen(emulator: &vt100::Parser, wanted: &Buffer, tolerance: u8) -> Result<(), TestCaseError> {
    for at in wanted.area.positions() {
        let is_covered = at.x > 0 && WIDE_CHARACTERS.contains(&wanted[(at.x - 1, at.y)].symbol());
        if !is_covered {
            check_cell(at, emulator.screen().cell(at.y, at.x).unwrap(), &wanted[at], tolerance)?;
        }
    }
    Ok(())
}

/// Checks that a cell of a picture is within the tolerance, and that text is exact.
fn check_cell(at: Position, shown: &vt100::Cell, wanted: &Cell, tolerance: u8) -> Result<(), TestCaseError> {
    let fg = as_emulated(wanted.fg);
    let bg = as_emulated(wanted.bg);
    if wanted.modifier.is_empty()
        && let Some(expected) = quadrant_colours(wanted.symbol(), fg, bg)
    {
        let got = quadrant_colours(shown.contents(), shown.fgcolor(), shown.bgcolor()).unwrap();
        let is_near = (0..4).all(|quadrant| got[quadrant].is_near(expected[quadrant], tolerance));
        prop_assert!(is_near, "{at}: {got:?} for {expected:?} within {tolerance}");
        prop_assert!(!shown.inverse(), "{at}");
    } else {
        prop_assert_eq!(shown.contents(), wanted.symbol(), "{}", at);
        prop_assert_eq!([shown.fgcolor(), shown.bgcolor()], [fg, bg], "{}", at);
        prop_assert_eq!(shown.bold(), wanted.modifier.contains(Modifier::BOLD), "{}", at);
        prop_assert_eq!(shown.inverse(), wanted.modifier.contains(Modifier::REVERSED), "{}", at);
    }
    Ok(())
}

fn draw(terminal: &mut Terminal<BackBuffer>, buffer: &Buffer) {
    terminal.draw(|frame| *frame.buffer_mut() = buffer.clone()).unwrap();
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn the_screen_stays_within_the_tolerance_and_ends_exact(frames in vec((frames(), 1000..20_000_usize), 1..=9)) {
        let mut terminal = Terminal::new(BackBuffer::new(SIZE)).unwrap();
        let mut emulator = vt100::Parser::new(SIZE.height.try_into().unwrap(), SIZE.width.try_into().unwrap(), 0);
        let mut wanted = Buffer::default();
        for (frame, budget) in frames {
            wanted = frame;
            draw(&mut terminal, &wanted);
            let bytes = terminal.backend_mut().frame(budget);
            let tolerance = terminal.backend().tolerance();
            prop_assert!(bytes.len() < budget + 100 || Some(&tolerance) == TOLERANCES.last());
            emulator.process(&bytes);
            check_screen(&emulator, &wanted, tolerance)?;
        }

        while !terminal.backend().is_exact() {
            emulator.process(&terminal.backend_mut().refinement(700));
        }
        check_screen(&emulator, &wanted, 0)?;

        draw(&mut terminal, &wanted);
        prop_assert_eq!(terminal.backend_mut().frame(1000), b"");
    }
}

#[test]
fn a_control_character_in_a_cell_never_reaches_the_wire() {
    let mut terminal = Terminal::new(BackBuffer::new(SIZE)).unwrap();
    terminal.draw(|frame| _ = frame.buffer_mut()[(0, 0)].set_symbol("a\u{9b}")).unwrap();
    assert_eq!(terminal.backend_mut().frame(100), b"\x1b[0m\x1b[2J\x1b[1;1H?");
}

/// Returns the bytes that change the first row from one text to another.
fn change(from: &str, to: &str) -> String {
    let mut terminal = Terminal::new(BackBuffer::new(SIZE)).unwrap();
    let mut bytes = Vec::new();
    for text in [from, to] {
        terminal.draw(|frame| frame.buffer_mut().set_string(0, 0, text, Style::new().red())).unwrap();
        bytes = terminal.backend_mut().frame(usize::MAX);
        assert!(terminal.backend().is_exact());
    }
    String::from_utf8(bytes).unwrap()
}

#[test]
fn a_long_grapheme_is_sent_whole() {
    let family = "👩\u{200d}👩\u{200d}👧\u{200d}👦";
    let scotland = "🏴\u{e0067}\u{e0062}\u{e0073}\u{e0063}\u{e0074}\u{e007f}";
    for grapheme in [family, scotland, "स्त्री", &format!("a{}", "\u{301}".repeat(20))] {
        assert!(change("", grapheme).contains(grapheme), "{grapheme}");
    }
    // A terminal that draws the family as four people covers eight columns, so those are drawn again.
    assert!(change("..abcdefgh", &format!("{family}abcdefgh")).ends_with("\x1b[1;3Habcdef"));
}

#[test]
fn the_cell_after_a_glyph_that_has_gone_is_drawn_again() {
    for glyph in ["▀", "▄", "█", "─"] {
        assert!(change(&format!("{glyph}xy"), "axy").ends_with("Hax"), "{glyph}");
    }
    assert!(change("bxy", "axy").ends_with("Ha"));
    assert!(change("▀xy", "█xy").ends_with("H█"));
}

#[test]
fn a_pictures_eighths_are_quadrants_until_the_link_has_room_for_them() {
    let mut terminal = Terminal::new(BackBuffer::new(SIZE)).unwrap();
    let Ok(_) = terminal.draw(|frame| {
        for cell in frame.area().positions() {
            let colour = Color::Rgb(cell.x as u8 * 6, cell.y as u8 * 20, 0);
            frame.buffer_mut()[cell].set_char('▃').set_fg(colour).set_bg(Color::Rgb(0, 0, 200));
        }
        frame.buffer_mut()[(0, 0)].set_fg(Color::DarkGray).set_bg(Color::Reset);
    });
    let eighths = |bytes: Vec<u8>| String::from_utf8(bytes).unwrap().matches('▃').count();
    let screen = terminal.backend_mut();
    assert_eq!(eighths(screen.frame(3000)), 1, "a histogram's bar is text");
    assert_eq!(eighths(screen.refinement(usize::MAX)), usize::from(SIZE.width * SIZE.height) - 1);
    assert!(screen.is_exact());
}
