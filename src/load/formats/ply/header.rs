//! Parses a PLY header, which lists the elements that follow and the properties of each.

use crate::load::common::scalar::{ByteOrder, Scalar};
use crate::load::error::Fault;
use crate::load::text::{self, TextLines, excerpt};

pub(super) const POSITION_NAMES: [[&str; 3]; 1] = [["x", "y", "z"]];
pub(super) const CHANNEL_NAMES: [[&str; 3]; 3] =
    [["red", "green", "blue"], ["diffuse_red", "diffuse_green", "diffuse_blue"], ["r", "g", "b"]];
/// PCL keeps the four bytes of a colour in one property.
pub(super) const PACKED_COLOUR_NAMES: [&str; 2] = ["rgba", "rgb"];

pub(super) struct Header {
    pub encoding: Encoding,
    pub elements: Vec<Element>,
    /// The files that MeshLab's `comment TextureFile` lines name.
    pub textures: Vec<String>,
    /// The number of lines in the header.
    pub lines: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Encoding {
    Text,
    Binary(ByteOrder),
}

pub(super) struct Element {
    pub name: String,
    pub count: usize,
    pub properties: Vec<Property>,
}

pub(super) struct Property {
    /// The name in lower case.
    pub name: String,
    pub name_as_written: String,
    /// The type of the length, if the property is a list.
    pub length: Option<Scalar>,
    /// The type is `None` for a string, which some writers put in elements of their own. A binary file is read only up
    /// to its first string.
    pub scalar: Option<Scalar>,
}

impl Element {
    /// Returns the index of the first property that has one of these names.
    pub fn find(&self, names: &[&str]) -> Option<usize> {
        names.iter().find_map(|name| self.properties.iter().position(|property| property.name == *name))
    }

    /// Returns the indices of properties that go together, under the first spelling for which all are there.
    pub fn find_group<const N: usize>(&self, spellings: &[[&str; N]]) -> Option<[usize; N]> {
        let mut groups = spellings.iter().map(|names| names.map(|name| self.find(&[name])));
        groups.find(|group| !group.contains(&None)).map(|group| group.map(Option::unwrap_or_default))
    }

    /// Returns the property of a face or a strip that lists its vertices.
    pub fn find_indices(&self) -> Option<usize> {
        let first_list = self.properties.iter().position(|property| property.length.is_some());
        self.find(&["vertex_indices", "vertex_index"]).or(first_list)
    }

    /// Returns the size of a binary record, or `None` if it varies.
    pub fn record_bytes(&self) -> Option<usize> {
        let bytes_of = |property: &Property| property.scalar.filter(|_| property.length.is_none()).map(Scalar::bytes);
        self.properties.iter().map(bytes_of).sum()
    }
}

/// Splits a file into its header and its body.
pub(super) fn parse(bytes: &[u8]) -> Result<(Header, &[u8]), Fault> {
    let Some((header_bytes, body)) = split_at_end_header(bytes) else {
        return Err(Fault::damaged("its PLY header has no `end_header`"));
    };
    let mut header = Header { encoding: Encoding::Text, elements: Vec::new(), textures: Vec::new(), lines: 0 };
    for line in TextLines::new(&text::decode(header_bytes)) {
        if header.read_line(line.text).is_none() {
            return Err(Fault::damaged(format_args!("line {}: cannot read {}", line.number, excerpt(line.text))));
        }
        // The `end_header` line counts too.
        header.lines = line.number + 1;
    }
    Ok((header, body))
}

/// Returns the bytes before the `end_header` line, and the bytes after it.
fn split_at_end_header(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let mut line_breaks = memchr::memchr2_iter(b'\n', b'\r', bytes);
    let before = line_breaks.find(|&at| begins_with_end_header(&bytes[at + 1..]))?;
    let after = line_breaks.next().unwrap_or(bytes.len());
    // In a file whose lines end in a lone CR, a line feed is the first byte of the data.
    let has_lone_returns = bytes[before] == b'\r';
    let body = match &bytes[after..] {
        [b'\r', b'\n', body @ ..] if !has_lone_returns => body,
        [_, body @ ..] => body,
        [] => &[],
    };
    Some((&bytes[..before], body))
}

fn begins_with_end_header(line: &[u8]) -> bool {
    const KEYWORD: &[u8] = b"end_header";
    let indent = line.iter().take(80).take_while(|byte| matches!(byte, b' ' | b'\t')).count();
    line[indent..].get(..KEYWORD.len()).is_some_and(|word| word.eq_ignore_ascii_case(KEYWORD))
}

/// Returns the type by which a binary property is read, which is not always the declared one.
fn as_stored(name: &str, declared: Scalar) -> Scalar {
    let is_channel = CHANNEL_NAMES.as_flattened().contains(&name) && name.len() > 1;
    match declared {
        // As a float, a packed colour may be a signalling NaN, which widening would change.
        Scalar::F32 if PACKED_COLOUR_NAMES.contains(&name) => Scalar::U32,
        // No colour is negative, whatever its writer calls a byte.
        Scalar::I8 if is_channel => Scalar::U8,
        Scalar::I16 if is_channel => Scalar::U16,
        _ => declared,
    }
}

/// Parses a count, which may have a locale's thousands separators.
fn count_in(word: &str) -> Option<usize> {
    let groups = word.split([',', '.']);
    let are_thousands = groups.clone().skip(1).all(|group| group.len() == 3);
    if are_thousands { String::from_iter(groups).parse().ok() } else { None }
}

impl Header {
    /// Returns the elements that take up room in the body.
    pub fn stored_elements(&self) -> impl Iterator<Item = &Element> {
        self.elements.iter().filter(|element| !element.properties.is_empty())
    }

    /// Returns `None` if the line is malformed.
    fn read_line(&mut self, line: &str) -> Option<()> {
        let lower_case = line.to_ascii_lowercase();
        let words: Vec<&str> = lower_case.split_ascii_whitespace().collect();
        match words[..] {
            ["format", "ascii", ..] => self.encoding = Encoding::Text,
            ["format", "binary_little_endian", ..] => self.encoding = Encoding::Binary(ByteOrder::LittleEndian),
            ["format", "binary_big_endian", ..] => self.encoding = Encoding::Binary(ByteOrder::BigEndian),
            ["element", name, count, ..] => {
                let count = count_in(count)?;
                self.elements.push(Element { name: name.into(), count, properties: Vec::new() });
            }
            ["property", "list", length, scalar, _, ..] => {
                self.add_property(line.split_ascii_whitespace().nth(4)?, Some(Scalar::named(length)?), scalar)?;
            }
            ["property", scalar, _, ..] => self.add_property(line.split_ascii_whitespace().nth(2)?, None, scalar)?,
            ["comment", "texturefile", _, ..] => {
                // The file's name keeps its spaces and its letter case.
                let (_, comment) = text::split_first_word(line);
                let (_, file_name) = text::split_first_word(comment);
                self.textures.push(file_name.into());
            }
            ["format" | "element" | "property", ..] => return None,
            // Any other line is a comment. Some exporters leave out the keyword.
            _ => {}
        }
        Some(())
    }

    /// Returns `None` if no element has begun, or if the type is unknown.
    fn add_property(&mut self, name_as_written: &str, length: Option<Scalar>, scalar: &str) -> Option<()> {
        let name = name_as_written.to_ascii_lowercase();
        let scalar = match (scalar, self.encoding) {
            ("string", _) => None,
            (_, Encoding::Text) => Some(Scalar::named(scalar)?),
            (_, Encoding::Binary(_)) => Some(as_stored(&name, Scalar::named(scalar)?)),
        };
        let property = Property { name, name_as_written: name_as_written.into(), length, scalar };
        self.elements.last_mut()?.properties.push(property);
        Some(())
    }
}
