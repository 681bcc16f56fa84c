//! Where a model's bytes come from, and what it is called.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use super::bytes::FileBytes;
use super::files;
use crate::load::error::Fault;
use crate::scene::printable;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Input {
    File(PathBuf),
    Stdin,
    Memory { name: String, bytes: Cow<'static, [u8]>, companions: Companions },
}

/// Files that a model in memory may refer to, by name.
pub(crate) type Companions = &'static [(&'static str, &'static [u8])];

impl Input {
    /// What messages call it.
    pub fn name(&self) -> String {
        match self {
            Self::File(path) => printable(&path.to_string_lossy()),
            Self::Stdin => "stdin".to_owned(),
            Self::Memory { name, .. } => printable(name),
        }
    }

    /// Its name without the folders.
    pub fn file_name(&self) -> String {
        let name = self.name();
        match Path::new(&name).file_name() {
            Some(file_name) => file_name.to_string_lossy().into_owned(),
            None => name,
        }
    }

    pub(in crate::load) fn read(&self) -> Result<FileBytes<'_>, Fault> {
        Ok(match self {
            Self::File(path) => files::read_model(path)?,
            Self::Stdin => FileBytes::Grown(files::read_stream(std::io::stdin().lock())?),
            Self::Memory { bytes, .. } => FileBytes::Borrowed(bytes),
        })
    }
}

/// `Bunny` for `scans/Bunny.PLY.gz`.
pub(super) fn stem_of(path: &Path) -> String {
    without_gz(path).file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// `ply` for `scans/Bunny.PLY.gz`.
pub(in crate::load) fn extension_of(path: &Path) -> String {
    without_gz(path).extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

pub(super) fn is_gzipped(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"))
}

fn without_gz(path: &Path) -> PathBuf {
    if is_gzipped(path) { path.with_extension("") } else { path.to_owned() }
}
