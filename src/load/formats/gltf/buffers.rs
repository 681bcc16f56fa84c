//! Fetches glTF's binary data. A *buffer* is a block of bytes, and a *buffer view* is a range of one.

use base64::Engine;
use percent_encoding::percent_decode_str;

use super::schema::{Document, item};
use crate::load::common::LENIENT_BASE64;
use crate::load::error::Fault;
use crate::load::source::{FileBytes, Source};
use crate::load::{damage, limits};

/// A document with its buffers.
pub(super) struct GltfFile<'a> {
    pub document: &'a Document,
    /// A buffer that could not be read is empty.
    pub buffers: Vec<FileBytes<'a>>,
    /// The number of zero bytes at the end of each buffer.
    pub zero_tails: Vec<usize>,
}

impl<'a> GltfFile<'a> {
    pub fn new(document: &'a Document, buffers: Vec<FileBytes<'a>>) -> Self {
        let zero_tails = buffers.iter().map(|buffer| damage::trailing_zeros(buffer)).collect();
        Self { document, buffers, zero_tails }
    }

    /// Returns as much of a buffer view as its buffer holds.
    pub fn view(&self, index: usize) -> Result<&[u8], Fault> {
        let view = item(&self.document.buffer_views, index, "buffer view")?;
        let buffer = item(&self.buffers, view.buffer, "buffer")?;
        let Some(rest) = buffer.get(view.byte_offset..) else {
            return Err(Fault::damaged(format_args!("buffer view {index} runs past the end of its buffer")));
        };
        Ok(&rest[..view.byte_length.min(rest.len())])
    }

    pub fn total_bytes(&self) -> usize {
        self.buffers.iter().map(|buffer| buffer.len()).sum()
    }
}

/// Fetches every buffer. If the first has no URI, it is the GLB's `binary_chunk`.
pub(super) fn fetch_all<'a>(
    document: &Document,
    binary_chunk: &'a [u8],
    source: &mut Source,
) -> Result<Vec<FileBytes<'a>>, Fault> {
    let mut buffers = Vec::new();
    let mut faults = Vec::new();
    let mut total_bytes = 0;
    for (index, buffer) in document.buffers.iter().enumerate() {
        let fetched = match &buffer.uri {
            // A fallback buffer is an uncompressed copy of another, and is often not shipped with the file.
            _ if buffer.extensions.meshopt.fallback => Ok(FileBytes::Borrowed(&[])),
            Some(uri) => fetch(uri, source),
            None if index == 0 => Ok(FileBytes::Borrowed(binary_chunk)),
            None => Ok(FileBytes::Borrowed(&[])),
        };
        let bytes = fetched.map_err(|fault| faults.push(fault)).unwrap_or(FileBytes::Borrowed(&[]));
        total_bytes += bytes.len();
        limits::FILE_BYTES.check(total_bytes)?;
        buffers.push(bytes);
    }
    // A missing buffer may hold only an animation, so the load fails only if all are missing.
    if !faults.is_empty() && faults.len() == buffers.len() {
        return Err(faults.swap_remove(0));
    }
    for fault in faults {
        source.warn(fault);
    }
    Ok(buffers)
}

/// Returns the bytes of a data URI, or of the file that a URI names.
pub(super) fn fetch(uri: &str, source: &mut Source) -> Result<FileBytes<'static>, Fault> {
    let is_data = uri.get(..5).is_some_and(|scheme| scheme.eq_ignore_ascii_case("data:"));
    if is_data && let Some((media_type, data)) = uri.split_once(',') {
        return decode_data_uri(media_type, data).map(FileBytes::Grown);
    }
    let unescaped = percent_decode_str(uri).decode_utf8_lossy();
    // Some exporters do not escape, so a name with a per cent sign in it is also tried as written.
    let file = source.open(&unescaped, None).or_else(|first_fault| source.open(uri, None).map_err(|_| first_fault))?;
    Ok(file.bytes)
}

fn decode_data_uri(media_type: &str, data: &str) -> Result<Vec<u8>, Fault> {
    let unescaped = percent_decode_str(data);
    if !media_type.to_ascii_lowercase().ends_with(";base64") {
        return Ok(unescaped.collect());
    }
    let digits: Vec<u8> = unescaped.filter(|byte| !byte.is_ascii_whitespace()).collect();
    LENIENT_BASE64.decode(digits).map_err(|_| Fault::damaged("a data URI is not valid base64"))
}
