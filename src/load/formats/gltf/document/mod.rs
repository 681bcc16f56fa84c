//! From a file's bytes to its JSON document.

mod lenient;
mod requirements;
pub(super) mod schema;

use serde::de::DeserializeOwned;

use self::requirements::{LATER_VERSION, VERSION_1};
use self::schema::{Document, Preamble};
use crate::load::common::scalar::{ByteOrder, Scalar};
use crate::load::damage::{Length, check_not_rewritten};
use crate::load::error::Fault;
use crate::load::source::Source;
use crate::load::text;

/// The magic number, the version and the length.
const GLB_HEADER_BYTES: usize = 12;

pub(super) struct GlbChunks<'a> {
    pub json: &'a [u8],
    pub binary: &'a [u8],
    pub length: Length,
}

/// A file that is not a GLB is all JSON.
pub(super) fn split<'a>(bytes: &'a [u8], source: &mut Source) -> Result<GlbChunks<'a>, Fault> {
    if !bytes.starts_with(b"glTF") {
        return Ok(GlbChunks { json: bytes, binary: &[], length: Length::Right });
    }
    match bytes.get(4) {
        Some(1) => return Err(Fault::Foreign(VERSION_1)),
        Some(3..) => return Err(Fault::Foreign(LATER_VERSION)),
        _ => {}
    }
    let claimed_length = Scalar::U32.read(bytes.get(8..).unwrap_or_default(), ByteOrder::LittleEndian);
    let length = if claimed_length == bytes.len() as f64 { Length::Right } else { Length::Wrong };
    if length == Length::Wrong {
        // Its JSON may have any line endings, and is UTF-8.
        let binary_start = memchr::memmem::find(bytes, b"BIN\0").unwrap_or(bytes.len());
        check_not_rewritten(&bytes[binary_start..])?;
    }
    let mut json = None;
    let mut binary = None;
    let mut rest = bytes.get(GLB_HEADER_BYTES..).unwrap_or_default();
    while let Some((&[a, b, c, d, ref kind @ ..], after_header)) = rest.split_first_chunk::<8>() {
        let length = u32::from_le_bytes([a, b, c, d]) as usize;
        if length > after_header.len() {
            source.warn("the file is cut short");
        }
        let (chunk, after_chunk) = after_header.split_at(length.min(after_header.len()));
        match kind {
            b"JSON" if json.is_none() => json = Some(chunk),
            b"BIN\0" if binary.is_none() => binary = Some(chunk),
            _ => {}
        }
        // A chunk should count the padding that follows it. Some writers leave that out of the length, and some have none.
        let is_unpadded = after_chunk.get(4..8) == Some(b"BIN\0");
        let padding = if is_unpadded { 0 } else { chunk.len().next_multiple_of(4) - chunk.len() };
        rest = after_chunk.get(padding..).unwrap_or_default();
    }
    let Some(json) = json else { return Err(Fault::damaged("the GLB has no JSON chunk")) };
    Ok(GlbChunks { json, binary: binary.unwrap_or_default(), length })
}

pub(super) fn parse(json: &[u8], source: &mut Source) -> Result<Document, Fault> {
    let decoded = text::decode(json);
    let json = decoded.trim_end_matches(text::END_PADDING);

    // The preamble is read first, since another version or an extension may give the rest another shape.
    let preamble: Preamble = from_json(json, |_| {})?;
    if let Some(asset) = &preamble.asset {
        requirements::check_version(asset)?;
    }
    requirements::check_extensions(preamble.extensions_required, json, source)?;

    let warn_of_lost = |name: &str| source.warn(format_args!("ignored a `{name}` that is not all numbers"));
    let mut document: Document = from_json(json, warn_of_lost)?;
    if preamble.asset.is_none() && document.meshes.is_empty() {
        return Err(Fault::Foreign("JSON, but not glTF"));
    }
    // A library of meshes has no nodes to show them.
    if document.nodes.is_empty() {
        document.scenes.clear();
        for mesh in 0..document.meshes.len() {
            document.nodes.push(schema::Node { mesh: Some(mesh), ..schema::Node::default() });
        }
    }
    Ok(document)
}

/// Reads strictly, then leniently. The error is the strict reading's, which has a line and a column.
fn from_json<T: DeserializeOwned>(json: &str, report_lost: impl FnMut(&str)) -> Result<T, Fault> {
    match serde_json::from_str(json) {
        Ok(parsed) => Ok(parsed),
        Err(error) => lenient::parse(json, report_lost)
            .ok_or_else(|| Fault::damaged(format_args!("its JSON is not valid glTF: {error}"))),
    }
}
