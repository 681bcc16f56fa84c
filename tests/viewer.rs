//! The real binary on a pseudo-terminal: every way in and out.
#![cfg(unix)]

mod support;

use std::process::Command;

use support::Pty;

/// Runs the viewer, then reports its exit status and whether the line discipline is as it was.
fn viewer(arguments: &str) -> Pty {
    Pty::run(&format!(
        "before=$(stty -g); {arguments}; status=$?; [ $before = $(stty -g) ] && echo cooked; echo exit $status; cat"
    ))
}

fn signal(name: &str, process: &str) -> bool {
    Command::new("sh").args(["-c", &format!("kill -{name} {process} 2>/dev/null")]).status().unwrap().success()
}

/// The viewer, and its process id.
fn with_pid() -> (Pty, String) {
    let mut pty = viewer("sh -c 'echo pid $$ .; exec $HITHER builtin:cycle'");
    pty.sees("3 triangles");
    let pid = String::from_utf8_lossy(&pty.stream).split(' ').nth(1).unwrap().to_owned();
    (pty, pid)
}

#[test]
fn it_turns_picks_and_quits_with_or_without_answers() {
    for answers in [true, false] {
        let mut pty = viewer("$HITHER models/poster.obj");
        pty.answers = answers;
        pty.turn_click_and_quit();
        pty.sees("cooked");
        let count = |sequence: &str| String::from_utf8_lossy(&pty.stream).matches(sequence).count();
        assert!((1..=count("\x1b[?2026l")).contains(&count("\x1b[?2026h")));
    }
}

#[test]
fn a_model_can_be_piped_in_while_the_keys_come_from_the_terminal() {
    viewer("cat models/poster.obj | $HITHER -").turn_click_and_quit();
}

#[test]
fn ctrl_c_and_sigterm_restore_the_terminal() {
    with_pid().0.press("\x03").sees("cooked\nexit 0").assert_restored();
    let (mut pty, pid) = with_pid();
    assert!(signal("TERM", &pid));
    pty.sees("cooked\nexit 143").assert_restored();
}

#[test]
fn a_hang_up_leaves_no_process() {
    let (mut pty, pid) = with_pid();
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

#[test]
fn a_storm_of_resizes_ends_in_a_whole_screen() {
    let mut pty = viewer("$HITHER builtin:cycle");
    pty.sees("3 triangles");
    for (cols, rows) in (0..60).map(|step| (step * 7 % 130, step % 45)).chain([(100, 20)]) {
        pty.resize(cols, rows);
    }
    pty.until("the status in row 20", |pty| {
        pty.text().lines().nth(19).is_some_and(|row| row.contains("3 triangles")) && pty.text().contains("BSP")
    });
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
        assert_eq!(String::from_utf8_lossy(&pty.stream).contains("38;2;"), environment == "LC_ALL=C");
    }
}

#[test]
fn a_folder_is_stepped_through_watched_and_saved_from() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, faces: usize| {
        std::fs::write(folder.path().join(name), format!("v 0 0 0\nv 1 0 0\nv 0 1 0\n{}", "f 1 2 3\n".repeat(faces)))
            .unwrap()
    };
    [("part10.obj", 3), ("part2.obj", 2), ("part10-1.png", 0)].into_iter().for_each(|(name, faces)| write(name, faces));
    let mut pty = viewer(&format!("cd '{}' && $HITHER --watch .", folder.path().display()));
    pty.sees("part2.obj 1/2").press("n").sees("3 triangles");
    write("part10.obj", 5);
    pty.sees("reloaded").press("+").sees("5 triangles").press("p").sees("saved part10-2.png");
    pty.press("pq").sees("saved part10-3.png\ncooked");
    assert!(std::fs::read(folder.path().join("part10-1.png")).unwrap().starts_with(b"v 0"));
    assert!(std::fs::read(folder.path().join("part10-2.png")).unwrap().starts_with(b"\x89PNG"));
}

#[test]
fn the_printed_command_line_brings_the_view_back() {
    let mut first = viewer("$HITHER models/poster.obj");
    first
        .sees("zbuffer")
        .press("Fo+am")
        .click_until("0, 0, 1")
        .press("/poster\r\x1b\x1b[Chy")
        .sees("This view")
        .press("q")
        .sees("exit 0");
    let command = first.text().lines().next().unwrap().replacen("hither", "$HITHER", 1);
    viewer(&command).sees(" bsp ").click_until("face   0, sky").press("y").sees(command.split(' ').nth(2).unwrap());
}
