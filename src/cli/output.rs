//! How a command ends: its results go to stdout and to files, and its warnings and errors go to stderr.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use super::limits::{fits_in_stdout, write_to_stderr};
use crate::api::Model;
use crate::app;
use crate::compose::export::StagedFile;
use crate::data::printable;
use crate::load::{self, describe_io_error};

#[derive(Debug, thiserror::Error)]
pub(crate) enum CommandError {
    #[error(transparent)]
    Load(#[from] load::Error),
    #[error(transparent)]
    Viewer(#[from] app::ViewerError),
    #[error("{file}: {cause}")]
    File { file: String, cause: String },
    /// The flags make no sense together, or with this model.
    #[error("{0}")]
    Usage(String),
    /// The reader closed the pipe, as `head` does once it has enough.
    #[error("the output was closed")]
    OutputClosed,
}

impl CommandError {
    pub fn file(path: impl AsRef<Path>, cause: impl Display) -> Self {
        Self::File { file: path.as_ref().to_string_lossy().into_owned(), cause: cause.to_string() }
    }

    pub fn usage(message: impl Display) -> Self {
        Self::Usage(message.to_string())
    }

    /// Wrong usage gives status 2, as it does when clap finds it.
    pub fn exit_code(&self) -> ExitCode {
        match self {
            Self::Usage(_) => ExitCode::from(2),
            _ => ExitCode::FAILURE,
        }
    }
}

pub(super) fn complain(what: &dyn Display) {
    write_to_stderr(format_args!("hither: {}\n", printable(&what.to_string())));
}

pub(super) fn print_warnings(warnings: &[String]) {
    for warning in warnings {
        complain(&format_args!("warning: {warning}"));
    }
}

pub(super) fn print(bytes: impl AsRef<[u8]>) -> Result<(), CommandError> {
    if !fits_in_stdout(bytes.as_ref().len()) {
        return Err(stdout_error(io::ErrorKind::FileTooLarge.into()));
    }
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

/// A file's contents and its path. The path `-` means stdout.
pub(super) struct OutputFile<'a> {
    path: &'a Path,
    bytes: Vec<u8>,
}

impl<'a> OutputFile<'a> {
    pub fn new(path: &'a Path, bytes: io::Result<Vec<u8>>) -> Result<Self, CommandError> {
        Ok(Self { path, bytes: bytes.map_err(|error| CommandError::file(path, error))? })
    }
}

/// Writes all of the files whole, or none of them. A file that the model was read from is never overwritten.
pub(super) fn save(files: &[OutputFile], model: &Model) -> Result<(), CommandError> {
    let blame = |path: &Path, error| CommandError::file(path, without_temporary_name(&describe_io_error(&error)));
    let (printed, named): (Vec<_>, Vec<_>) = files.iter().partition(|file| file.path == Path::new("-"));
    // A pipe may block until the command is killed, so stdout is written before any temporary file exists.
    for file in printed {
        print(&file.bytes)?;
    }
    let mut staged = Vec::new();
    for OutputFile { path, bytes } in named {
        if is_file_of(model, path) {
            return Err(CommandError::file(path, "the model was read from this file, so it is not overwritten"));
        }
        staged.push((path, StagedFile::write(path, bytes).map_err(|error| blame(path, error))?));
    }
    staged.into_iter().try_for_each(|(path, file)| file.commit().map_err(|error| blame(path, error)))
}

fn is_file_of(model: &Model, path: &Path) -> bool {
    let Ok(path) = path.canonicalize() else { return false };
    model.files.iter().any(|file| file.canonicalize().is_ok_and(|file| file == path))
}

/// The tempfile crate ends its messages with the name of a file that the user never asked for.
fn without_temporary_name(message: &str) -> &str {
    message.split_once(" at path").map_or(message, |(cause, _)| cause)
}
