//! The models that a folder on the command line stands for.

use std::path::{Path, PathBuf};

use crate::cli::error::CommandError;
use crate::load;

/// In the order that a person would put them: `part2` before `part10`.
pub(crate) fn models_in(folder: &Path) -> Result<Vec<PathBuf>, CommandError> {
    let entries =
        std::fs::read_dir(folder).map_err(|error| CommandError::file(folder, load::describe_io_error(&error)))?;
    let mut models = Vec::new();
    for entry in entries.flatten() {
        let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
        let path = entry.path();
        if !is_hidden && load::has_model_extension(&path) && path.is_file() {
            models.push(path);
        }
    }
    if models.is_empty() {
        let formats = load::format_names("or", load::Aliases::Omitted);
        return Err(CommandError::file(folder, format!("the folder holds no {formats} file")));
    }
    models.sort_by_cached_key(|path| natural_sort_key(path));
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
}

fn natural_sort_key(path: &Path) -> Vec<NameToken> {
    let name = path.to_string_lossy().to_lowercase();
    let mut tokens = Vec::new();
    for bytes in name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit()) {
        let first_byte = if bytes[0].is_ascii_digit() { b'0' } else { bytes[0] };
        tokens.push(NameToken { first_byte, length: bytes.len(), bytes: bytes.to_vec() });
    }
    tokens
}
