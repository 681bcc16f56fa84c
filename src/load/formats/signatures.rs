//! How each format is recognised. These stand apart from the readers, so that a build without a reader can still say
//! which feature it lacks.

use crate::load::text::{self, TextLines};

pub(super) const STL_HEADER_BYTES: usize = 84;
pub(super) const STL_FACET_BYTES: usize = 50;
pub(super) const SPLAT_BYTES: usize = 32;
/// How much of a file is searched for keywords.
const HEAD_BYTES: usize = 1 << 16;

/// What suggests that a file is in some format, weakest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Evidence {
    /// Numbers that are laid out as its are.
    Guess,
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
        let counts_any = stl_facets_claimed(head.bytes) != Some(0);
        let has_nearly_the_length = counts_any && bytes_after_stl_facets(head.bytes).is_some_and(|spare| spare < 1024);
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

pub(super) fn vtk(head: &FileHead) -> Option<Evidence> {
    let is_xml = head.text.starts_with('<') && head.text.contains("<vtkfile");
    let is_legacy = head.text.strip_prefix('#').is_some_and(|rest| rest.trim_start().starts_with("vtk datafile"));
    (is_xml || is_legacy).then_some(Evidence::Signature)
}

pub(super) fn las(head: &FileHead) -> Option<Evidence> {
    head.bytes.starts_with(b"LASF").then_some(Evidence::Signature)
}

pub(super) fn pcd(head: &FileHead) -> Option<Evidence> {
    let has_header = (head.has_statement("fields") || head.has_statement("columns")) && head.has_statement("data");
    (has_header || head.text.starts_with("# .pcd")).then_some(Evidence::Signature)
}

pub(super) fn npy(head: &FileHead) -> Option<Evidence> {
    head.bytes.starts_with(b"\x93NUMPY").then_some(Evidence::Signature)
}

pub(super) fn draco(head: &FileHead) -> Option<Evidence> {
    matches!(head.bytes, [b'D', b'R', b'A', b'C', b'O', 0..=9, ..]).then_some(Evidence::Signature)
}

/// A ZIP archive, among whose names is that of a model.
pub(super) fn three_mf(head: &FileHead) -> Option<Evidence> {
    let has_model = || head.extension == "3mf" || memchr::memmem::rfind(head.bytes, b"3D/3dmodel.model").is_some();
    (head.bytes.starts_with(b"PK\x03\x04") && has_model()).then_some(Evidence::Signature)
}

pub(super) fn off(head: &FileHead) -> Option<Evidence> {
    let start = String::from_utf8_lossy(&head.bytes[..head.bytes.len().min(HEAD_BYTES)]);
    let first = TextLines::new(&start).find(|line| text::words(line.text).next().is_some())?;
    let is_likely = off_keyword(first.text).is_some() || (head.extension == "off" && head.is_text);
    is_likely.then_some(Evidence::Hint)
}

/// What stands before `OFF` on a line that begins with it, and what follows.
pub(super) fn off_keyword(line: &str) -> Option<(&str, &str)> {
    let (letters, rest) = line.split_once("OFF")?;
    let is_keyword = letters.chars().all(|letter| "STCN4n".contains(letter)) && !rest.starts_with(char::is_alphabetic);
    is_keyword.then_some((letters, rest))
}

pub(super) fn splat(head: &FileHead) -> Option<Evidence> {
    match (head.extension == "splat", holds_splats(head.bytes)) {
        (true, true) => Some(Evidence::Length),
        (true, false) => Some(Evidence::Hint).filter(|_| !head.is_text),
        (false, holds_splats) => holds_splats.then_some(Evidence::Guess),
    }
}

/// Whether its first records have sizes that are not negative, and quaternions of unit length.
pub(super) fn holds_splats(bytes: &[u8]) -> bool {
    let is_splat = |record: &[u8; SPLAT_BYTES]| {
        let square: i32 = record[28..].iter().map(|&byte| (i32::from(byte) - 128).pow(2)).sum();
        let (words, _) = record[12..24].as_chunks();
        (122 * 122..134 * 134).contains(&square) && words.iter().all(|&word| f32::from_le_bytes(word) >= 0.0)
    };
    let (records, rest) = bytes.as_chunks();
    rest.is_empty() && !records.is_empty() && records.iter().take(16).all(is_splat)
}

/// By its name, or else because most of its lines are three numbers or more.
pub(super) fn point_text(head: &FileHead) -> Option<Evidence> {
    if !head.is_text {
        return None;
    }
    let is_point = |line: &str| {
        let cells = line.split(|character: char| character.is_whitespace() || ",;|\"".contains(character));
        cells.filter(|cell| cell.parse::<f64>().is_ok()).count() >= 3
    };
    let lines: Vec<_> = TextLines::new(&head.text).filter(|line| !line.text.is_empty()).take(100).collect();
    let is_mostly_points = lines.iter().filter(|line| is_point(line.text)).count() * 2 >= lines.len().max(1);
    (is_mostly_points || matches!(head.extension, "xyz" | "pts" | "csv")).then_some(Evidence::Guess)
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
