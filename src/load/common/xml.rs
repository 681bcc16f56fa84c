//! XML as a stream of tags, without their namespaces.

use std::borrow::Cow;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::load::error::Fault;

pub(in crate::load) enum XmlEvent<'a> {
    /// An empty element such as `<a/>` gives a `Start` and then an `End`.
    Start(Tag<'a>),
    End,
    Text(&'a str),
}

pub(in crate::load) struct Tag<'a>(BytesStart<'a>);

pub(in crate::load) struct XmlReader<'a> {
    text: &'a str,
    reader: Reader<&'a [u8]>,
}

impl Tag<'_> {
    pub fn name(&self) -> &str {
        self.0.local_name().into_inner()
    }

    /// Finds an attribute in any letter case, because people who write such files by hand get the case wrong.
    pub fn attribute(&self, name: &str) -> Option<Cow<'_, str>> {
        let mut attributes = self.0.attributes();
        let mut readable = attributes.with_checks(false).map_while(Result::ok);
        let found = readable.find(|attribute| attribute.key.local_name().into_inner().eq_ignore_ascii_case(name))?;
        Some(found.normalized_value(XmlVersion::Implicit1_0).unwrap_or(found.value))
    }

    /// Visits each attribute's name and raw value, which is quicker than looking up several by name.
    pub fn visit_attributes(&self, mut visit: impl FnMut(&str, &str)) {
        for attribute in self.0.attributes().with_checks(false).map_while(Result::ok) {
            visit(attribute.key.local_name().into_inner(), &attribute.value);
        }
    }

    pub fn parsed<T: std::str::FromStr>(&self, name: &str) -> Option<T> {
        self.attribute(name)?.trim().parse().ok()
    }

    /// Parses an attribute that holds exactly `N` numbers.
    pub fn numbers<const N: usize>(&self, name: &str) -> Option<[f64; N]> {
        let text = self.attribute(name)?;
        let numbers: Option<Vec<_>> = text.split_ascii_whitespace().map(crate::load::text::number).collect();
        numbers?.try_into().ok()
    }
}

impl<'a> XmlReader<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut reader = Reader::from_str(text);
        reader.config_mut().expand_empty_elements = true;
        Self { text, reader }
    }

    /// Returns the next event, or `None` at the end of the text.
    pub fn next(&mut self) -> Result<Option<XmlEvent<'a>>, Fault> {
        loop {
            return Ok(Some(match self.reader.read_event() {
                Ok(Event::Start(tag)) => XmlEvent::Start(Tag(tag)),
                Ok(Event::End(_)) => XmlEvent::End,
                Ok(Event::Text(text)) => match text.into_inner() {
                    Cow::Borrowed(text) => XmlEvent::Text(text),
                    Cow::Owned(_) => continue,
                },
                Ok(Event::Eof) => return Ok(None),
                Ok(_) => continue,
                Err(error) => {
                    let before = &self.text.as_bytes()[..self.text.len().min(self.reader.error_position() as usize)];
                    let line = 1 + memchr::memchr_iter(b'\n', before).count();
                    return Err(Fault::damaged(format_args!("line {line}: its XML is damaged: {error}")));
                }
            }));
        }
    }

    /// Returns the next child of the current element, or `None` where that element ends or the XML is damaged. The
    /// caller must read each child to its end.
    pub fn next_child(&mut self) -> Option<Tag<'a>> {
        loop {
            match self.reader.read_event().ok()? {
                Event::Start(tag) => return Some(Tag(tag)),
                Event::End(_) | Event::Eof => return None,
                _ => {}
            }
        }
    }

    /// Skips the rest of the element that was opened last, or as much of it as is well-formed.
    pub fn skip_element(&mut self) {
        let mut depth = 1_usize;
        while depth > 0 {
            depth = if self.next_child().is_some() { depth + 1 } else { depth - 1 };
        }
    }

    pub fn fraction_read(&self) -> f64 {
        self.reader.buffer_position() as f64 / self.text.len().max(1) as f64
    }
}
