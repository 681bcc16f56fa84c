//! Splits a VTK XML file into a tree of elements and its appended data, which is not XML.

use std::borrow::Cow;

use crate::load::common::xml::{Tag, XmlEvent, XmlReader};
use crate::load::damage::CUT_SHORT;
use crate::load::error::Fault;

const APPENDED: &[u8] = b"<AppendedData";

pub(super) struct Document<'a> {
    /// Each element comes before its children.
    elements: Vec<ElementData<'a>>,
}

struct ElementData<'a> {
    tag: Tag<'a>,
    /// The element's text may be in several pieces, with child elements between them.
    texts: Vec<&'a str>,
    children: Vec<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct XmlElement<'a> {
    document: &'a Document<'a>,
    index: usize,
}

/// Returns the XML up to and including the `AppendedData` tag, and the bytes after the underscore that begins the data.
pub(super) fn split(bytes: &[u8]) -> (Cow<'_, str>, &[u8]) {
    let after_tag = memchr::memmem::find(bytes, APPENDED)
        .and_then(|start| Some(start + memchr::memchr(b'>', &bytes[start..])? + 1));
    let (xml, rest) = bytes.split_at(after_tag.unwrap_or(bytes.len()));
    (crate::load::text::decode(xml), memchr::memchr(b'_', rest).map_or(&[], |underscore| &rest[underscore + 1..]))
}

/// Returns whether a file has its closing tag.
pub(super) fn is_whole(bytes: &[u8]) -> bool {
    memchr::memmem::rfind(bytes, b"</VTKFile").is_some()
}

impl<'a> Document<'a> {
    pub fn parse(xml: &'a str) -> Result<Self, Fault> {
        let mut reader = XmlReader::new(xml);
        let mut elements: Vec<ElementData> = Vec::new();
        let mut open: Vec<usize> = Vec::new();
        while let Some(event) = reader.next()? {
            let index = elements.len();
            match (event, open.last().map(|&parent| &mut elements[parent])) {
                (XmlEvent::Start(tag), parent) => {
                    if let Some(parent) = parent {
                        parent.children.push(index);
                    }
                    elements.push(ElementData { tag, texts: Vec::new(), children: Vec::new() });
                    open.push(index);
                }
                (XmlEvent::Text(text), Some(parent)) => parent.texts.push(text),
                (XmlEvent::Text(_), None) => {}
                (XmlEvent::End, _) => _ = open.pop(),
            }
        }
        if open.last().is_some_and(|&last| elements[last].tag.name() != "AppendedData") {
            return Err(Fault::damaged(CUT_SHORT));
        }
        Ok(Self { elements })
    }

    /// Returns all elements with this name, at any depth.
    pub fn all(&'a self, name: &str) -> impl Iterator<Item = XmlElement<'a>> {
        let indices = (0..self.elements.len()).filter(move |&index| self.elements[index].tag.name() == name);
        indices.map(|index| XmlElement { document: self, index })
    }
}

impl<'a> XmlElement<'a> {
    pub fn tag(self) -> &'a Tag<'a> {
        &self.document.elements[self.index].tag
    }

    pub fn texts(self) -> &'a [&'a str] {
        &self.document.elements[self.index].texts
    }

    pub fn children(self) -> impl DoubleEndedIterator<Item = Self> {
        self.document.elements[self.index].children.iter().map(move |&index| Self { index, ..self })
    }

    pub fn child(self, name: &str) -> Option<Self> {
        self.children().find(|child| child.tag().name() == name)
    }

    pub fn arrays(self) -> impl Iterator<Item = Self> {
        self.children().filter(|child| child.tag().name() == "DataArray")
    }

    pub fn array_named(self, name: &str) -> Option<Self> {
        self.arrays().find(|array| array.tag().attribute("Name").is_some_and(|own| own.eq_ignore_ascii_case(name)))
    }
}
