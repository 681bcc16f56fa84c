//! Tells what a file is. The content decides; the name only settles what the content leaves open.

use super::foreign::{self, NameCounts};
use super::signatures::{Evidence, FileHead, has_binary_stl_length, holds_splats};
use super::{FORMATS, Format};
use crate::load::error::Fault;
use crate::load::source::FileBytes;
#[cfg(feature = "gzip")]
use crate::load::source::files;
use crate::load::text;

const GZIP_MAGIC: &[u8] = b"\x1f\x8b\x08";

/// The format with the strongest evidence, or else what the file is instead.
pub(in crate::load) fn sniff(bytes: &[u8], extension: &str) -> Result<&'static Format, Fault> {
    let head = FileHead::new(bytes, extension);
    // An OpenFOAM case is opened by an empty file.
    if head.text.is_empty() && extension != "foam" {
        return Err(Fault::Empty);
    }
    let candidates = FORMATS.iter().filter_map(|format| Some((format, (format.recognise)(&head)?)));
    let best = candidates.max_by_key(|&(_, evidence)| evidence);
    match best {
        Some((_, Evidence::Signature | Evidence::Length)) => {}
        Some((_, Evidence::Hint)) => foreign::refuse(&head, NameCounts::No)?,
        Some((_, Evidence::Guess)) | None => foreign::refuse(&head, NameCounts::Yes)?,
    }
    best.map(|(format, _)| format).ok_or(Fault::Unknown)
}

/// Takes off what may be wrapped around any format: gzip, and a byte-order mark with its encoding.
pub(in crate::load) fn unpack(bytes: FileBytes) -> Result<FileBytes, Fault> {
    let bytes = if bytes.starts_with(GZIP_MAGIC) { FileBytes::Grown(gunzip(&bytes)?) } else { bytes };
    // These may begin with anything, even what looks like a byte-order mark.
    if has_binary_stl_length(&bytes) || holds_splats(&bytes) {
        return Ok(bytes);
    }
    Ok(text::without_byte_order_mark(&bytes).map_or(bytes, FileBytes::Grown))
}

#[cfg(feature = "gzip")]
fn gunzip(packed: &[u8]) -> Result<Vec<u8>, Fault> {
    match files::read_stream(flate2::bufread::MultiGzDecoder::new(packed)) {
        Err(Fault::Io(error)) => Err(match error.kind() {
            std::io::ErrorKind::OutOfMemory => Fault::OutOfMemory,
            std::io::ErrorKind::UnexpectedEof => Fault::damaged("its gzip data is cut short"),
            _ => Fault::damaged(format_args!("its gzip data is damaged: {error}")),
        }),
        other => other,
    }
}

#[cfg(not(feature = "gzip"))]
fn gunzip(_: &[u8]) -> Result<Vec<u8>, Fault> {
    Err(Fault::FeatureOff("gzip"))
}
