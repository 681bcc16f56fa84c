//! The errors that stop a command.

use std::fmt::Display;
use std::path::Path;
use std::process::ExitCode;

use crate::{app, load};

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
