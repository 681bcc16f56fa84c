//! The models that a folder on the command line stands for.

use std::collections::VecDeque;
use std::fs;
use std::path::{Path, PathBuf};

use crate::cli::error::CommandError;
use crate::cli::output::complain;
use crate::load;

/// A home folder may hold millions, on a slow disk. Those nearest the top are looked at first.
const MOST_ENTRIES_SEARCHED: usize = 200_000;

/// In it and below it. A folder's own come before those of its folders, and `part2` before `part10`.
pub(crate) fn models_in(folder: &Path) -> Result<Vec<PathBuf>, CommandError> {
    fs::read_dir(folder).map_err(|error| CommandError::file(folder, load::describe_io_error(&error)))?;
    let mut models = Vec::new();
    let mut waiting = VecDeque::from([folder.to_owned()]);
    let mut searched = 0;
    while let Some(next) = waiting.pop_front() {
        if searched > MOST_ENTRIES_SEARCHED {
            complain(&format_args!("warning: {}: it is too large to search to the bottom", folder.display()));
            break;
        }
        // One that cannot be read holds no model that could be.
        let Ok(entries) = fs::read_dir(next) else { continue };
        for entry in entries.flatten().filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b".")) {
            searched += 1;
            let path = entry.path();
            // A link to a folder is not followed, since it may lead in a circle.
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                waiting.push_back(path);
            } else if load::has_model_extension(&path) && path.is_file() {
                models.push(path);
            }
        }
    }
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

/// A number, or any other byte of a name. They are compared by these fields, in this order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct NameToken {
    /// Every number sorts where `0` does.
    first_byte: u8,
    /// So a longer number is a greater one.
    length: usize,
    bytes: Vec<u8>,
    /// What follows a number's decimal point, as in the times of a run.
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

    #[test]
    fn a_folder_is_searched_below_its_top_in_natural_order() {
        let top = tempfile::tempdir().unwrap();
        let expected = ["part2.stl", "part10.stl", "run2/z.obj", "run2/a/deep.ply", "run10/m.glb"];
        for name in expected.iter().chain(&[".git/hidden.obj", "run2/notes.txt"]) {
            let path = top.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, "").unwrap();
        }
        #[cfg(unix)]
        std::os::unix::fs::symlink(top.path(), top.path().join("run2/circle")).unwrap();
        assert_eq!(models_in(top.path()).unwrap(), expected.map(|name| top.path().join(name)));
    }

    #[test]
    fn a_run_is_its_time_steps_without_their_pieces_or_its_log() {
        let top = tempfile::tempdir().unwrap();
        let expected = ["t_0.05.pvtu", "t_0.1.pvtu", "t_0.15.pvtu", "t_1.pvtu", "t_1.5.pvtu", "t_10.pvtu"];
        for name in expected {
            fs::write(top.path().join(name), format!(r#"<VTKFile><Piece Source="{name}.0.vtu"/></VTKFile>"#)).unwrap();
            fs::write(top.path().join(format!("{name}.0.vtu")), "").unwrap();
        }
        fs::write(top.path().join("residuals.csv"), "").unwrap();
        assert_eq!(models_in(top.path()).unwrap(), expected.map(|name| top.path().join(name)));
    }
}
