//! The file being read: its name, its warnings, and the way to the files that it refers to.

use std::borrow::Cow;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use super::error::{Error, Fault};
use super::{Companions, Input, Progress, files};
use crate::scene::printable;

/// A file with a million bad lines must not bury the terminal.
const MOST_WARNINGS: usize = 20;

pub(super) struct Source<'a> {
    /// The name of a model that gives itself none.
    pub stem: String,
    /// In lower case, and without `.gz`.
    pub extension: String,
    pub progress: &'a Progress,
    input: &'a Input,
    warnings: Vec<String>,
    warnings_left_out: usize,
    files: Vec<PathBuf>,
}

/// A file that a model refers to.
pub(super) struct Companion {
    pub path: PathBuf,
    pub bytes: Cow<'static, [u8]>,
}

impl<'a> Source<'a> {
    pub fn new(input: &'a Input, progress: &'a Progress) -> Self {
        let (stem, extension) = stem_and_extension(Path::new(&input.name()));
        let files = if let Input::File(path) = input { vec![path.clone()] } else { Vec::new() };
        Self { stem, extension, progress, input, warnings: Vec::new(), warnings_left_out: 0, files }
    }

    pub fn warn(&mut self, what: impl Display) {
        if self.warnings.len() == MOST_WARNINGS {
            self.warnings_left_out += 1;
        } else if !self.warnings.contains(&what.to_string()) {
            self.warnings.push(what.to_string());
        }
    }

    pub fn warn_at(&mut self, line: usize, what: impl Display) {
        self.warn(format_args!("line {line}: {what}"));
    }

    /// Opens a file that the model names. It is looked for beside `referrer`, if given, and then beside the model.
    pub fn open(&mut self, written: &str, referrer: Option<&Path>) -> Result<Companion, Fault> {
        let opened = match self.input {
            Input::Memory { companions, .. } => built_in(companions, written),
            Input::File(model) => self.open_beside(written, &[referrer.unwrap_or(model), model]),
            Input::Stdin => self.open_beside(written, &[referrer.unwrap_or(Path::new("-"))]),
        };
        opened.map_err(|cause| Fault::Companion { name: written.to_owned(), cause: Box::new(cause) })
    }

    fn open_beside(&mut self, written: &str, neighbours: &[&Path]) -> Result<Companion, Fault> {
        if written.contains("://") && !written.starts_with("file://") {
            return Err(Fault::Unreadable("hither fetches nothing from a network"));
        }
        let mut folders = neighbours.iter().map(|file| file.parent().unwrap_or(Path::new("")));
        let path = folders.find_map(|folder| files::find(folder, written)).ok_or(Fault::Unreadable("no such file"))?;
        let bytes = files::read_regular(&path)?;
        self.files.push(path.clone());
        if super::sniff::is_lfs_pointer(&bytes) {
            Err(Fault::LfsPointer)
        } else {
            Ok(Companion { path, bytes: bytes.into() })
        }
    }

    pub fn explain(&self, fault: Fault) -> Error {
        let clue = self.warnings.first().filter(|_| matches!(fault, Fault::NothingToDraw));
        Error::new(&self.input.name(), &fault, clue.map(String::as_str))
    }

    pub fn finish(mut self, warnings: &mut Vec<String>, files: &mut Vec<PathBuf>) {
        if self.warnings_left_out > 0 {
            self.warnings.push(format!("and {} more warnings", self.warnings_left_out));
        }
        warnings.extend(self.warnings.iter().map(|what| printable(&format!("{}: {what}", self.input.name()))));
        files.append(&mut self.files);
    }
}

fn built_in(companions: Companions, name: &str) -> Result<Companion, Fault> {
    let found = companions.iter().find(|(known, _)| *known == name);
    let (_, bytes) = found.ok_or(Fault::Unreadable("a model in memory has no files beside it"))?;
    Ok(Companion { path: name.into(), bytes: Cow::Borrowed(bytes) })
}

pub(super) fn stem_and_extension(path: &Path) -> (String, String) {
    let text = |part: Option<&std::ffi::OsStr>| part.unwrap_or_default().to_string_lossy().into_owned();
    let is_packed = text(path.extension()).eq_ignore_ascii_case("gz");
    let path = if is_packed { path.with_extension("") } else { path.to_owned() };
    (text(path.file_stem()), text(path.extension()).to_lowercase())
}

/// A piece of a file, short enough to quote in a message.
pub(super) fn excerpt(text: &str) -> String {
    let shown: String = text.chars().take(40).collect();
    if shown.len() < text.len() { format!("`{shown}…`") } else { format!("`{shown}`") }
}
