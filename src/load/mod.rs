//! Reads files into assets, with warnings about whatever was skipped.
//!
//! A reader shows what it can: a bad face is a warning, and only a file with nothing to show is an [`Error`].
//!
//! `request` follows a load from start to end, and `formats` holds the table of formats and their readers. A
//! program's own `mesh` becomes an asset too.

#[cfg(feature = "cli")]
pub(crate) mod builtin;
mod common;
mod damage;
mod error;
mod formats;
mod images;
pub(crate) mod limits;
mod mesh;
mod progress;
mod request;
mod source;
#[cfg(all(test, feature = "cli"))]
mod tests;
mod text;

pub use error::{Error, ErrorKind};
pub(crate) use error::{Fault, describe_io_error};
#[cfg(feature = "cli")]
pub(crate) use formats::keep_whole_models;
pub(crate) use formats::{Aliases, format_names, has_model_extension, is_model_folder};
pub use mesh::Mesh;
pub(crate) use mesh::asset_of_meshes;
pub use progress::{Phase, Progress};
pub(crate) use request::Request;
pub(crate) use source::{Input, Purpose};
