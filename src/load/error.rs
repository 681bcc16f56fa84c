//! The errors of loading: a reader's `Fault`, and the public `Error` that adds the file's name to it.

use super::limits::LimitExceeded;
use crate::data::printable;

/// A model could not be loaded. It prints as one line, which names the file and the cause.
///
/// ```
/// let error = hither::Model::from_bytes("part.stl", "").unwrap_err();
/// assert_eq!(error.to_string(), "part.stl: the file is empty");
/// ```
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// The broad cause of an [`Error`].
///
/// ```
/// let error = hither::Model::open("no such file.obj").unwrap_err();
/// assert_eq!(error.kind(), hither::ErrorKind::Io);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::EnumMessage, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum ErrorKind {
    /// The file, or one that it needs, could not be read.
    Io,
    /// The file is in a format, or needs an extension, that this build does not read.
    Unsupported,
    /// The file is damaged, or holds nothing to draw.
    Invalid,
    /// The model is beyond one of the stated limits.
    TooLarge,
    /// The load's [`Progress`](crate::Progress) was cancelled.
    Cancelled,
}

/// The cause of an [`Error`], without the file's name.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Fault {
    #[error("{}", describe_io_error(.0))]
    Io(#[from] std::io::Error),
    #[error("{0}")]
    Unreadable(&'static str),
    #[error("cannot read {name}: {cause}")]
    Companion { name: String, cause: Box<Fault> },
    #[error("the file is empty")]
    Empty,
    #[error("this is a Git LFS pointer, not the file itself; fetch that with `git lfs pull`")]
    LfsPointer,
    #[error("this is an HTML page, not a model; download the raw file")]
    WebPage,
    #[error("this is in no format that is known")]
    Unknown,
    #[error("this is {0}")]
    Foreign(&'static str),
    #[error("this is {what}, which hither does not read")]
    Convertible { what: &'static str, conversion: Conversion },
    #[cfg(feature = "gltf")]
    #[error("it needs the glTF extension {0}, which hither cannot decode")]
    Extension(String),
    #[cfg(feature = "gltf")]
    #[error("its minVersion asks for glTF {major}.{minor}, and hither reads 2.0")]
    Version { major: u32, minor: u32 },
    #[allow(dead_code, reason = "a build with every feature lacks none")]
    #[error("this build of hither lacks the `{0}` feature")]
    FeatureOff(&'static str),
    #[error("it holds no faces, lines or points")]
    NothingToDraw,
    #[error("{0}")]
    Damaged(String),
    /// The file is damaged, and the message already blames the zeros that it ends in.
    #[cfg(any(feature = "3mf", feature = "vtk"))]
    #[error("{0}")]
    EndsInZeros(&'static str),
    #[error(transparent)]
    TooLarge(#[from] LimitExceeded),
    #[error("there is not enough memory to unpack it")]
    OutOfMemory,
    #[error("loading was cancelled")]
    Cancelled,
}

/// A shell command that converts a foreign file to a format that hither reads.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Conversion {
    /// `FILE` stands for the file's name.
    pub command: &'static str,
    /// This describes the command's output, if that is less than the file holds.
    pub result: Option<&'static str>,
}

impl Fault {
    pub fn damaged(how: impl ToString) -> Self {
        Self::Damaged(how.to_string())
    }

    /// Attributes the fault to a file that the model refers to.
    pub fn in_companion(self, name: &str) -> Self {
        Self::Companion { name: name.to_owned(), cause: Box::new(self) }
    }

    /// Returns true if the fault ends the whole load. Any other fault loses only the part that it is found in.
    pub fn is_fatal(&self) -> bool {
        matches!(self.kind(), ErrorKind::TooLarge | ErrorKind::Cancelled)
    }

    pub fn kind(&self) -> ErrorKind {
        match self {
            Self::Io(_) | Self::Unreadable(_) => ErrorKind::Io,
            Self::Companion { cause, .. } => cause.kind(),
            Self::Unknown | Self::Foreign(_) | Self::Convertible { .. } | Self::FeatureOff(_) => ErrorKind::Unsupported,
            #[cfg(feature = "gltf")]
            Self::Extension(_) | Self::Version { .. } => ErrorKind::Unsupported,
            Self::Empty | Self::LfsPointer | Self::WebPage | Self::NothingToDraw | Self::Damaged(_) => {
                ErrorKind::Invalid
            }
            #[cfg(any(feature = "3mf", feature = "vtk"))]
            Self::EndsInZeros(_) => ErrorKind::Invalid,
            Self::TooLarge(_) | Self::OutOfMemory => ErrorKind::TooLarge,
            Self::Cancelled => ErrorKind::Cancelled,
        }
    }
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: &str) -> Self {
        Self { kind, message: printable(message) }
    }

    pub(crate) fn of(name: &str, fault: &Fault) -> Self {
        Self::new(fault.kind(), &format!("{name}: {fault}"))
    }

    /// Returns the broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

/// Returns the operating system's message without its error number.
pub(crate) fn describe_io_error(error: &std::io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().to_lowercase()
}
