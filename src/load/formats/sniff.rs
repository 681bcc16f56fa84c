//! Tells what a file is. The content decides; the name only settles what the content leaves open.

use super::signatures::{Evidence, FileHead, has_binary_stl_length};
use super::{FORMATS, Format};
use crate::load::error::Fault;
use crate::load::source::FileBytes;
use crate::load::source::files;
use crate::load::text;

const GZIP_MAGIC: &[u8] = b"\x1f\x8b\x08";

/// How files that are not ours begin, and what to call them.
const FOREIGN: &[(&[u8], &str)] = &[
    (b"Kaydara FBX", "an FBX file"),
    (b"; FBX", "an FBX file"),
    (b"PK\x03\x04", "a ZIP archive, such as 3MF or USDZ"),
    (b"ISO-10303", "a STEP file"),
    (b"BLENDER", "a Blender file"),
    (b"PXR-USDC", "a USD file"),
    (b"#usda", "a USD file"),
    (b"#VRML", "a VRML file"),
    (b"# vtk DataFile", "a VTK file"),
    (b"# .PCD", "a PCD point cloud"),
    (b"LASF", "a LAS point cloud"),
    (b"ASTM-E57", "an E57 point cloud"),
    (b"DRACO", "a Draco file"),
    (b"OFF\n", "an OFF file"),
    (b"OFF\r", "an OFF file"),
    (b"\x89PNG", "a PNG picture"),
    (b"\xff\xd8\xff", "a JPEG picture"),
    (b"%PDF", "a PDF document"),
    (b"\x28\xb5\x2f\xfd", "a Zstandard archive"),
    (b"\xfd7zXZ", "an XZ archive"),
    (b"BZh", "a bzip2 archive"),
    (b"7z\xbc\xaf", "a 7-Zip archive"),
];

/// The format with the strongest evidence, or else what the file is instead.
pub(in crate::load) fn sniff(bytes: &[u8], extension: &str) -> Result<&'static Format, Fault> {
    let head = FileHead::new(bytes, extension);
    if head.text.is_empty() {
        return Err(Fault::Empty);
    }
    let candidates = FORMATS.iter().filter_map(|format| Some((format, (format.recognise)(&head)?)));
    match candidates.max_by_key(|&(_, evidence)| evidence) {
        Some((format, Evidence::Signature | Evidence::Length)) => Ok(format),
        Some((format, Evidence::Hint)) => {
            refuse_foreign(&head)?;
            Ok(format)
        }
        None => {
            refuse_foreign(&head)?;
            Err(Fault::Foreign("in no format that is known"))
        }
    }
}

/// Fails if the file is something that people often take for a model.
fn refuse_foreign(head: &FileHead) -> Result<(), Fault> {
    let start = head.bytes.trim_ascii_start();
    if files::is_lfs_pointer(start) {
        return Err(Fault::LfsPointer);
    }
    if start.starts_with(b"<") {
        if head.text.contains("<html") || head.text.contains("<!doctype html") {
            return Err(Fault::WebPage);
        }
        if head.is_text {
            return Err(Fault::Foreign("an XML file, such as COLLADA or AMF"));
        }
    }
    for (magic, description) in FOREIGN {
        if start.starts_with(magic) {
            return Err(Fault::Foreign(description));
        }
    }
    Ok(())
}

/// Takes off what may be wrapped around any format: gzip, and a wide text encoding.
pub(in crate::load) fn unpack(bytes: FileBytes) -> Result<FileBytes, Fault> {
    let bytes = if bytes.starts_with(GZIP_MAGIC) { FileBytes::Grown(gunzip(&bytes)?) } else { bytes };
    // A binary STL's header may look like wide text.
    if has_binary_stl_length(&bytes) {
        return Ok(bytes);
    }
    Ok(text::narrow(&bytes).map_or(bytes, FileBytes::Grown))
}

#[cfg(feature = "gzip")]
fn gunzip(packed: &[u8]) -> Result<Vec<u8>, Fault> {
    match files::read_stream(flate2::bufread::MultiGzDecoder::new(packed)) {
        Err(Fault::Io(error)) => Err(Fault::damaged(format_args!("its gzip data is damaged: {error}"))),
        other => other,
    }
}

#[cfg(not(feature = "gzip"))]
fn gunzip(_: &[u8]) -> Result<Vec<u8>, Fault> {
    Err(Fault::FeatureOff("gzip"))
}
