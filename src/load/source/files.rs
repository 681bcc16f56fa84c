//! Reading a file whole or in parts, whether it is on disk or in memory.
//!
//! Files are read and never memory-mapped, because another program may shorten one at any time. That makes a read fail,
//! but it would crash a process that had mapped the file.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Read, Seek, SeekFrom};
use std::ops::{Bound, Deref, RangeBounds};
use std::path::Path;

use rayon::prelude::*;

use crate::load::error::Fault;
use crate::load::limits;
use crate::memory::LargeVec;

/// A batch is about this long, so that it is still in the processor's cache when it is parsed.
const BATCH_BYTES: usize = 1 << 20;
/// A long range is read on several threads, each of which takes this much at a time.
const BYTES_PER_THREAD: usize = 1 << 24;
/// A stream that begins with this many equal bytes is taken to be endless, as `/dev/zero` is.
const STREAM_HEAD_BYTES: usize = 1 << 20;

/// A file, or a part of one, that is in memory.
pub(in crate::load) enum FileBytes<'a> {
    Borrowed(&'a [u8]),
    /// The length was known before the bytes were read.
    Sized(LargeVec<u8>),
    /// The bytes came from a stream or a decompressor.
    Grown(Vec<u8>),
}

impl Deref for FileBytes<'_> {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match self {
            Self::Borrowed(bytes) => bytes,
            Self::Sized(bytes) => bytes,
            Self::Grown(bytes) => bytes,
        }
    }
}

/// A file that can be read in parts, through [`all`](Self::all).
pub(in crate::load) enum OpenFile<'a> {
    /// A regular file. Whatever is appended to it after it was opened is ignored.
    OnDisk { file: File, length: usize },
    /// Stdin, pipes and gzipped files cannot seek, so they are held in memory.
    InMemory(FileBytes<'a>),
}

impl<'a> OpenFile<'a> {
    /// Opens a regular file. A pipe or a device is refused, because opening or reading one can block for ever.
    pub fn regular(path: &Path) -> Result<Self, Fault> {
        if !fs::metadata(path)?.is_file() {
            return Err(Fault::Unreadable("it is not a regular file"));
        }
        let file = File::open(path)?;
        let length = usize::try_from(file.metadata()?.len()).unwrap_or(usize::MAX);
        Ok(Self::OnDisk { file, length })
    }

    /// Reads a pipe, such as the shell's `<(…)` gives, or a device.
    pub(super) fn special(path: &Path) -> Result<Self, Fault> {
        let stream = File::open(path)?;
        if stream.is_terminal() {
            return Err(Fault::Unreadable("this is a terminal, not a model"));
        }
        Self::of_stream(stream)
    }

    pub fn of_stream(mut stream: impl Read) -> Result<Self, Fault> {
        let mut bytes = Vec::new();
        stream.by_ref().take(STREAM_HEAD_BYTES as u64).read_to_end(&mut bytes)?;
        if bytes.len() == STREAM_HEAD_BYTES && bytes.iter().all(|&byte| byte == bytes[0]) {
            return Err(Fault::Foreign("one byte over and over"));
        }
        // One byte more than is allowed is enough to fail the check.
        let allowed = limits::FILE_BYTES.most - STREAM_HEAD_BYTES;
        stream.take(allowed as u64 + 1).read_to_end(&mut bytes)?;
        limits::FILE_BYTES.check(bytes.len())?;
        Ok(Self::InMemory(FileBytes::Grown(bytes)))
    }

    /// Returns the range that covers the whole file. Nothing is read yet.
    pub fn all(&self) -> FileRange<'_> {
        match self {
            Self::OnDisk { file, length } => FileRange::OnDisk { file, start: 0, length: *length },
            Self::InMemory(bytes) => FileRange::InMemory(bytes),
        }
    }

    pub fn read_whole(self) -> Result<FileBytes<'a>, Fault> {
        match self {
            Self::OnDisk { file, length } => read_from_disk(&file, 0, length),
            Self::InMemory(bytes) => Ok(bytes),
        }
    }
}

/// A run of a file's bytes, which is cut up like a slice and is read only on request. Threads may share it.
#[derive(Clone, Copy)]
pub(in crate::load) enum FileRange<'a> {
    OnDisk { file: &'a File, start: usize, length: usize },
    InMemory(&'a [u8]),
}

impl<'a> FileRange<'a> {
    pub fn len(self) -> usize {
        match self {
            Self::OnDisk { length, .. } => length,
            Self::InMemory(bytes) => bytes.len(),
        }
    }

    /// Returns as much of `range` as lies within this one, which may be nothing.
    pub fn part(self, range: impl RangeBounds<usize>) -> Self {
        let end = match range.end_bound() {
            Bound::Included(last) => last.saturating_add(1).min(self.len()),
            Bound::Excluded(&end) => end.min(self.len()),
            Bound::Unbounded => self.len(),
        };
        let first = match range.start_bound() {
            Bound::Included(&first) => first.min(end),
            Bound::Excluded(before) => before.saturating_add(1).min(end),
            Bound::Unbounded => 0,
        };
        match self {
            Self::OnDisk { file, start, .. } => Self::OnDisk { file, start: start + first, length: end - first },
            Self::InMemory(bytes) => Self::InMemory(&bytes[first..end]),
        }
    }

    /// Returns the last `length` bytes, or all of them if there are fewer.
    pub fn last(self, length: usize) -> Self {
        self.part(self.len().saturating_sub(length)..)
    }

    /// Takes the first `length` bytes off this range and returns them, or returns `None` if there are fewer.
    pub fn split_off(&mut self, length: usize) -> Option<Self> {
        let front = (length <= self.len()).then(|| self.part(..length))?;
        *self = self.part(length..);
        Some(front)
    }

    /// Reads the whole range at once. Bytes that are already in memory are borrowed.
    pub fn read(self) -> Result<FileBytes<'a>, Fault> {
        match self {
            Self::OnDisk { file, start, length } => read_from_disk(file, start, length),
            Self::InMemory(bytes) => Ok(FileBytes::Borrowed(bytes)),
        }
    }

    /// Reads the range in batches of about a megabyte, none of which ends within a record unless the range does.
    pub fn batches(self, record_bytes: usize) -> impl Iterator<Item = Result<FileBytes<'a>, Fault>> {
        let batch_bytes = BATCH_BYTES.next_multiple_of(record_bytes);
        (0..self.len()).step_by(batch_bytes).map(move |start| self.part(start..).part(..batch_bytes).read())
    }

    /// Returns the range as an unbuffered `Read + Seek`, for the crates that want one.
    pub fn reader(self) -> impl Read + Seek {
        RangeReader { range: self, position: 0 }
    }
}

struct RangeReader<'a> {
    range: FileRange<'a>,
    position: usize,
}

impl Read for RangeReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let next = self.range.part(self.position..).part(..buffer.len());
        let buffer = &mut buffer[..next.len()];
        match next {
            FileRange::OnDisk { file, start, .. } => fill(buffer, file, start)?,
            FileRange::InMemory(bytes) => buffer.copy_from_slice(bytes),
        }
        self.position += buffer.len();
        Ok(buffer.len())
    }
}

impl Seek for RangeReader<'_> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let position = match target {
            SeekFrom::Start(position) => usize::try_from(position).ok(),
            SeekFrom::End(offset) => self.range.len().checked_add_signed(offset as isize),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset as isize),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position as u64)
    }
}

fn read_from_disk(file: &File, start: usize, length: usize) -> Result<FileBytes<'static>, Fault> {
    limits::FILE_BYTES.check(length)?;
    // Most of the time goes on page faults in the fresh memory, which threads can take in parallel.
    let mut bytes = LargeVec::zeroed(length);
    let chunks = bytes.par_chunks_mut(BYTES_PER_THREAD).enumerate();
    chunks.try_for_each(|(number, chunk)| fill(chunk, file, start + number * BYTES_PER_THREAD))?;
    Ok(FileBytes::Sized(bytes))
}

/// Fills the buffer from a place that was within the file when it was opened.
fn fill(buffer: &mut [u8], file: &File, start: usize) -> io::Result<()> {
    read_exact_at(file, buffer, start as u64).map_err(|error| match error.kind() {
        io::ErrorKind::UnexpectedEof => io::Error::other("the file shrank while it was being read"),
        _ => error,
    })
}

#[cfg(unix)]
fn read_exact_at(file: &File, buffer: &mut [u8], start: u64) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, buffer, start)
}

/// Threads share a file's position, so they take turns to seek and read.
#[cfg(not(unix))]
fn read_exact_at(mut file: &File, buffer: &mut [u8], start: u64) -> io::Result<()> {
    static TURN: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let _turn = TURN.lock();
    file.seek(SeekFrom::Start(start))?;
    file.read_exact(buffer)
}

pub(in crate::load) fn read_regular(path: &Path) -> Result<FileBytes<'static>, Fault> {
    OpenFile::regular(path)?.read_whole()
}

/// Tests for the note that Git LFS leaves in place of a file that has not been fetched.
pub(in crate::load) fn is_lfs_pointer(bytes: &[u8]) -> bool {
    bytes.starts_with(b"version https://git-lfs")
}
