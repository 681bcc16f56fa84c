//! Where the commands' results go: stdout, stderr and files.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use super::error::CommandError;
use crate::api::Model;
use crate::load::describe_io_error;
use crate::render::export;
use crate::scene::printable;

/// Unlike `eprintln!`, this does not panic when nobody is listening.
pub(super) fn complain(what: &dyn Display) {
    writeln!(io::stderr(), "hither: {}", printable(&what.to_string())).ok();
}

pub(super) fn print_warnings(warnings: &[String]) {
    for warning in warnings {
        complain(&format_args!("warning: {warning}"));
    }
}

pub(super) fn print(bytes: impl AsRef<[u8]>) -> Result<(), CommandError> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(bytes.as_ref()).map_err(stdout_error)?;
    stdout.flush().map_err(stdout_error)
}

fn stdout_error(error: io::Error) -> CommandError {
    match error.kind() {
        io::ErrorKind::BrokenPipe => CommandError::OutputClosed,
        _ => CommandError::file("stdout", describe_io_error(&error)),
    }
}

pub(super) fn print_lines(lines: impl IntoIterator<Item = String>) -> Result<(), CommandError> {
    let text: String = lines.into_iter().map(|line| line + "\n").collect();
    print(text)
}

pub(super) fn print_json(value: &serde_json::Value) -> Result<(), CommandError> {
    print(format!("{value}\n"))
}

/// Writes a file whole, unless it is one that the model was read from. `-` is stdout.
pub(super) fn save(path: &Path, bytes: io::Result<Vec<u8>>, model: &Model) -> Result<(), CommandError> {
    let bytes = bytes.map_err(|error| CommandError::file(path, error))?;
    if path == Path::new("-") {
        return print(bytes);
    }
    if is_file_of(model, path) {
        return Err(CommandError::file(path, "the model was read from this file, so it is not overwritten"));
    }
    export::write(path, &bytes)
        .map_err(|error| CommandError::file(path, without_temporary_name(&describe_io_error(&error))))
}

fn is_file_of(model: &Model, path: &Path) -> bool {
    let Ok(path) = path.canonicalize() else { return false };
    model.files.iter().any(|file| file.canonicalize().is_ok_and(|file| file == path))
}

/// The tempfile crate ends its messages with the name of a file that the user never asked for.
fn without_temporary_name(message: &str) -> &str {
    message.split_once(" at path").map_or(message, |(cause, _)| cause)
}
