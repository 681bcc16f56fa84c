//! Runs the viewer on a pseudo-terminal, and tests every way of starting, suspending and ending it.
#![cfg(unix)]

mod support;

use std::path::Path;
use std::process::Command;

use support::{Pty, is_running};

const BEGIN_SYNCHRONISED_UPDATE: &str = "\x1b[?2026h";
const END_SYNCHRONISED_UPDATE: &str = "\x1b[?2026l";

/// Runs the viewer, then reports its exit status and whether the line discipline is as it was.
fn viewer(command: &str) -> Pty {
    Pty::run(&format!(
        "before=$(stty -g); {command}; status=$?; [ $before = $(stty -g) ] && echo cooked; echo exit $status; cat"
    ))
}

/// Sends a signal, and returns whether the process still existed.
fn signal(name: &str, process: &str) -> bool {
    Command::new("sh").args(["-c", &format!("kill -{name} {process} 2>/dev/null")]).status().unwrap().success()
}

/// Starts a viewer that echoes its process id, and waits until it has drawn its model.
fn running_viewer() -> Pty {
    let mut pty = viewer("sh -c 'echo pid $$ .; exec $HITHER builtin:cycle'");
    pty.sees("3 triangles");
    pty
}

fn write_triangles(path: &Path, count: usize) {
    let faces = "f 1 2 3\n".repeat(count);
    std::fs::write(path, format!("v 0 0 0\nv 1 0 0\nv 0 1 0\n{faces}")).unwrap();
}

#[test]
fn the_viewer_turns_picks_and_quits_with_or_without_answers() {
    for answers in [true, false] {
        let mut pty = viewer("$HITHER models/poster.obj");
        pty.answers = answers;
        pty.turn_click_and_quit();
        pty.sees("cooked");
        let begun = pty.written().matches(BEGIN_SYNCHRONISED_UPDATE).count();
        let ended = pty.written().matches(END_SYNCHRONISED_UPDATE).count();
        assert!(begun > 0);
        assert!(ended >= begun);
    }
}

#[test]
fn a_model_can_be_piped_in_while_the_keys_come_from_the_terminal() {
    viewer("cat models/poster.obj | $HITHER -").turn_click_and_quit();
}

#[test]
fn ctrl_c_restores_the_terminal() {
    running_viewer().press("\x03").sees("cooked\nexit 0").assert_restored();
}

#[test]
fn sigterm_restores_the_terminal() {
    let mut pty = running_viewer();
    assert!(signal("TERM", &pty.echoed_pid()));
    pty.sees("cooked\nexit 143").assert_restored();
}

#[test]
fn a_hang_up_leaves_no_process() {
    let mut pty = running_viewer();
    let pid = pty.echoed_pid();
    assert!(signal("HUP", &pid));
    pty.sees("exit 129");
    assert!(!signal("0", &pid));
}

#[test]
fn ctrl_z_gives_the_shell_its_terminal_and_fg_takes_it_back() {
    let mut pty = Pty::run("set -m; $HITHER builtin:cycle; echo in the shell; read go; fg; echo exit $?; cat");
    pty.sees("3 triangles").press("\x1a").sees("in the shell").assert_restored();
    pty.press("\n").sees("3 triangles").press("?").sees("Keys").press("q").sees("exit 0").assert_restored();
}

/// Starts the viewer as a shell's job. Once the job has stopped, Enter makes the shell run `then`.
fn job(then: &str) -> Pty {
    let viewer = "sh -c 'echo pid $$ .; exec $HITHER builtin:cycle'";
    let mut pty = Pty::run(&format!("set -m; {viewer}; echo in the shell; read go; {then}; cat"));
    pty.sees("3 triangles");
    pty
}

#[test]
fn a_stop_from_outside_gives_the_terminal_back_too() {
    for name in ["TSTP", "TTIN", "TTOU"] {
        let mut pty = job("fg; echo exit $?");
        assert!(signal(name, &pty.echoed_pid()));
        pty.sees("in the shell").assert_restored();
        pty.press("\n").sees("3 triangles").press("q").sees("exit 0").assert_restored();
    }
}

#[test]
fn after_sigstop_the_screen_is_drawn_afresh() {
    let mut pty = job("fg; echo exit $?");
    assert!(signal("STOP", &pty.echoed_pid()));
    pty.sees("shell").press("\n").until("a new screen", |pty| !pty.text().contains("shell"));
    pty.sees("3 triangles").press("q").sees("exit 0").assert_restored();
}

#[test]
fn a_stopped_viewer_can_be_ended() {
    for (stop, end) in [("TSTP", "TERM"), ("TSTP", "HUP"), ("STOP", "TERM")] {
        let mut pty = job("true");
        let pid = pty.echoed_pid();
        assert!(signal(stop, &pid));
        pty.sees("shell");
        assert!(signal(end, &pid));
        assert!(signal("CONT", &pid));
        pty.until("the viewer to end", |pty| !is_running(&pid) && !pty.text().contains("triangles")).assert_restored();
    }
}

#[test]
fn in_the_background_the_viewer_stops_and_leaves_the_terminal_alone() {
    let wait_for_a_stop = "until jobs >$JOBS && grep -q Stopped $JOBS; do sleep 0.1; done; echo waiting; read go";
    let jobs = tempfile::NamedTempFile::new().unwrap();
    let start = format!("set -m; JOBS={}; $HITHER builtin:cycle", jobs.path().display());
    let mut pty = Pty::run(&format!("{start} & {wait_for_a_stop}; fg; bg; {wait_for_a_stop}; fg; echo exit $?; cat"));
    pty.sees("waiting");
    assert!(!pty.stream.contains(&0x1b));
    pty.press("\n").sees("3 triangles").press("\x1a");
    pty.until("a second stop", |pty| pty.text().matches("waiting").count() == 2).assert_restored();
    pty.press("\n").sees("3 triangles").press("q").sees("exit 0").assert_restored();
}

#[test]
fn without_a_shell_to_continue_it_ctrl_z_does_nothing() {
    running_viewer().press("\x1a?").sees("Keys");
}

#[test]
fn no_way_out_leaves_mouse_reports_for_the_shell() {
    for way in ["q", "\x1a", "TERM", "HUP", "TSTP"] {
        let mut pty = job("echo read $go .");
        pty.late_reports = "\x1b[<65;20;10M";
        if way.len() == 1 {
            pty.press(way);
        } else {
            assert!(signal(way, &pty.echoed_pid()));
        }
        pty.sees("in the shell").press("typed\n").sees("read typed .");
    }
}

#[test]
fn without_an_alternate_screen_the_shell_gets_a_clean_one() {
    let mut pty = running_viewer();
    pty.press("q").sees("exit 0");
    let mut one_screen = vt100::Parser::new(30.try_into().unwrap(), 100.try_into().unwrap(), 0);
    one_screen.process(pty.written().replace("\x1b[?1049h", "").replace("\x1b[?1049l", "").as_bytes());
    assert_eq!(one_screen.screen().contents().trim_end(), "cooked\nexit 0");
}

#[test]
fn pasted_text_is_not_run_with_or_without_brackets() {
    for paste in ["\x1b[200~q\x1b[201~", "quit the viewer"] {
        let mut pty = running_viewer();
        assert!(pty.written().contains("\x1b[?2004h"));
        pty.press(paste).sees("pasted text is ignored");
    }
}

#[test]
fn a_storm_of_resizes_ends_in_a_whole_screen() {
    let mut pty = viewer("$HITHER builtin:cycle");
    pty.sees("3 triangles");
    for step in 0..60 {
        pty.resize(step * 7 % 130, step % 45);
    }
    pty.resize(100, 20);
    pty.sees_in_row(20, "3 triangles").sees("BSP");
}

#[test]
fn a_bad_file_is_refused_before_the_screen_is_touched() {
    let mut pty = viewer("$HITHER gone.obj");
    pty.sees("hither: gone.obj: no such file").sees("exit 1");
    assert!(!pty.stream.contains(&0x1b));
}

#[test]
fn without_colour_or_utf_8_only_ascii_is_sent() {
    for environment in ["NO_COLOR=1", "LC_ALL=C"] {
        let mut pty = viewer(&format!("{environment} $HITHER builtin:snowmen"));
        pty.sees("####").press("?").sees("Keys");
        assert!(pty.stream.is_ascii(), "{environment}");
        assert_eq!(pty.written().contains("38;2;"), environment == "LC_ALL=C");
    }
}

#[test]
fn a_folder_is_stepped_through_watched_and_saved_from() {
    let folder = tempfile::tempdir().unwrap();
    let file = |name: &str| folder.path().join(name);
    write_triangles(&file("part2.obj"), 2);
    write_triangles(&file("part10.obj"), 3);
    std::fs::write(file("part10-1.png"), "taken").unwrap();

    let mut pty = viewer(&format!("cd '{}' && $HITHER --watch .", folder.path().display()));
    pty.sees("part2.obj 1/2").press("n").sees("3 triangles");

    write_triangles(&file("part10.obj"), 5);
    pty.sees("reloaded").press("+").sees("5 triangles");

    pty.press("p").sees("saved part10-2.png");
    pty.press("pq").sees("saved part10-3.png\ncooked");
    assert_eq!(std::fs::read(file("part10-1.png")).unwrap(), b"taken");
    assert!(std::fs::read(file("part10-2.png")).unwrap().starts_with(b"\x89PNG"));
}

#[test]
fn the_printed_command_line_brings_the_view_back() {
    let mut first = viewer("$HITHER models/poster.obj");
    // Change the camera and the method, hide the poster, and ask for the command line.
    first.sees("zbuffer").press("Fo+am").click_until("0, 0, 1");
    first.press("/poster\r\x1b\x1b[Chy").sees("This view");
    first.press("q").sees("exit 0");
    let command = first.text().lines().next().unwrap().replacen("hither", "$HITHER", 1);
    let eye_flag = command.split(' ').nth(2).unwrap();

    let mut second = viewer(&command);
    second.sees(" bsp ").click_until("face   0, sky");
    second.press("y").sees(eye_flag);
}

#[test]
fn where_block_glyphs_are_two_columns_wide_none_is_used() {
    let mut pty = viewer("$HITHER builtin:snowmen");
    pty.answer = "\x1b[1;3R";
    pty.sees("BSP -").press("?").sees("Keys -");
    assert!(pty.text().is_ascii(), "{}", pty.text());
}
