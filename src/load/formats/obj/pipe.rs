//! A pipe between two threads that holds only a few chunks of text at a time.

use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc::{Receiver, channel, sync_channel};

const CHUNK_BYTES: usize = 1 << 16;
const CHUNKS_IN_FLIGHT: usize = 64;

pub(super) struct PipeWriter {
    chunk: Vec<u8>,
    /// If the reader has stopped, it has an error of its own to report, and the chunk is dropped.
    send: Box<dyn Fn(Vec<u8>) + Send + Sync>,
}

pub(super) struct PipeReader {
    chunk: io::Cursor<Vec<u8>>,
    chunks: Receiver<Vec<u8>>,
}

pub(super) fn new() -> (PipeWriter, PipeReader) {
    let (sender, receiver) = sync_channel(CHUNKS_IN_FLIGHT);
    ends(move |chunk| drop(sender.send(chunk)), receiver)
}

/// One that holds any amount, for a thread that writes first and then reads.
pub(super) fn unbounded() -> (PipeWriter, PipeReader) {
    let (sender, receiver) = channel();
    ends(move |chunk| drop(sender.send(chunk)), receiver)
}

fn ends(send: impl Fn(Vec<u8>) + Send + Sync + 'static, receiver: Receiver<Vec<u8>>) -> (PipeWriter, PipeReader) {
    let writer = PipeWriter { chunk: Vec::new(), send: Box::new(send) };
    let reader = PipeReader { chunk: io::Cursor::default(), chunks: receiver };
    (writer, reader)
}

impl PipeWriter {
    #[inline]
    pub fn write_line(&mut self, text: &[u8]) {
        self.chunk.extend_from_slice(text);
        self.chunk.push(b'\n');
        if self.chunk.len() >= CHUNK_BYTES {
            self.flush();
        }
    }

    fn flush(&mut self) {
        // A chunk ends with the line that fills it, so it runs a little over.
        let full = std::mem::replace(&mut self.chunk, Vec::with_capacity(CHUNK_BYTES + 256));
        (self.send)(full);
    }
}

impl Drop for PipeWriter {
    fn drop(&mut self) {
        self.flush();
    }
}

impl BufRead for PipeReader {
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

impl Read for PipeReader {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?;
        self.chunk.read(into)
    }
}

/// `write!` for a line that is being put together.
pub(super) fn append(out: &mut Vec<u8>, text: std::fmt::Arguments) {
    out.write_fmt(text).expect("writing to memory cannot fail");
}
