//! Tests the survey against the replies that terminals give.

use std::time::Instant;

use glam::dvec2;
use ratatui::layout::Size;

use crate::cells::ColorDepth;
use crate::geometry::PixelRect;
use crate::shade::Image;
use crate::terminal::graphics::Protocol::{self, Iterm, Kitty, Sixel};
use crate::terminal::graphics::{Graphics, Survey, TmuxPixels, WantedPixels};
use crate::terminal::input::{Decoder, Reply, TerminalEvent};
use crate::terminal::window::Window;

const CELLS: Size = Size::new(80, 24);
const KITTY_OK: &str = "\x1b_Gi=31;OK\x1b\\";

/// Runs a survey, and returns all that it asked and what it found. `details` are the replies to the second round of
/// questions.
fn survey(mut survey: Survey, attributes: &str, details: &str, pixels: (i32, i32)) -> (String, Option<Graphics>) {
    let attributes = format!("\x1b[?{attributes}c");
    let mut asked = survey.first_questions();
    for replies in [attributes.clone(), format!("{details}{attributes}")] {
        if !asked.ends_with("\x1b[c") {
            break;
        }
        asked.push(' ');
        for event in Decoder::default().feed(replies.as_bytes(), Instant::now()) {
            let TerminalEvent::Reply(reply) = event else { panic!("a reply was taken for {event:?}") };
            asked += &survey.hear(reply, CELLS);
        }
    }
    let pixels = Some(PixelRect::sized(pixels.0, pixels.1)).filter(|pixels| !pixels.is_empty());
    (asked, survey.graphics(Window { size: CELLS, pixels }))
}

fn unprompted(attributes: &str, details: &str, pixels: (i32, i32)) -> (String, Option<(Protocol, i32, i32)>) {
    let (asked, found) = survey(Survey::new(WantedPixels::IfAffirmed, None), attributes, details, pixels);
    (asked, found.map(|found| (found.protocol, found.cell.width(), found.cell.height())))
}

#[test]
fn the_protocol_and_the_cell_come_from_the_replies() {
    let konsole = format!("\x1bP>|Konsole 22.12.3\x1b\\{KITTY_OK}\x1b[6;18;8t\x1b[?1;0;256S\x1b[?2;0;16384;16384S");
    let kitty = format!("\x1bP>|kitty(0.26.5)\x1b\\{KITTY_OK}\x1b[?1016;2$y\x1b[6;20;9t\x1b[4;480;720t");
    for (name, attributes, details, pixels, expected) in [
        ("xterm", "64;1;2;6;9", "\x1bP>|XTerm(379)\x1b\\", (644, 412), None),
        ("xterm as a VT340", "63;1;2;4", "\x1b[?1;0;1024S\x1b[?2;0;640;408S", (644, 412), Some((Sixel, 8, 17))),
        ("with a wide border", "63;1;2;4", "\x1b[?2;0;640;408S", (680, 448), Some((Sixel, 8, 17))),
        ("beyond its limit", "63;1;2;4", "\x1b[?2;0;400;240S", (644, 412), Some((Sixel, 8, 17))),
        ("with four colours", "62;1;4", "\x1b[?1;0;4S", (644, 412), None),
        ("of unknown size", "62;4", "", (0, 0), None),
        ("of a mad size", "62;4", "\x1b[6;0;60000t", (0, 0), None),
        ("mlterm", "63;1;2;3;4", "\x1b[6;22;10t\x1b[?1;0;1024S\x1b[?1;3;0S", (800, 528), Some((Sixel, 10, 22))),
        ("konsole", "62;1;4", &konsole, (642, 432), Some((Kitty, 8, 18))),
        ("kitty", "62;", &kitty, (720, 480), Some((Kitty, 9, 20))),
        ("one that refuses", "62;", "\x1b_Gi=31;ENOTSUP:no\x1b\\", (720, 480), None),
        ("WezTerm", "65;4", "\x1bP>|WezTerm 20240203\x1b\\", (1120, 816), Some((Iterm, 14, 34))),
        ("zellij", "62;4", "\x1bP>|Zellij(4100)\x1b\\\x1b[6;20;9t", (720, 480), None),
        ("VTE", "65;1;9", "\x1b[4;408;640t", (0, 0), None),
    ] {
        assert_eq!(unprompted(attributes, details, pixels).1, expected, "{name}");
    }
}

#[test]
fn a_question_goes_only_where_it_is_safe() {
    // These are the answers of st, urxvt, and a tmux on the other side of ssh.
    for attributes in ["6", "1;2", "1;2;4"] {
        assert_eq!(unprompted(attributes, "", (640, 384)), ("\x1b[c ".to_owned(), None));
    }
    assert!(!unprompted("65;1;9", "", (640, 384)).0.contains('S'));
    assert!(!unprompted("61;4;6", "", (640, 384)).0.contains("\x1b_"));
    assert_eq!(survey(Survey::new(WantedPixels::Never, None), "62;4", "", (640, 384)), (String::new(), None));
}

#[test]
fn tmux_is_asked_only_whether_it_was_built_with_sixels() {
    for (through, attributes, expected) in [
        (Some(Sixel), "1;2;4", Some(Sixel)),
        (Some(Sixel), "1;2", None),
        (Some(Kitty), "1;2", Some(Kitty)),
        (None, "1;2;4", None),
    ] {
        let in_tmux = Survey::new(WantedPixels::IfAffirmed, Some(TmuxPixels { protocol: through }));
        let (asked, found) = survey(in_tmux, attributes, "", (640, 384));
        assert!(asked.len() <= "\x1b[c ".len());
        assert_eq!(found.map(|found| found.protocol), expected);
    }
}

#[test]
fn a_protocol_that_is_named_needs_no_reply() {
    let found = Survey::new(WantedPixels::By(Sixel), None).graphics(Window::of_cells(CELLS)).unwrap();
    assert_eq!((found.protocol, found.has_pixel_mouse), (Sixel, false));

    let konsole = format!("\x1bP>|Konsole 22.12.3\x1b\\{KITTY_OK}");
    let (_, found) = survey(Survey::new(WantedPixels::By(Sixel), None), "62;1;4", &konsole, (640, 432));
    assert_eq!(found.unwrap().protocol, Kitty, "its sixels cannot be erased");
}

#[test]
fn iterm2_gets_images_that_raise_no_dialog_in_the_cells_of_its_window() {
    for (version, affirmation, pixels, expected) in [
        ("3.7.7", KITTY_OK, (1120, 816), Some((Kitty, 14, 34))),
        ("3.6.6", KITTY_OK, (1120, 816), Some((Kitty, 14, 34))),
        ("3.6.10beta1", KITTY_OK, (1120, 816), Some((Kitty, 14, 34))),
        ("3.7.7", KITTY_OK, (0, 0), Some((Kitty, 7, 17))),
        ("3.7.7", "", (1120, 816), Some((Sixel, 14, 34))),
        ("3.6.5", KITTY_OK, (1120, 816), Some((Sixel, 14, 34))),
        ("3.5.20250101-nightly", KITTY_OK, (1120, 816), Some((Sixel, 14, 34))),
        ("3.4.23", "", (0, 0), None),
    ] {
        let details = format!("\x1bP>|iTerm2 {version}\x1b\\{affirmation}\x1b[6;17;7t\x1b[4;408;560t");
        assert_eq!(unprompted("64;1;2;4", &details, pixels).1, expected, "{version}");
    }
}

#[test]
fn terminal_app_is_known_by_its_type_whether_or_not_pixels_are_wanted() {
    for (is_in_doubt, replies, expected) in [
        (true, ["\x1b[?1;2c", "\x1b[>1;95;0c"], Some(ColorDepth::Ansi256)),
        (false, ["\x1b[?1;2c", "\x1b[>1;95;0c"], None),
        (true, ["\x1b[?1;2c", "\x1b[>0;276;0c"], None),
        (true, ["\x1b[?1;2c", "\x1b[>0;95;0c"], None),
    ] {
        for wanted in [WantedPixels::IfAffirmed, WantedPixels::Never] {
            let mut survey = Survey::new(wanted, None).doubting_colours(is_in_doubt);
            assert_eq!(survey.first_questions().contains("\x1b[>c"), is_in_doubt);
            for reply in replies {
                assert_eq!(survey.hear(Reply::parse(reply.as_bytes()).unwrap(), CELLS), "");
            }
            assert_eq!(survey.fewer_colours(), expected, "{replies:?}");
        }
    }
}

#[test]
fn xterm_js_keeps_the_fraction_of_its_cells_and_gets_sixels_of_that_size() {
    let found = |name: &str| {
        let details = format!("{name}\x1b[6;17;8t\x1b[4;396;600t\x1b[?2;0;600;396S");
        survey(Survey::new(WantedPixels::IfAffirmed, None), "62;4;9;22", &details, (0, 0)).1.unwrap()
    };
    for name in ["", "\x1bP>|xterm.js(6.0.0)\x1b\\"] {
        let graphics = found(name);
        assert_eq!((graphics.cell, graphics.exact_cell), (PixelRect::sized(8, 17), dvec2(7.5, 16.5)));
        assert_eq!(graphics.largest_image(), CELLS);
        let image = Image::from_fn(PixelRect::sized(80, 34), |_| [255; 4]);
        let sixel = String::from_utf8(graphics.print(&image, Some(Size::new(10, 2)), None)).unwrap();
        assert!(sixel.contains("\"1;1;75;33"), "{sixel:?}");
    }
    assert_eq!(found("\x1bP>|mlterm(3.9.3)\x1b\\").exact_cell, dvec2(8.0, 17.0));
}
