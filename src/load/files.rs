//! Reading files within the limits, and finding those that a model names as its author's machine spelled them.

use std::fs::{self, File};
use std::io::{IsTerminal, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::error::Fault;
use super::limits;

const CHUNK_BYTES: usize = 1 << 24;
/// Where people keep textures, beside a model.
const USUAL_FOLDERS: [&str; 6] = ["textures", "texture", "tex", "maps", "images", "../textures"];

/// A model that the user names may also be a pipe, as `<(…)` gives.
pub(super) fn read_model(path: &Path) -> Result<Vec<u8>, Fault> {
    let metadata = fs::metadata(path)?;
    if metadata.is_dir() {
        return Err(Fault::Unreadable("this is a folder, not a model"));
    }
    if metadata.is_file() {
        return read_regular(path);
    }
    let stream = File::open(path)?;
    if stream.is_terminal() { Err(Fault::Unreadable("this is a terminal, not a model")) } else { read_stream(stream) }
}

/// Reads no more than the file claims to hold, and never opens a pipe or a device, on which it could wait for ever.
pub(super) fn read_regular(path: &Path) -> Result<Vec<u8>, Fault> {
    let metadata = fs::metadata(path)?;
    if !metadata.is_file() {
        return Err(Fault::Unreadable("it is not a regular file"));
    }
    let length = usize::try_from(metadata.len()).unwrap_or(usize::MAX);
    limits::FILE_BYTES.check(length)?;
    // Most of the time goes in mapping fresh memory, which threads can share out.
    let mut bytes = vec![0; length];
    bytes.par_chunks_mut(CHUNK_BYTES).enumerate().try_for_each(|(number, chunk)| {
        let mut file = File::open(path)?;
        file.seek(SeekFrom::Start((number * CHUNK_BYTES) as u64))?;
        file.read_exact(chunk)
    })?;
    Ok(bytes)
}

pub(super) fn read_stream(mut stream: impl Read) -> Result<Vec<u8>, Fault> {
    const HEAD: usize = 1 << 20;
    let mut bytes = Vec::new();
    stream.by_ref().take(HEAD as u64).read_to_end(&mut bytes)?;
    if bytes.len() == HEAD && bytes.iter().all(|&byte| byte == bytes[0]) {
        return Err(Fault::Foreign("one byte over and over"));
    }
    stream.take((limits::FILE_BYTES.most - HEAD) as u64 + 1).read_to_end(&mut bytes)?;
    limits::FILE_BYTES.check(bytes.len())?;
    Ok(bytes)
}

/// Tries the path as written, then ever shorter tails of it, then the usual folders; each in any letter case.
pub(super) fn find(folder: &Path, written: &str) -> Option<PathBuf> {
    let written = written.trim().trim_matches('"').trim_start_matches("file://");
    let slashed = written.replace('\\', "/");
    // Two leading slashes name another machine, on Windows.
    let exact = Some(folder.join(written)).filter(|path| !slashed.starts_with("//") && path.exists());
    let parts: Vec<_> = slashed.split('/').filter(|part| !part.is_empty() && *part != ".").collect();
    let name = parts.last()?;
    let tails = (parts.len().saturating_sub(16)..parts.len()).map(|start| parts[start..].to_vec());
    let in_usual_folders = USUAL_FOLDERS.iter().map(|usual| usual.split('/').chain([*name]).collect());
    let follow = |parts: Vec<&str>| parts.iter().try_fold(folder.to_owned(), |at, part| entry_named(&at, part));
    exact.or_else(|| tails.chain(in_usual_folders).find_map(follow))
}

fn entry_named(folder: &Path, name: &str) -> Option<PathBuf> {
    if folder.join(name).exists() {
        return Some(folder.join(name));
    }
    // Some exporters write underscores for the spaces in a name.
    let loosely = |name: &str| name.to_lowercase().replace(' ', "_");
    let names = fs::read_dir(Path::new(".").join(folder)).ok()?.flatten().map(|entry| entry.file_name());
    let wanted = loosely(name);
    names.filter(|found| loosely(&found.to_string_lossy()) == wanted).min().map(|found| folder.join(found))
}
