//! Where the commands' results go: stdout, stderr and files.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use super::Failure;
use crate::load::describe;
use crate::render::{Model, export};
use crate::scene::printable;

/// Unlike `eprintln!`, this does not panic when nobody is listening.
pub(super) fn complain(what: &dyn Display) {
    writeln!(io::stderr(), "hither: {}", printable(&what.to_string())).ok();
}

pub(super) fn print(bytes: impl AsRef<[u8]>) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    out.write_all(bytes.as_ref()).and_then(|()| out.flush()).map_err(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => Failure::OutputClosed,
        _ => Failure::file(Path::new("stdout"), describe(&error)),
    })
}

pub(super) fn print_lines(lines: impl IntoIterator<Item = String>) -> Result<(), Failure> {
    print(lines.into_iter().map(|line| line + "\n").collect::<String>())
}

pub(super) fn print_json(value: &serde_json::Value) -> Result<(), Failure> {
    print(format!("{value}\n"))
}

/// Writes a file whole, unless it is one that the model was read from. `-` is stdout.
pub(super) fn save(path: &Path, bytes: io::Result<Vec<u8>>, model: &Model) -> Result<(), Failure> {
    let bytes = bytes.map_err(|error| Failure::file(path, error))?;
    if path == Path::new("-") {
        return print(bytes);
    }
    if path
        .canonicalize()
        .is_ok_and(|target| model.files.iter().any(|file| file.canonicalize().is_ok_and(|file| file == target)))
    {
        return Err(Failure::file(path, "the model was read from this file, so it is not overwritten"));
    }
    export::write(path, &bytes)
        .map_err(|error| Failure::file(path, describe(&error).split(" at path").next().unwrap_or_default()))
}
