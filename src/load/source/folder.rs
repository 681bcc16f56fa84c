//! Finding files in folders: those that make up a model that is a folder, and those that a model refers to.
//!
//! A model spells a path as its author's machine did, so names are matched whatever their letter case and slashes.

use std::collections::HashMap;
use std::fs;
use std::path::{Component, Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

use super::files::OpenFile;
use crate::load::error::Fault;

/// People keep textures in these folders, beside a model or beside its folder.
const USUAL_FOLDERS: [&str; 5] = ["textures", "texture", "tex", "maps", "images"];
/// At most this many of a path's last components are tried.
const LONGEST_TAIL: usize = 16;

/// A folder that is one model, such as an unzipped 3MF package.
pub(in crate::load) struct Folder {
    path: PathBuf,
    search: Search,
    pub opened: Vec<PathBuf>,
}

impl Folder {
    pub fn new(path: &Path) -> Self {
        Self { path: path.to_owned(), search: Search::default(), opened: Vec::new() }
    }

    /// Opens a file by its path within the folder, or returns `None` if it is not there. `..` is never followed.
    pub fn open(&mut self, name: &str) -> Result<Option<OpenFile<'static>>, Fault> {
        let is_within = Path::new(name).components().all(|component| matches!(component, Component::Normal(_)));
        let components = Vec::from_iter(name.split('/'));
        let Some(path) = is_within.then(|| self.search.follow(&self.path, &components)).flatten() else {
            return Ok(None);
        };
        let file = OpenFile::regular(&path)?;
        self.opened.push(path);
        Ok(Some(file))
    }
}

/// A search for files, which lists each folder only once however many files are sought there.
#[derive(Default)]
pub(super) struct Search {
    /// The entries of each folder that has been listed, by their normalised names.
    listings: HashMap<PathBuf, HashMap<String, PathBuf>>,
}

impl Search {
    /// Tries the path as written, then ever shorter tails of it, then the usual folders; each in any letter case.
    /// Failing that, it tries the same from the folder above, where a pack may keep `textures` beside `models`.
    pub fn find(&mut self, folder: &Path, written: &str) -> Option<PathBuf> {
        let written = written.trim().trim_matches('"').trim_start_matches("file://");
        let slashed = written.replace('\\', "/");
        let components: Vec<&str> = slashed.split('/').filter(|part| !part.is_empty() && *part != ".").collect();
        let &file_name = components.last()?;

        // Two leading slashes name another machine, on Windows.
        let is_remote = slashed.starts_with("//");
        let as_written = folder.join(written);
        if !is_remote && as_written.exists() {
            return Some(as_written);
        }
        let tails = (components.len().saturating_sub(LONGEST_TAIL)..components.len()).map(|start| &components[start..]);
        let in_usual_folders = USUAL_FOLDERS.map(|usual| [usual, file_name]);
        let paths = tails.chain(in_usual_folders.iter().map(|path| &path[..]));
        if let Some(found) = paths.clone().find_map(|path| self.follow(folder, path)) {
            return Some(found);
        }
        // A file of the same name that lies loose in the folder above is likely to be another model's.
        let above = folder.join("..");
        paths.filter(|path| path.len() > 1 && path[0] != "..").find_map(|path| self.follow(&above, path))
    }

    fn follow(&mut self, folder: &Path, components: &[&str]) -> Option<PathBuf> {
        components.iter().try_fold(folder.to_owned(), |path, name| self.entry_named(path, name))
    }

    /// Returns the entry with exactly this name, or else one with the same normalised name.
    fn entry_named(&mut self, folder: PathBuf, name: &str) -> Option<PathBuf> {
        let exact = folder.join(name);
        if exact.exists() {
            return Some(exact);
        }
        let listing = self.listings.entry(folder.clone()).or_insert_with_key(|folder| list(folder));
        Some(folder.join(listing.get(&normalised(name))?.file_name()?))
    }
}

/// Lists a folder by normalised names. If two are equal, the one that sorts first is kept, so that the choice does not
/// depend on the file system's order.
fn list(folder: &Path) -> HashMap<String, PathBuf> {
    let mut paths = Vec::from_iter(entries_of(&Path::new(".").join(folder)));
    paths.sort_unstable();
    let name_of = |path: &Path| normalised(&path.file_name().unwrap_or_default().to_string_lossy());
    paths.into_iter().rev().map(|path| (name_of(&path), path)).collect()
}

/// Returns the paths in a folder, and none if it cannot be listed.
pub(in crate::load) fn entries_of(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
}

/// Ignores letter case, and two more differences: some exporters write underscores for the spaces in a name, and macOS
/// stores accents apart from their letters (Unicode NFD).
fn normalised(name: &str) -> String {
    name.nfc().collect::<String>().to_lowercase().replace(' ', "_")
}
