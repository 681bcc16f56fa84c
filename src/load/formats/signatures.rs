//! Recognises each format from a file's first bytes and its length. These functions stand apart from the readers, so
//! that a build without a reader can still say which Cargo feature it lacks.

use std::path::Path;

use crate::load::error::Fault;
use crate::load::source::{FileBytes, FileRange, entries_of, extension_of};
use crate::load::text::{self, TextLines};

pub(super) const STL_HEADER_BYTES: usize = 84;
pub(super) const STL_FACET_BYTES: usize = 50;
pub(super) const SPLAT_BYTES: usize = 32;
/// This much of a file's start is searched for keywords.
const HEAD_BYTES: usize = 1 << 16;

/// The kinds of evidence that a file is in some format, with the weakest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Evidence {
    /// The file's numbers are laid out as the format's would be.
    Guess,
    /// A keyword or the file's name, which a foreign format might share.
    Hint,
    /// The file is exactly as long as its header says.
    Length,
    /// A magic number.
    Signature,
}

/// The little that is read of a file to tell its format.
pub(super) struct FileHead<'a> {
    pub file: FileRange<'a>,
    /// The file's first bytes.
    pub bytes: FileBytes<'a>,
    /// The first bytes after any leading white space.
    pub trimmed: FileBytes<'a>,
    /// This holds the bytes of `trimmed` as text in lower case.
    pub text: String,
    pub is_text: bool,
    pub extension: &'a str,
}

impl<'a> FileHead<'a> {
    pub fn read(file: FileRange<'a>, extension: &'a str) -> Result<Self, Fault> {
        let mut rest = file;
        let trimmed = loop {
            let start = rest.part(..HEAD_BYTES).read()?;
            match start.len() - start.trim_ascii_start().len() {
                0 => break start,
                blanks => rest = rest.part(blanks..),
            }
        };
        let text = String::from_utf8_lossy(&trimmed).to_ascii_lowercase();
        let bytes = file.part(..HEAD_BYTES).read()?;
        Ok(Self { file, bytes, is_text: text::is_text(&trimmed), trimmed, text, extension })
    }

    /// Tests for the two formats, binary STL and `.splat`, that may begin with any bytes, even those of a byte-order mark.
    pub fn is_stl_or_splats(&self) -> bool {
        self.bytes_after_stl_facets() == Some(0) || self.holds_splats()
    }

    fn bytes_after_stl_facets(&self) -> Option<usize> {
        self.file.len().checked_sub(stl_length_claimed(&self.bytes)?)
    }

    /// Returns true if the first records have sizes that are not negative, and quaternions of unit length.
    fn holds_splats(&self) -> bool {
        let is_splat = |record: &[u8; SPLAT_BYTES]| {
            let square: i32 = record[28..].iter().map(|&byte| (i32::from(byte) - 128).pow(2)).sum();
            let (words, _) = record[12..24].as_chunks();
            (122 * 122..134 * 134).contains(&square) && words.iter().all(|&word| f32::from_le_bytes(word) >= 0.0)
        };
        let (records, _) = self.bytes.as_chunks();
        self.file.len().is_multiple_of(SPLAT_BYTES) && !records.is_empty() && records.iter().take(16).all(is_splat)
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
    if head.bytes_after_stl_facets() == Some(0) {
        return Some(Evidence::Length);
    }
    let says_solid = head.text.starts_with("solid");
    let is_likely = if head.is_text {
        says_solid || head.has_statement("facet")
    } else {
        let counts_any = stl_facets_claimed(&head.bytes) != Some(0);
        let has_nearly_the_length = counts_any && head.bytes_after_stl_facets().is_some_and(|spare| spare < 1024);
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
    if matches!(head.bytes[..], [b'g', b'l', b'T', b'F', _, 0, 0, 0, ..]) {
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
    matches!(head.bytes[..], [b'D', b'R', b'A', b'C', b'O', 0..=9, ..]).then_some(Evidence::Signature)
}

/// Recognises a ZIP archive that is named as 3MF, or that lists the usual model part near its start or its end.
pub(super) fn three_mf(head: &FileHead) -> Option<Evidence> {
    let names_model = |bytes: &[u8]| memchr::memmem::find(bytes, b"3D/3dmodel.model").is_some();
    let has_model = || names_model(&head.bytes) || head.file.last(1 << 20).read().is_ok_and(|end| names_model(&end));
    (head.bytes.starts_with(b"PK\x03\x04") && (head.extension == "3mf" || has_model())).then_some(Evidence::Signature)
}

/// Recognises an unzipped 3MF package. Office documents are such packages too, but have no `.model` part.
pub(super) fn three_mf_folder(folder: &Path) -> bool {
    let is_model = |path: &Path| extension_of(path) == "model";
    let is_package = ["_rels/.rels", "[Content_Types].xml"].iter().any(|name| folder.join(name).is_file());
    is_package && entries_of(folder).any(|path| is_model(&path) || entries_of(&path).any(|path| is_model(&path)))
}

pub(super) fn off(head: &FileHead) -> Option<Evidence> {
    let start = String::from_utf8_lossy(&head.bytes);
    let first = TextLines::new(&start).find(|line| text::words(line.text).next().is_some())?;
    let is_likely = off_keyword(first.text).is_some() || (head.extension == "off" && head.is_text);
    is_likely.then_some(Evidence::Hint)
}

/// If the line begins with a keyword such as `OFF` or `CNOFF`, returns the letters before `OFF` and the text after it.
pub(super) fn off_keyword(line: &str) -> Option<(&str, &str)> {
    let (letters, rest) = line.split_once("OFF")?;
    let is_keyword = letters.chars().all(|letter| "STCN4n".contains(letter)) && !rest.starts_with(char::is_alphabetic);
    is_keyword.then_some((letters, rest))
}

pub(super) fn splat(head: &FileHead) -> Option<Evidence> {
    match (head.extension == "splat", head.holds_splats()) {
        (true, true) => Some(Evidence::Length),
        (true, false) => Some(Evidence::Hint).filter(|_| !head.is_text),
        (false, holds_splats) => holds_splats.then_some(Evidence::Guess),
    }
}

/// Recognises a table of points by its extension, or because most of its lines have three numbers or more.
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

/// Returns the count of facets that ends a binary STL's header.
pub(super) fn stl_facets_claimed(bytes: &[u8]) -> Option<usize> {
    let header = bytes.get(..STL_HEADER_BYTES)?;
    let count = u32::from_le_bytes(*header.last_chunk()?);
    Some(count as usize)
}

/// Returns the length that a binary STL with this header would have. A match is the surest sign of one, since its
/// header may say anything, even `solid`.
pub(super) fn stl_length_claimed(bytes: &[u8]) -> Option<usize> {
    stl_facets_claimed(bytes)?.checked_mul(STL_FACET_BYTES)?.checked_add(STL_HEADER_BYTES)
}
