//! How each format is recognised. These stand apart from the readers, so that a build without a reader can still say
//! which feature it lacks.

use crate::load::text::{self, TextLines};

pub(super) const STL_HEADER_BYTES: usize = 84;
pub(super) const STL_FACET_BYTES: usize = 50;
/// How much of a file is searched for keywords.
const HEAD_BYTES: usize = 1 << 16;

/// What suggests that a file is in some format, weakest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Evidence {
    /// A keyword or the file's name, which a foreign format might share.
    Hint,
    /// The file is exactly as long as its header says.
    Length,
    /// A magic number.
    Signature,
}

/// What sniffing looks at.
pub(super) struct FileHead<'a> {
    /// The whole file.
    pub bytes: &'a [u8],
    /// Its start, in lower case and without leading white space.
    pub text: String,
    pub is_text: bool,
    pub extension: &'a str,
}

impl<'a> FileHead<'a> {
    pub fn new(bytes: &'a [u8], extension: &'a str) -> Self {
        let trimmed = bytes.trim_ascii_start();
        let start = &trimmed[..trimmed.len().min(HEAD_BYTES)];
        let text = String::from_utf8_lossy(start).to_ascii_lowercase();
        Self { bytes, text, is_text: text::is_text(bytes), extension }
    }

    fn has_statement(&self, keyword: &str) -> bool {
        TextLines::new(&self.text).any(|line| text::first_word(line.text) == keyword)
    }
}

pub(super) fn obj(head: &FileHead) -> Option<Evidence> {
    let is_named_obj = head.extension == "obj";
    let is_likely = if head.is_text {
        is_named_obj || head.has_statement("v") || head.has_statement("mtllib")
    } else {
        is_named_obj && head.has_statement("v")
    };
    is_likely.then_some(Evidence::Hint)
}

pub(super) fn stl(head: &FileHead) -> Option<Evidence> {
    if has_binary_stl_length(head.bytes) {
        return Some(Evidence::Length);
    }
    let says_solid = head.text.starts_with("solid");
    let is_likely = if head.is_text {
        says_solid || head.has_statement("facet")
    } else {
        let has_nearly_the_length = bytes_after_stl_facets(head.bytes).is_some_and(|spare| spare < 1024);
        says_solid || head.extension == "stl" || has_nearly_the_length
    };
    is_likely.then_some(Evidence::Hint)
}

pub(super) fn ply(head: &FileHead) -> Option<Evidence> {
    let has_header = text::first_word(&head.text) == "ply" && head.text.contains("format");
    has_header.then_some(Evidence::Signature)
}

pub(super) fn gltf(head: &FileHead) -> Option<Evidence> {
    // A GLB's magic number is followed by a small version number.
    if matches!(head.bytes, [b'g', b'l', b'T', b'F', _, 0, 0, 0, ..]) {
        return Some(Evidence::Signature);
    }
    let is_json = head.is_text && head.text.starts_with('{');
    is_json.then_some(Evidence::Hint)
}

/// The surest sign of a binary STL, whose header may say anything, even `solid`.
pub(super) fn has_binary_stl_length(bytes: &[u8]) -> bool {
    bytes_after_stl_facets(bytes) == Some(0)
}

/// The count that ends a binary STL's header.
pub(super) fn stl_facets_claimed(bytes: &[u8]) -> Option<usize> {
    let header = bytes.get(..STL_HEADER_BYTES)?;
    let count = u32::from_le_bytes(*header.last_chunk()?);
    Some(count as usize)
}

/// What is left of a file, if it is a binary STL with as many facets as it claims.
fn bytes_after_stl_facets(bytes: &[u8]) -> Option<usize> {
    let facet_bytes = stl_facets_claimed(bytes)?.checked_mul(STL_FACET_BYTES)?;
    (bytes.len() - STL_HEADER_BYTES).checked_sub(facet_bytes)
}
