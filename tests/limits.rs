//! Runs the binary under the `ulimit` limits of a shared machine.
#![cfg(target_os = "linux")]

#[allow(dead_code, reason = "the other tests use the rest")]
mod support;

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::Path;
use std::process::Command;

use support::{HITHER, Pty};

/// This command draws a picture of 64 million pixels.
const TOO_LARGE: &str = "render builtin:snowmen --size=8000x8000 -o a.png";

/// Returns a command line that runs the binary under `limits`. It needs bash, whose `ulimit` has `-u` and counts `-f`
/// in kilobytes.
fn under(limits: &str, arguments: &str) -> String {
    format!("bash -c 'ulimit {limits} && exec $HITHER {arguments}'")
}

/// Returns the script's exit status and what it wrote to stderr.
fn run_in(folder: &Path, script: &str) -> (Option<i32>, String) {
    let output = Command::new("sh").args(["-c", script]).env("HITHER", HITHER).current_dir(folder).output().unwrap();
    (output.status.code(), String::from_utf8(output.stderr).unwrap())
}

#[track_caller]
fn assert_refused(limits: &str, arguments: &str, line: &str) {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(run_in(folder.path(), &under(limits, arguments)), (Some(1), format!("hither: {line}\n")));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}

/// Runs the viewer, then reports its exit status and whether the line discipline is as it was.
fn viewer(command: &str) -> Pty {
    Pty::run(&format!(
        "before=$(stty -g); {command}; status=$?; [ $before = $(stty -g) ] && echo cooked; echo exit $status; cat"
    ))
}

#[test]
fn the_viewer_works_in_a_small_address_space_however_many_threads_are_asked_for() {
    for limits in ["-v 200000", "-d 100000"] {
        viewer(&under(limits, "models/poster.obj --threads=64")).turn_click_and_quit();
    }
}

#[test]
fn a_command_that_runs_out_of_memory_names_the_limit() {
    assert_refused("-v 200000", TOO_LARGE, "out of memory: the limit (ulimit -v) is 204 MB");
    assert_refused("-v 200000 && export RUST_BACKTRACE=1", TOO_LARGE, "out of memory: the limit (ulimit -v) is 204 MB");
    assert_refused("-v 200000 && unset RUST_BACKTRACE", "info gone.obj", "gone.obj: no such file or directory");
    assert_refused("-d 100000", TOO_LARGE, "out of memory: the limit (ulimit -d) is 102 MB");
}

#[test]
fn a_texture_that_does_not_fit_is_no_panic() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("t.bmp");
    // The texture takes 48 MB to read, as much again to decode, and 64 MB more with its alpha.
    image::RgbImage::new(4096, 4096).save(&path).unwrap();
    let arguments = format!("render builtin:cycle --threads=1 --texture {} -o a.png", path.display());
    assert_refused("-d 140000", &arguments, "out of memory: the limit (ulimit -d) is 143 MB");
}

#[test]
fn a_viewer_that_runs_out_of_memory_restores_the_terminal() {
    let folder = tempfile::tempdir().unwrap();
    fs::copy("models/poster.obj", folder.path().join("a.obj")).unwrap();
    fs::write(folder.path().join("b.obj"), "v 0 0 0\n").unwrap();
    fs::File::options().write(true).open(folder.path().join("b.obj")).unwrap().set_len(300_000_000).unwrap();

    let mut pty = viewer(&under("-v 200000", &folder.path().display().to_string()));
    pty.sees("a.obj 1/2").press("n").sees("cooked\nexit 1").assert_restored();
    assert!(pty.text().starts_with("hither: out of memory"), "{}", pty.text());
}

#[test]
fn a_command_that_runs_out_of_cpu_time_says_so_before_it_would_be_killed() {
    for limits in ["-S -t 1", "-t 1"] {
        let endless = "bench builtin:snowmen --frames=10000 --size=2000x2000 -o a.png";
        assert_refused(limits, endless, "out of CPU time: the limit (ulimit -t) is reached");
    }
}

#[test]
fn a_viewer_that_runs_out_of_cpu_time_restores_the_terminal() {
    let mut pty = viewer("sh -c 'echo pid $$ .; exec $HITHER builtin:cycle'");
    pty.sees("3 triangles");
    Command::new("kill").args(["-XCPU", &pty.echoed_pid()]).status().unwrap();
    pty.sees("(ulimit -t) is reached\ncooked\nexit 1").assert_restored();
}

#[test]
fn past_the_limit_on_file_size_no_output_is_left() {
    for (outputs, culprit) in [
        ("-o a.png", "a.png"),
        ("-o a.gif --frames=3", "a.gif"),
        ("--faces a.npy", "a.npy"),
        ("--size=40x40 -o small.png --depth a.npy", "a.npy"),
    ] {
        assert_refused("-f 4", &format!("render builtin:snowmen {outputs}"), &format!("{culprit}: file too large"));
    }

    let folder = tempfile::tempdir().unwrap();
    let ending = run_in(folder.path(), &under("-f 4", "render builtin:snowmen -o - >a.png"));
    assert_eq!(ending, (Some(1), "hither: stdout: file too large\n".to_owned()));
    assert_eq!(fs::read(folder.path().join("a.png")).unwrap(), []);
}

#[test]
fn the_viewer_goes_on_when_a_picture_is_too_large_to_save() {
    let folder = tempfile::tempdir().unwrap();
    let mut pty = viewer(&format!("cd {}; {}", folder.path().display(), under("-f 4", "builtin:snowmen")));
    pty.sees("triangles").press("p").sees("file too large").press("q").sees("cooked\nexit 0");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}

/// `ulimit -u` counts all of a user's threads and does not bind root, so root runs this test as a user who has none.
/// Any other user can only be sure of what a limit of one does.
#[test]
fn with_few_threads_the_commands_work_and_the_viewer_needs_eight() {
    let folder = tempfile::tempdir().unwrap();
    fs::set_permissions(folder.path(), fs::Permissions::from_mode(0o755)).unwrap();
    let program = folder.path().join("hither");
    assert!(Command::new("cp").arg(HITHER).arg(&program).status().unwrap().success());
    let is_root = fs::metadata(&program).unwrap().uid() == 0;
    let with_threads = |count: u32, arguments: &str| {
        let user = 3_000_000 + std::process::id() % 10_000 * 100 + count;
        let as_user = if is_root { format!("setpriv --reuid={user}") } else { String::new() };
        format!("HITHER={} {as_user} {}", program.display(), under(&format!("-u {count}"), arguments))
    };

    for command in ["info", "render", "bench --frames=2", "bsp", "compare"] {
        let ending = run_in(folder.path(), &with_threads(1, &format!("{command} builtin:cycle")));
        assert_eq!(ending, (Some(0), String::new()), "{command}");
    }
    viewer(&with_threads(1, "builtin:cycle")).sees("(ulimit -u) is reached\ncooked\nexit 1");
    if is_root {
        for count in [8, 12] {
            viewer(&with_threads(count, "builtin:poster")).turn_click_and_quit();
        }
    }
}
