//! Runs the commands as a script would.

mod pick;
mod render;
mod reports;
mod usage;

use std::io::Cursor;
use std::path::Path;
use std::process::{Command, Output, Stdio};

use image::AnimationDecoder;
use image::codecs::gif::GifDecoder;
use serde_json::{Value, json};

const HITHER: &str = env!("CARGO_BIN_EXE_hither");
const REPOSITORY: &str = env!("CARGO_MANIFEST_DIR");
/// These flags look along −Z, and the middle pixel of the view is 16,10.
const AHEAD: &str = "--eye 0,0,5 --target 0,0,0 --size 33x21";

/// Runs the binary in `folder`, with no terminal.
fn run_in(folder: &Path, arguments: &str) -> Output {
    command_in(folder, arguments).output().unwrap()
}

fn command_in(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(HITHER);
    command.args(arguments.split(' ')).current_dir(folder).stdin(Stdio::null());
    command.env_clear().env("COLUMNS", "40").env("LINES", "12");
    command
}

/// Returns the output of a command that must succeed.
#[track_caller]
fn stdout_in(folder: &Path, arguments: &str) -> Vec<u8> {
    let output = run_in(folder, arguments);
    assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

#[track_caller]
fn text(arguments: &str) -> String {
    String::from_utf8(stdout_in(Path::new(REPOSITORY), arguments)).unwrap()
}

#[track_caller]
fn query(arguments: &str) -> Value {
    serde_json::from_str(&text(&format!("{arguments} --json"))).unwrap()
}

/// Returns the error message of a command that must fail with this status and print nothing else.
#[track_caller]
fn complaint(arguments: &str, status: i32) -> String {
    let output = run_in(Path::new(REPOSITORY), arguments);
    let complaint = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(status), "{arguments}: {complaint}");
    assert!(output.stdout.is_empty(), "{arguments}");
    complaint
}

#[track_caller]
fn assert_near(actual: &Value, expected: f64) {
    assert!((actual.as_f64().unwrap() - expected).abs() < 1e-5, "{actual} is not near {expected}");
}
