//! Tells what a file is. The content decides; the name only settles what the content leaves open.

use std::borrow::Cow;
use std::path::Path;

use glam::DVec3;

use super::error::Fault;
use super::source::stem_and_extension;
use super::text::{self, Lines};

pub(super) const STL_HEADER: usize = 84;
pub(super) const STL_FACET: usize = 50;

/// How files that are not ours begin, and what to call them.
const FOREIGN: [(&[u8], &str); 22] = [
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    Obj,
    TextStl,
    BinaryStl,
    Ply,
    Gltf,
}

impl Format {
    pub fn up(self) -> DVec3 {
        if matches!(self, Self::TextStl | Self::BinaryStl) { DVec3::Z } else { DVec3::Y }
    }

    pub fn feature(self) -> &'static str {
        match self {
            Self::Obj => "obj",
            Self::TextStl | Self::BinaryStl => "stl",
            Self::Ply => "ply",
            Self::Gltf => "gltf",
        }
    }
}

pub(crate) fn has_model_extension(path: &Path) -> bool {
    ["obj", "stl", "ply", "gltf", "glb"].contains(&stem_and_extension(path).1.as_str())
}

/// Takes off what may be wrapped around any format: gzip, and a wide text encoding.
pub(super) fn unwrap(bytes: Cow<'_, [u8]>) -> Result<Cow<'_, [u8]>, Fault> {
    let bytes = if bytes.starts_with(b"\x1f\x8b\x08") { gunzip(&bytes)?.into() } else { bytes };
    Ok(if has_binary_stl_length(&bytes) { bytes } else { text::narrow(bytes) })
}

#[cfg(feature = "gzip")]
fn gunzip(packed: &[u8]) -> Result<Vec<u8>, Fault> {
    super::files::read_stream(flate2::bufread::MultiGzDecoder::new(packed)).map_err(|fault| match fault {
        Fault::Io(error) => Fault::damaged(format_args!("its gzip data is damaged: {error}")),
        other => other,
    })
}

#[cfg(not(feature = "gzip"))]
fn gunzip(_: &[u8]) -> Result<Vec<u8>, Fault> {
    Err(Fault::LeftOut("gzip"))
}

pub(super) fn format(bytes: &[u8], extension: &str) -> Result<Format, Fault> {
    let start = bytes.trim_ascii_start();
    let head = String::from_utf8_lossy(&start[..start.len().min(1 << 16)]).to_ascii_lowercase();
    let is_text = is_text(&start[..start.len().min(1024)]);
    let begins_a_line =
        |keywords: &[&str]| Lines::new(&head).any(|line| keywords.contains(&text::first_word(line.text).0));
    match text::first_word(&head).0 {
        "" => Err(Fault::Empty),
        _ if bytes.starts_with(b"glTF") && bytes.get(5..8) == Some(&[0; 3]) => Ok(Format::Gltf),
        "ply" if head.contains("format") => Ok(Format::Ply),
        _ if has_binary_stl_length(bytes) => Ok(Format::BinaryStl),
        _ if is_lfs_pointer(start) => Err(Fault::LfsPointer),
        word if word.starts_with('<') && (head.contains("<html") || head.contains("<!doctype html")) => {
            Err(Fault::WebPage)
        }
        word if word.starts_with('<') && is_text => Err(Fault::Foreign("an XML file, such as COLLADA or AMF")),
        word if word.starts_with('{') && is_text => Ok(Format::Gltf),
        word => match FOREIGN.iter().find(|(magic, _)| start.starts_with(magic)) {
            Some((_, what)) => Err(Fault::Foreign(what)),
            None if is_text && (word.starts_with("solid") || begins_a_line(&["facet"])) => Ok(Format::TextStl),
            None if is_text && (extension == "obj" || begins_a_line(&["v", "mtllib"])) => Ok(Format::Obj),
            None if !is_text
                && (extension == "stl"
                    || word.starts_with("solid")
                    || bytes_after_facets(bytes).is_some_and(|spare| spare < 1024)) =>
            {
                Ok(Format::BinaryStl)
            }
            None if extension == "obj" && begins_a_line(&["v"]) => Ok(Format::Obj),
            None => Err(Fault::Foreign("in no format that is known")),
        },
    }
}

/// Whether there are no more control characters than a stray one in a name, and some padding at the end.
fn is_text(head: &[u8]) -> bool {
    let unpadded = &head[..head.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)];
    !unpadded.is_empty() && unpadded.iter().filter(|&&byte| byte < 7).count() < 3
}

pub(super) fn stl_facets_claimed(bytes: &[u8]) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(STL_HEADER - 4..)?.first_chunk()?) as usize)
}

/// The surest sign of a binary STL, whose header may say anything, even `solid`.
fn has_binary_stl_length(bytes: &[u8]) -> bool {
    bytes_after_facets(bytes) == Some(0)
}

/// What is left of a file, if it is a binary STL with as many facets as it claims.
fn bytes_after_facets(bytes: &[u8]) -> Option<usize> {
    let facets = stl_facets_claimed(bytes)?.checked_mul(STL_FACET)?;
    (bytes.len() - STL_HEADER).checked_sub(facets)
}

pub(super) fn is_lfs_pointer(bytes: &[u8]) -> bool {
    bytes.starts_with(b"version https://git-lfs")
}
