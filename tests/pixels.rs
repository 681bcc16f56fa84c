//! Tests the image protocols (kitty, iTerm2 and sixel), on an emulated terminal and in a pipe.
#![cfg(unix)]

#[path = "../src/terminal/tests/emulator.rs"]
#[allow(dead_code, reason = "the crate's own tests use the rest")]
mod emulator;
#[allow(dead_code, reason = "the other tests use the rest")]
mod support;

use std::collections::BTreeSet;
use std::process::Command;

use emulator::Emulator;
use image::RgbaImage;
use support::{HITHER, Pty};

const CELL_SIZE: (&str, &str) = ("\x1b[16t", "\x1b[6;16;8t");
const SIXEL: &[(&str, &str)] = &[CELL_SIZE, ("\x1b[c", "\x1b[?62;4c")];
const KITTY: &[(&str, &str)] = &[("a=q", "\x1b_Gi=31;OK\x1b\\"), CELL_SIZE, ("\x1b[c", "\x1b[?62;c")];
const ITERM: &[(&str, &str)] = &[("\x1b[>0q", "\x1bP>|WezTerm 20240203\x1b\\"), CELL_SIZE, ("\x1b[c", "\x1b[?65;4c")];
const VIEW: &str = "builtin:snowmen --eye=0,3,9 --target=0,1,0";

/// Renders the same view to a PNG file, for comparison.
fn truth(width: u32, height: u32) -> RgbaImage {
    let size = format!("--size={width}x{height}");
    let png =
        Command::new(HITHER).arg("render").args(VIEW.split(' ')).args([&size, "-o", "-"]).output().unwrap().stdout;
    image::load_from_memory(&png).unwrap().into_rgba8()
}

fn pixels_after(bytes: &[u8]) -> RgbaImage {
    let mut emulator = Emulator::new(100, 30);
    emulator.process(bytes);
    emulator.pixels()
}

/// Sixels have few colours, and no partly transparent pixels. The kitty and iTerm2 protocols must be exact.
fn shows(pixels: &RgbaImage, truth: &RgbaImage, protocol: &str) -> bool {
    truth.enumerate_pixels().all(|(x, y, wanted)| {
        let shown = pixels.get_pixel(x, y);
        match wanted[3] {
            0 => shown[3] == 0,
            _ if protocol != "sixel" => shown == wanted,
            255 => shown.0.into_iter().zip(wanted.0).all(|(shown, wanted)| shown.abs_diff(wanted) <= 40),
            _ => true,
        }
    })
}

fn is_empty(pixels: &RgbaImage) -> bool {
    pixels.pixels().all(|pixel| pixel[3] == 0)
}

#[test]
fn the_viewer_comes_to_rest_on_the_true_picture_and_leaves_nothing_behind() {
    let truth = truth(800, 464);
    assert!(!is_empty(&truth));
    for (protocol, replies, mark) in
        [("sixel", SIXEL, "\x1bP9;1q"), ("kitty", KITTY, "\x1b_Ga=T"), ("iterm", ITERM, "\x1b]1337;File")]
    {
        let mut pty = Pty::run(&format!("$HITHER {VIEW} --panels=none; echo exit $?; cat"));
        pty.replies = replies;
        let mut emulator = Emulator::new(100, 30);
        let mut seen = 0;
        let mut pixels_of = |pty: &Pty| {
            emulator.process(&pty.stream[std::mem::replace(&mut seen, pty.stream.len())..]);
            emulator.pixels()
        };
        pty.until(protocol, |pty| shows(&pixels_of(pty), &truth, protocol));
        assert!(pty.written().contains(mark));

        pty.press("?").sees("Keys").until("the help to cover it", |pty| !shows(&pixels_of(pty), &truth, protocol));
        pty.press("?").until("the picture again", |pty| shows(&pixels_of(pty), &truth, protocol));
        pty.press("q").sees("exit 0").assert_restored();
        assert!(is_empty(&pixels_of(&pty)), "{protocol}");
    }
}

#[test]
fn half_blocks_by_choice_ask_nothing() {
    let mut pty = Pty::run(&format!("HITHER_OPTS='--glyphs half' $HITHER {VIEW}; echo exit $?; cat"));
    pty.replies = KITTY;
    pty.sees("triangles").press("q").sees("exit 0");
    assert!(!pty.written().contains("\x1b[c") && !pty.written().contains("\x1b_"));
}

#[test]
fn the_mouse_reports_pixels_only_while_the_viewer_runs() {
    let mut pty = Pty::run(&format!("$HITHER {VIEW}; echo exit $?; cat"));
    pty.replies = &[("\x1b[?1016$p", "\x1b[?1016;2$y"), CELL_SIZE, ("\x1b[c", "\x1b[?62;4c")];
    pty.until("a sixel", |pty| pty.written().contains("\x1b[?1016h") && pty.written().contains("\x1bP9;1q"));
    pty.press("\x1b[<0;256;250M\x1b[<0;256;250m").sees("normal").press("q").sees("exit 0").assert_restored();
    assert!(pty.written().rfind("\x1b[?1016l") > pty.written().rfind("\x1b[?1016h"));
}

#[test]
fn render_asks_a_terminal_and_prints_half_blocks_unless_it_has_pixels() {
    let script = format!("$HITHER render {VIEW} --cells 40x10; echo exit $?; stty -a; echo done; cat");
    let mut pty = Pty::run(&script);
    pty.replies = KITTY;
    pty.sees("done");
    assert!(shows(&pixels_after(&pty.stream), &truth(320, 160), "kitty"));
    assert!(pty.written().contains(" icanon") && pty.written().contains(" echo ") && !pty.text().contains("62;"));

    let mut pty = Pty::run(&script);
    assert!(pty.sees("done").written().contains('▀'));
}

#[test]
fn renders_take_turns_to_ask_and_one_that_is_killed_meanwhile_restores_the_modes() {
    let render = format!("$HITHER render {VIEW} --cells 10x2");
    let mut pty = Pty::run(&format!("{render} & {render} & {render} & wait; echo done; cat"));
    pty.replies = KITTY;
    assert_eq!(pty.sees("done").written().matches("a=T").count(), 3);

    let mut pty = Pty::run(&format!("sh -c 'echo pid $$ .; exec {render}'; stty -a; echo done; cat"));
    pty.answers = false;
    pty.until("a question", |pty| pty.written().contains("\x1b[c"));
    Command::new("kill").arg(pty.echoed_pid()).status().unwrap();
    assert!(pty.sees("done").written().contains(" icanon") && pty.written().contains(" echo "));
}

#[test]
fn a_protocol_that_is_named_goes_into_a_pipe_and_auto_does_not() {
    let printed = |glyphs: &str| {
        // The command gets a terminal of its own, which does not report the size of a cell.
        let mut pty = Pty::run(&format!("$HITHER render {VIEW} --cells=40x10 {glyphs} | cat; echo done; cat"));
        pty.sees("done").stream.clone()
    };
    let truth = truth(320, 160);
    for protocol in ["kitty", "sixel", "iterm"] {
        assert!(shows(&pixels_after(&printed(&format!("--glyphs={protocol}"))), &truth, protocol), "{protocol}");
    }
    assert_eq!(printed("--glyphs=auto"), printed("--glyphs=half"));
}

/// Returns the image id of each kitty graphics command that begins with these keys.
fn image_ids(pty: &Pty, keys: &str) -> BTreeSet<String> {
    let id_in = |command: &str| Some(command.split_once(",i=")?.1.split_once(',')?.0.to_owned());
    pty.written().split("\x1b_G").filter(|command| command.starts_with(keys)).filter_map(id_in).collect()
}

#[test]
fn each_printed_picture_has_a_number_of_its_own() {
    let render = format!("$HITHER render {VIEW} --cells 10x2");
    let mut pty = Pty::run(&format!("{render}; {render}; echo done; cat"));
    pty.replies = KITTY;
    assert_eq!(image_ids(pty.sees("done"), "a=T").len(), 2);
}

#[test]
fn through_tmux_each_image_is_deleted_by_its_number_on_every_way_out() {
    for way in ["q", "TERM", "HUP", "XCPU"] {
        let viewer = format!("TERM=tmux-256color COLORTERM=truecolor exec $HITHER {VIEW} --glyphs=kitty");
        let mut pty = Pty::run(&format!("sh -c 'echo pid $$ .; {viewer}'; echo exit $?; cat"));
        for keys in ["", "\x1b[C", "\x0c"] {
            let sent = pty.written().matches("a=T").count();
            pty.press(keys).until("more images", |pty| pty.written().matches("a=T").count() > sent);
        }
        if way == "q" {
            pty.press(way);
        } else {
            Command::new("kill").args([format!("-{way}"), pty.echoed_pid()]).status().unwrap();
        }
        pty.sees("exit").assert_restored();
        assert_eq!(image_ids(&pty, "a=d,d=I"), image_ids(&pty, "a=T"), "{way}");
        assert_eq!(pty.written().matches("a=d").count(), pty.written().matches("a=d,d=I").count());
    }
}

#[test]
fn terminal_app_gets_256_colours_unless_the_user_knows_better() {
    for (command, has_true_colour) in [
        ("$HITHER", false),
        ("$HITHER render", false),
        ("$HITHER render --glyphs=quadrant", false),
        ("$HITHER --color=truecolor", true),
        ("COLORTERM=truecolor $HITHER render", true),
    ] {
        let mut pty = Pty::run(&format!("{command} {VIEW}; cat"));
        pty.replies = &[("\x1b[c", "\x1b[?1;2c"), ("\x1b[>c", "\x1b[>1;95;0c")];
        let colour = if has_true_colour { "38;2;" } else { "38;5;" };
        pty.until(command, |pty| pty.written().matches(colour).count() > 50);
        assert!(!pty.written().contains("$p"));
    }
}
