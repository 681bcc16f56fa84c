//! A pipe between two threads that holds only a few chunks of text at a time.

use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

const CHUNK_BYTES: usize = 1 << 16;
const CHUNKS_IN_FLIGHT: usize = 64;

pub(super) struct Writer {
    chunk: Vec<u8>,
    chunks: SyncSender<Vec<u8>>,
}

pub(super) struct Reader {
    chunk: io::Cursor<Vec<u8>>,
    chunks: Receiver<Vec<u8>>,
}

pub(super) fn new() -> (Writer, Reader) {
    let (sender, receiver) = sync_channel(CHUNKS_IN_FLIGHT);
    (Writer { chunk: Vec::new(), chunks: sender }, Reader { chunk: io::Cursor::default(), chunks: receiver })
}

impl Writer {
    #[inline]
    pub fn line(&mut self, text: &[u8]) {
        self.chunk.extend_from_slice(text);
        self.chunk.push(b'\n');
        if self.chunk.len() >= CHUNK_BYTES {
            self.flush();
        }
    }

    fn flush(&mut self) {
        // If the reader has stopped, it has an error of its own to report.
        self.chunks.send(std::mem::replace(&mut self.chunk, Vec::with_capacity(CHUNK_BYTES + 256))).ok();
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        self.flush();
    }
}

impl BufRead for Reader {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.chunk.fill_buf()?.is_empty() {
            self.chunk = io::Cursor::new(self.chunks.recv().unwrap_or_default());
        }
        self.chunk.fill_buf()
    }

    fn consume(&mut self, bytes: usize) {
        self.chunk.consume(bytes);
    }
}

impl Read for Reader {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?;
        self.chunk.read(into)
    }
}

pub(super) fn put(out: &mut Vec<u8>, text: std::fmt::Arguments) {
    out.write_fmt(text).expect("writing to memory cannot fail");
}
