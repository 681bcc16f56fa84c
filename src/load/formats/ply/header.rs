//! A PLY header: the elements that follow, and the properties of each.

use crate::load::error::Fault;
use crate::load::text::excerpt;
use crate::load::text::{self, TextLines};

pub(super) struct Header {
    pub encoding: Encoding,
    pub elements: Vec<Element>,
    /// From MeshLab's `comment TextureFile`.
    pub textures: Vec<String>,
    pub lines: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Encoding {
    Text,
    LittleEndian,
    BigEndian,
}

pub(super) struct Element {
    pub name: String,
    pub count: usize,
    pub properties: Vec<Property>,
}

pub(super) struct Property {
    pub name: String,
    /// The type of a list's length.
    pub length: Option<Scalar>,
    pub scalar: Scalar,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scalar {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
    /// Text, which some writers put in elements of their own. It has no size, so a binary file is read only up to it.
    Word,
}

impl Scalar {
    fn named(name: &str) -> Option<Self> {
        Some(match name {
            "char" | "int8" => Self::I8,
            "uchar" | "uint8" => Self::U8,
            "short" | "int16" => Self::I16,
            "ushort" | "uint16" => Self::U16,
            "int" | "int32" => Self::I32,
            "uint" | "uint32" => Self::U32,
            "int64" => Self::I64,
            "uint64" => Self::U64,
            "float" | "float32" => Self::F32,
            "double" | "float64" => Self::F64,
            "string" => Self::Word,
            _ => return None,
        })
    }
}

impl Element {
    /// The place of the first property that goes by one of these names.
    pub fn find(&self, names: &[&str]) -> Option<usize> {
        names.iter().find_map(|name| self.properties.iter().position(|property| property.name == *name))
    }

    /// The places of properties that go together, under the first spelling for which all are there.
    pub fn find_all<const N: usize>(&self, spellings: &[[&str; N]]) -> Option<[usize; N]> {
        spellings
            .iter()
            .find_map(|names| names.iter().map(|name| self.find(&[name])).collect::<Option<Vec<_>>>()?.try_into().ok())
    }
}

/// Parts a file into its header and its body.
pub(super) fn parse(bytes: &[u8]) -> Result<(Header, &[u8]), Fault> {
    const END: &[u8] = b"end_header";
    let is_end = |&at: &usize| {
        matches!(bytes[at], b'\n' | b'\r') && {
            let line = &bytes[at + 1..];
            let indent = line.iter().take(80).take_while(|byte| b" \t".contains(byte)).count();
            line.get(indent..indent + END.len()).is_some_and(|word| word.eq_ignore_ascii_case(END))
        }
    };
    let end = (0..bytes.len()).find(is_end).ok_or_else(|| Fault::damaged("its PLY header has no `end_header`"))?;
    let last_line = &bytes[end + 1..];
    let ending = &last_line[memchr::memchr2(b'\n', b'\r', last_line).unwrap_or(last_line.len())..];
    // After a lone CR, a line feed is the first byte of the data.
    let has_lone_returns = bytes[end] == b'\r';
    let body = match ending {
        [b'\r', b'\n', body @ ..] if !has_lone_returns => body,
        [_, body @ ..] | body => body,
    };

    let mut header = Header { encoding: Encoding::Text, elements: Vec::new(), textures: Vec::new(), lines: 0 };
    for line in TextLines::new(&text::decode(&bytes[..end])) {
        header.lines = line.number + 1;
        let bad = || Fault::damaged(format_args!("line {}: cannot read {}", line.number, excerpt(line.text)));
        let lower = line.text.to_ascii_lowercase();
        let scalar = |name| Scalar::named(name).ok_or_else(bad);
        let property = match lower.split_ascii_whitespace().collect::<Vec<_>>()[..] {
            ["property", "list", length, item, name, ..] => {
                Property { name: name.into(), length: Some(scalar(length)?), scalar: scalar(item)? }
            }
            ["property", kind, name, ..] => Property { name: name.into(), length: None, scalar: scalar(kind)? },
            ref other => {
                header.note(other, line.text).ok_or_else(bad)?;
                continue;
            }
        };
        header.elements.last_mut().ok_or_else(bad)?.properties.push(property);
    }
    Ok((header, body))
}

impl Header {
    fn note(&mut self, words: &[&str], line: &str) -> Option<()> {
        match *words {
            ["format", "ascii", ..] => self.encoding = Encoding::Text,
            ["format", "binary_little_endian", ..] => self.encoding = Encoding::LittleEndian,
            ["format", "binary_big_endian", ..] => self.encoding = Encoding::BigEndian,
            ["element", name, count, ..] => {
                self.elements.push(Element { name: name.into(), count: count.parse().ok()?, properties: Vec::new() })
            }
            ["comment", "texturefile", _, ..] => {
                self.textures.push(text::split_first_word(text::split_first_word(line).1).1.into())
            }
            ["format" | "element" | "property", ..] => return None,
            // Comments, which some exporters write without the keyword.
            _ => {}
        }
        Some(())
    }
}
