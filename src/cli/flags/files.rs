//! The files that make a scene, and the models that a folder on the command line stands for.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use walkdir::{DirEntry, WalkDir};

use crate::cli::output::{CommandError, complain};
use crate::load::{self, Input, Request, builtin};

#[derive(Args)]
pub(crate) struct FileFlags {
    #[arg(help = files_help(), value_name = "FILE", required = true, value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,
    /// A texture for the surfaces that have none
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub texture: Option<PathBuf>,
}

impl FileFlags {
    pub fn request(&self) -> Result<Request, CommandError> {
        request_for(&self.files, self.texture.clone())
    }
}

pub(crate) fn request_for(files: &[PathBuf], texture: Option<PathBuf>) -> Result<Request, CommandError> {
    Ok(Request { inputs: files.iter().map(|path| input(path)).collect::<Result<_, _>>()?, texture })
}

pub(crate) fn files_help() -> String {
    let formats = load::format_names("or", load::Aliases::Listed);
    format!("{formats}, gzipped or not; - for stdin. Several make one scene")
}

fn input(path: &Path) -> Result<Input, CommandError> {
    if path == Path::new("-") {
        return Ok(Input::Stdin);
    }
    let Some(name) = path.to_str().and_then(|path| path.strip_prefix(builtin::PREFIX)) else {
        return Ok(Input::File(path.to_owned()));
    };
    builtin::named(name).ok_or_else(|| {
        let names: Vec<_> = builtin::names().collect();
        CommandError::file(path, format!("the built-in scenes are {}", names.join(", ")))
    })
}

/// A search enters no more folders after this many names, because a home folder may hold millions, on a slow disk.
const MOST_ENTRIES_SEARCHED: usize = 200_000;
/// A folder that is too large to search whole is searched level by level, down to this depth.
const UPPER_LEVELS: usize = 3;

/// Returns the models in a folder and below it. A folder's own come before its subfolders', and `part2` before
/// `part10`.
pub(crate) fn models_in(folder: &Path) -> Result<Vec<PathBuf>, CommandError> {
    fs::read_dir(folder).map_err(|error| CommandError::file(folder, load::describe_io_error(&error)))?;
    let mut search = Search { folder, most_entries: MOST_ENTRIES_SEARCHED, models: BTreeSet::new() };
    if !search.run() {
        complain(&format_args!("warning: {}: it is too large to search to the bottom", folder.display()));
    }
    let mut models = Vec::from_iter(search.models);
    load::keep_whole_models(&mut models);
    if models.is_empty() {
        let formats = load::format_names("or", load::Aliases::Omitted);
        return Err(CommandError::file(folder, format!("the folder holds no {formats} file")));
    }
    models.sort_by_cached_key(|path| {
        let folders = path.parent().unwrap_or(folder).iter().map(|name| natural_sort_key(name.as_ref()));
        (Vec::from_iter(folders), natural_sort_key(path))
    });
    Ok(models)
}

struct Search<'a> {
    folder: &'a Path,
    most_entries: usize,
    models: BTreeSet<PathBuf>,
}

impl Search<'_> {
    /// Collects the models, and returns false if the folder is too large to search whole.
    fn run(&mut self) -> bool {
        if self.walk(usize::MAX) {
            return true;
        }
        // The walk is depth-first, so one huge subfolder may have hidden the models beside it.
        for depth in 1..=UPPER_LEVELS {
            if !self.walk(depth) {
                break;
            }
        }
        false
    }

    /// Collects the models down to a depth, and returns false if it gave up. Links to folders are not followed, because
    /// they may lead in a circle.
    fn walk(&mut self, depth: usize) -> bool {
        let is_visible = |entry: &DirEntry| !entry.file_name().as_encoded_bytes().starts_with(b".");
        let mut entries = WalkDir::new(self.folder).min_depth(1).max_depth(depth).into_iter().filter_entry(is_visible);
        let mut searched = 0;
        while let Some(entry) = entries.next() {
            searched += 1;
            // What cannot be listed holds no model that could be read.
            let Ok(entry) = entry else { continue };
            let is_folder = entry.file_type().is_dir();
            if is_folder && load::is_model_folder(entry.path()) {
                self.models.insert(entry.into_path());
                entries.skip_current_dir();
            } else if is_folder && entry.depth() < depth && searched > self.most_entries {
                return false;
            } else if load::has_model_extension(entry.path()) && entry.path().is_file() {
                self.models.insert(entry.into_path());
            }
        }
        true
    }
}

/// A number in a name, or any other byte of it. Tokens are compared by these fields, in this order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct NameToken {
    /// Every number sorts where `0` does.
    first_byte: u8,
    /// Comparing lengths makes a longer number a greater one.
    length: usize,
    bytes: Vec<u8>,
    /// The digits after a number's decimal point, as in the times of a simulation.
    fraction: Vec<u8>,
}

fn natural_sort_key(path: &Path) -> Vec<NameToken> {
    let name = path.to_string_lossy().to_lowercase();
    let mut tokens: Vec<NameToken> = Vec::new();
    for bytes in name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit()) {
        let first_byte = if bytes[0].is_ascii_digit() { b'0' } else { bytes[0] };
        match &mut tokens[..] {
            [.., whole, point]
                if [whole.first_byte, point.first_byte, first_byte] == *b"0.0" && whole.fraction.is_empty() =>
            {
                whole.fraction = bytes.to_vec();
                tokens.pop();
            }
            _ => {
                tokens.push(NameToken { first_byte, length: bytes.len(), bytes: bytes.to_vec(), fraction: Vec::new() })
            }
        }
    }
    tokens
}

#[cfg(test)]
mod tests {
    use super::*;

    fn folder_of_empty_files(names: &[&str]) -> tempfile::TempDir {
        let top = tempfile::tempdir().unwrap();
        for path in names.iter().map(|name| top.path().join(name)) {
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, "").unwrap();
        }
        top
    }

    #[test]
    fn a_folder_is_searched_below_its_top_in_natural_order() {
        let expected = ["part2.stl", "part10.stl", "run2/z.obj", "run2/a/deep.ply", "run10/m.glb"];
        let top = folder_of_empty_files(&[&expected[..], &[".git/hidden.obj", "run2/notes.txt"]].concat());
        #[cfg(unix)]
        std::os::unix::fs::symlink(top.path(), top.path().join("run2/circle")).unwrap();
        assert_eq!(models_in(top.path()).unwrap(), expected.map(|name| top.path().join(name)));
    }

    #[test]
    fn a_huge_subfolder_does_not_hide_the_models_near_the_top() {
        let near_the_top = ["a.stl", "b/b.stl", "m/m.stl", "z/z.stl", "z/zz.stl"];
        let packages = ["p", "q"].map(|name| [format!("{name}/_rels/.rels"), format!("{name}/3D/3dmodel.model")]);
        let deep = (0..120).map(|number| format!("{}/deep/{number}/notes.txt", ["b", "m", "z"][number % 3]));
        let others = Vec::from_iter(deep.chain(packages.concat()));
        let top = folder_of_empty_files(&Vec::from_iter(others.iter().map(String::as_str).chain(near_the_top)));
        let mut search = Search { folder: top.path(), most_entries: 20, models: BTreeSet::new() };
        assert!(!search.run());
        let expected = near_the_top.iter().chain(&["p", "q"]).map(|name| top.path().join(name));
        assert_eq!(search.models, expected.collect());
    }

    #[test]
    fn a_folder_that_is_one_model_is_listed_and_not_searched() {
        let top =
            folder_of_empty_files(&["a.stl", "b/_rels/.rels", "b/3D/3dmodel.model", "b/Extras/inner.stl", "c/d.stl"]);
        assert_eq!(models_in(top.path()).unwrap(), ["a.stl", "b", "c/d.stl"].map(|name| top.path().join(name)));
    }

    #[test]
    fn a_simulations_folder_gives_its_time_steps_without_their_pieces_or_its_log() {
        let top = folder_of_empty_files(&["residuals.csv"]);
        let expected = ["t_0.05.pvtu", "t_0.1.pvtu", "t_0.15.pvtu", "t_1.pvtu", "t_1.5.pvtu", "t_10.pvtu"];
        for name in expected {
            fs::write(top.path().join(name), format!(r#"<VTKFile><Piece Source="{name}.0.vtu"/></VTKFile>"#)).unwrap();
            fs::write(top.path().join(format!("{name}.0.vtu")), "").unwrap();
        }
        assert_eq!(models_in(top.path()).unwrap(), expected.map(|name| top.path().join(name)));
    }
}
