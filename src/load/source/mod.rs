//! Where a model comes from: a file, a folder, stdin or memory.
//!
//! A reader is given the model's contents, and a [`Source`]. The contents are [`FileBytes`] if it reads a file whole,
//! an [`OpenFile`] if it reads one in parts, or a [`Folder`].

pub(super) mod files;
mod folder;
mod warnings;

use std::borrow::Cow;
use std::fmt::Display;
use std::path::{Path, PathBuf};

pub(super) use files::{FileBytes, FileRange, OpenFile};
pub(super) use folder::{Folder, entries_of};

use self::folder::Search;
use self::warnings::Warnings;
use super::error::Fault;
use super::progress::Progress;
use crate::data::printable;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Input {
    /// The path of a regular file, a pipe, or a folder that is one model.
    File(PathBuf),
    Stdin,
    Memory {
        name: String,
        bytes: Cow<'static, [u8]>,
        companions: Companions,
    },
}

/// The files that a model in memory may refer to, each with its name.
pub(crate) type Companions = &'static [(&'static str, &'static [u8])];

impl Input {
    /// Returns the name that messages use.
    pub fn name(&self) -> String {
        match self {
            Self::File(path) => printable(&path.to_string_lossy()),
            Self::Stdin => "stdin".to_owned(),
            Self::Memory { name, .. } => printable(name),
        }
    }

    pub fn file_name(&self) -> String {
        let name = self.name();
        match Path::new(&name).file_name() {
            Some(file_name) => file_name.to_string_lossy().into_owned(),
            None => name,
        }
    }

    /// Opens an input that is not a folder.
    pub(super) fn open(&self) -> Result<OpenFile<'_>, Fault> {
        match self {
            Self::File(path) if path.is_file() => OpenFile::regular(path),
            Self::File(path) => OpenFile::special(path),
            Self::Stdin => OpenFile::of_stream(std::io::stdin().lock()),
            Self::Memory { bytes, .. } => Ok(OpenFile::InMemory(FileBytes::Borrowed(bytes))),
        }
    }
}

/// The model that is being read: its name, its warnings, and the way to the files that it refers to.
pub(super) struct Source<'a> {
    pub input: &'a Input,
    /// The file's name without its extension, which names an object that has no name of its own.
    pub stem: String,
    /// The file's extension in lower case, not counting `.gz`.
    pub extension: String,
    pub progress: &'a Progress,
    pub purpose: Purpose,
    /// The model's own file and every other that was opened for it, which `--watch` follows.
    pub files: Vec<PathBuf>,
    /// The number of a text's last line, if that has no line ending. Each warning about that line adds that the file may
    /// have been cut short there.
    pub unfinished_line: Option<usize>,
    search: Search,
    warnings: Warnings,
}

/// What a model is read for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Drawing,
    /// Textures are found and checked, but not decoded.
    Measuring,
}

/// A file that a model refers to.
pub(super) struct Companion {
    pub path: PathBuf,
    pub bytes: FileBytes<'static>,
}

impl<'a> Source<'a> {
    pub fn new(input: &'a Input, purpose: Purpose, progress: &'a Progress) -> Self {
        let name = PathBuf::from(input.name());
        let files = if let Input::File(path) = input { vec![path.clone()] } else { Vec::new() };
        Self {
            input,
            stem: stem_of(&name),
            extension: extension_of(&name),
            progress,
            unfinished_line: None,
            purpose,
            search: Search::default(),
            warnings: Warnings::default(),
            files,
        }
    }

    #[track_caller]
    pub fn warn(&mut self, what: impl Display) {
        self.warnings.add(what);
    }

    #[track_caller]
    pub fn warn_at(&mut self, line: usize, what: impl Display) {
        let cause = if self.unfinished_line == Some(line) { "; the file may have been cut short there" } else { "" };
        self.warn(format_args!("line {line}: {what}{cause}"));
    }

    /// Tests the file's name, not its contents.
    pub fn is_gzipped(&self) -> bool {
        is_gzipped(Path::new(&self.input.name()))
    }

    pub fn warnings(&self) -> Vec<String> {
        self.warnings.lines()
    }

    /// Opens a file that the model names. It is looked for beside `referrer`, if given, and then beside the model.
    pub fn open(&mut self, name: &str, referrer: Option<&Path>) -> Result<Companion, Fault> {
        let opened = match self.input {
            Input::Memory { companions, .. } => open_in_memory(name, companions),
            Input::File(model) => self.open_beside(name, &[referrer.unwrap_or(model), model]),
            Input::Stdin => self.open_beside(name, &[referrer.unwrap_or(Path::new("-"))]),
        };
        opened.map_err(|fault| fault.in_companion(name))
    }

    fn open_beside(&mut self, name: &str, neighbours: &[&Path]) -> Result<Companion, Fault> {
        if name.contains("://") && !name.starts_with("file://") {
            return Err(Fault::Unreadable("hither fetches nothing from a network"));
        }
        let mut folders = neighbours.iter().map(|file| file.parent().unwrap_or(Path::new("")));
        let Some(path) = folders.find_map(|folder| self.search.find(folder, name)) else {
            return Err(Fault::Unreadable("no such file"));
        };
        let bytes = files::read_regular(&path)?;
        self.files.push(path.clone());
        if files::is_lfs_pointer(&bytes) {
            return Err(Fault::LfsPointer);
        }
        Ok(Companion { path, bytes })
    }
}

fn open_in_memory(name: &str, companions: Companions) -> Result<Companion, Fault> {
    match companions.iter().find(|(known, _)| *known == name) {
        Some((_, bytes)) => Ok(Companion { path: name.into(), bytes: FileBytes::Borrowed(bytes) }),
        None => Err(Fault::Unreadable("a model in memory has no files beside it")),
    }
}

/// Returns `Bunny` for `scans/Bunny.PLY.gz`.
fn stem_of(path: &Path) -> String {
    without_gz(path).file_stem().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

/// Returns `ply` for `scans/Bunny.PLY.gz`.
pub(super) fn extension_of(path: &Path) -> String {
    without_gz(path).extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn is_gzipped(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"))
}

fn without_gz(path: &Path) -> PathBuf {
    if is_gzipped(path) { path.with_extension("") } else { path.to_owned() }
}
