//! Reading files and streams within the limits.

use std::fs::{self, File};
use std::io::{IsTerminal, Read, Seek, SeekFrom};
use std::path::Path;

use rayon::prelude::*;

use super::bytes::FileBytes;
use crate::load::error::Fault;
use crate::load::limits;
use crate::memory::LargeVec;

/// How much of a file one thread reads at a time.
const CHUNK_BYTES: usize = 1 << 24;
/// How much of a stream is read before asking whether it is endless, as `/dev/zero` is.
const STREAM_HEAD_BYTES: usize = 1 << 20;

/// A model that the user names may also be a pipe, as `<(…)` gives.
pub(super) fn read_model(path: &Path) -> Result<FileBytes<'static>, Fault> {
    let metadata = fs::metadata(path)?;
    if metadata.is_dir() {
        return Err(Fault::Unreadable(
            "this is a folder, not a model; only the viewer steps through one, if it is given alone",
        ));
    }
    if metadata.is_file() {
        return read_regular(path);
    }
    let stream = File::open(path)?;
    if stream.is_terminal() {
        return Err(Fault::Unreadable("this is a terminal, not a model"));
    }
    read_stream(stream).map(FileBytes::Grown)
}

/// Reads no more than the file claims to hold, and never opens a pipe or a device, on which it could wait for ever.
pub(in crate::load) fn read_regular(path: &Path) -> Result<FileBytes<'static>, Fault> {
    let metadata = fs::metadata(path)?;
    if !metadata.is_file() {
        return Err(Fault::Unreadable("it is not a regular file"));
    }
    let length = usize::try_from(metadata.len()).unwrap_or(usize::MAX);
    limits::FILE_BYTES.check(length)?;
    // Most of the time goes in mapping fresh memory, which threads can do side by side.
    let mut bytes = LargeVec::zeroed(length);
    let chunks = bytes.par_chunks_mut(CHUNK_BYTES).enumerate();
    chunks.try_for_each(|(number, chunk)| read_chunk(path, number * CHUNK_BYTES, chunk))?;
    Ok(FileBytes::Sized(bytes))
}

fn read_chunk(path: &Path, offset: usize, chunk: &mut [u8]) -> std::io::Result<()> {
    let mut file = File::open(path)?;
    file.seek(SeekFrom::Start(offset as u64))?;
    file.read_exact(chunk)
}

pub(in crate::load) fn read_stream(mut stream: impl Read) -> Result<Vec<u8>, Fault> {
    let mut bytes = Vec::new();
    stream.by_ref().take(STREAM_HEAD_BYTES as u64).read_to_end(&mut bytes)?;
    if bytes.len() == STREAM_HEAD_BYTES && bytes.iter().all(|&byte| byte == bytes[0]) {
        return Err(Fault::Foreign("one byte over and over"));
    }
    // One byte more than is allowed is enough to fail the check.
    let allowed = limits::FILE_BYTES.most - STREAM_HEAD_BYTES;
    stream.take(allowed as u64 + 1).read_to_end(&mut bytes)?;
    limits::FILE_BYTES.check(bytes.len())?;
    Ok(bytes)
}

/// Whether this is the note that Git LFS leaves in place of a file that has not been fetched.
pub(in crate::load) fn is_lfs_pointer(bytes: &[u8]) -> bool {
    bytes.starts_with(b"version https://git-lfs")
}
