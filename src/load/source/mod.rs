//! The file being read: its name, its warnings, and the way to the files that it refers to.

mod bytes;
pub(super) mod files;
mod input;
mod search;
mod warnings;

use std::fmt::Display;
use std::path::{Path, PathBuf};

pub(super) use bytes::FileBytes;
use glam::DVec3;
pub(super) use input::extension_of;
pub(crate) use input::{Companions, Input};

use self::search::Search;
use self::warnings::Warnings;
use super::error::Fault;
use super::progress::Progress;

pub(super) struct Source<'a> {
    pub input: &'a Input,
    /// The name of a model that gives itself none.
    pub stem: String,
    /// In lower case, and without `.gz`.
    pub extension: String,
    pub progress: &'a Progress,
    /// A reader sets it if this file's convention is not its format's.
    pub up: Option<DVec3>,
    /// A reader sets it if the file says that its x and y are a longitude and a latitude.
    pub is_geographic: bool,
    /// A reader sets it if the last line of its text has no ending. A fault there is likely to be a cut.
    pub unfinished_line: Option<usize>,
    pub purpose: Purpose,
    search: Search,
    warnings: Warnings,
    files: Vec<PathBuf>,
}

/// What a model is read for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Drawing,
    /// Its textures are sought and checked, but not decoded.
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
        let files = match input {
            Input::File(path) => vec![path.clone()],
            Input::Stdin | Input::Memory { .. } => Vec::new(),
        };
        Self {
            input,
            stem: input::stem_of(&name),
            extension: extension_of(&name),
            progress,
            up: None,
            is_geographic: false,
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

    /// By its name.
    pub fn is_gzipped(&self) -> bool {
        input::is_gzipped(Path::new(&self.input.name()))
    }

    pub fn warnings(&self) -> Vec<String> {
        self.warnings.lines()
    }

    /// The model's own file and every companion that was opened.
    pub fn into_files(self) -> Vec<PathBuf> {
        self.files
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
