//! The records of a PLY file, read alike from text and from either byte order.

use std::borrow::Cow;
use std::cmp::Ordering;

use glam::DVec3;

use super::header::{Element, Header};
use crate::load::common::scalar::{ByteOrder, Scalar};
use crate::load::damage;
use crate::load::text::{self, TextLine, TextLines};

/// What is left to read after the header.
#[derive(Clone)]
pub(super) enum Body<'a> {
    Text(TextLines<'a>),
    Binary { rest: &'a [u8], order: ByteOrder },
}

/// One record's values. A scalar is a list of one.
#[derive(Default)]
pub(super) struct PlyRecord {
    values: Vec<f64>,
    /// Where each property's values end.
    ends: Vec<usize>,
    /// In a text file.
    pub line: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum RecordStatus {
    Whole,
    /// A line of text that can be used, though it has more numbers than the header lists, or fewer.
    Misfit(Ordering),
    /// A line of text that ends within a list; the next may be sound.
    Broken,
    EndOfFile,
}

impl PlyRecord {
    #[inline]
    pub fn list(&self, property: usize) -> &[f64] {
        let start = if property == 0 { 0 } else { self.ends[property - 1] };
        &self.values[start..self.ends[property]]
    }

    #[inline]
    pub fn scalar(&self, property: usize) -> f64 {
        self.list(property).first().copied().unwrap_or(f64::NAN)
    }

    #[inline]
    pub fn vector(&self, [x, y, z]: [usize; 3]) -> DVec3 {
        DVec3::new(self.scalar(x), self.scalar(y), self.scalar(z))
    }

    /// Gives None as soon as `next_value` does, so a list's claimed length costs nothing.
    #[inline(always)]
    fn fill(&mut self, element: &Element, mut next_value: impl FnMut(Option<Scalar>) -> Option<f64>) -> Option<()> {
        self.values.clear();
        self.ends.clear();
        for property in &element.properties {
            let length = match property.length {
                Some(scalar) => next_value(Some(scalar))? as usize,
                None => 1,
            };
            for _ in 0..length {
                self.values.push(next_value(property.scalar)?);
            }
            self.ends.push(self.values.len());
        }
        Some(())
    }

    /// After a `fill` that ran out of words, takes the properties that are left as empty. Some writers declare a last
    /// list and leave it off the lines, with all that follows it, so that is no fault.
    fn omit_the_rest(&mut self, element: &Element, words: usize) -> RecordStatus {
        let (read, unread) = element.properties.split_at(self.ends.len());
        let lengths_read = read.iter().filter(|property| property.length.is_some()).count();
        let values_read = self.ends.last().copied().unwrap_or(0);
        let ends_between_properties = words == lengths_read + values_read;
        if !ends_between_properties {
            return RecordStatus::Broken;
        }
        self.ends.resize(element.properties.len(), values_read);
        let lacks_a_list = unread.first().is_some_and(|property| property.length.is_some());
        if lacks_a_list { RecordStatus::Whole } else { RecordStatus::Misfit(Ordering::Less) }
    }
}

impl<'a> Body<'a> {
    #[inline]
    pub fn read(&mut self, element: &Element, record: &mut PlyRecord) -> RecordStatus {
        match self {
            Self::Text(lines) => {
                let Some(line) = lines.find(is_data) else { return RecordStatus::EndOfFile };
                record.line = Some(line.number);
                let mut numbers = text::words(line.text).map(|word| text::number(word).unwrap_or(f64::NAN));
                match record.fill(element, |_| numbers.next()) {
                    Some(()) if numbers.next().is_some() => RecordStatus::Misfit(Ordering::Greater),
                    Some(()) => RecordStatus::Whole,
                    None => record.omit_the_rest(element, text::words(line.text).count()),
                }
            }
            Self::Binary { rest, order } => match record.fill(element, |scalar| scalar?.take(rest, *order)) {
                Some(()) => RecordStatus::Whole,
                None => RecordStatus::EndOfFile,
            },
        }
    }

    /// Visits each record of an element, with None for a broken one. The body stands at the first, and stays there.
    pub fn visit_records(&self, element: &Element, mut visit: impl FnMut(Option<&PlyRecord>)) {
        let mut body = self.clone();
        let mut record = PlyRecord::default();
        for _ in 0..element.count {
            match body.read(element, &mut record) {
                RecordStatus::Whole | RecordStatus::Misfit(_) => visit(Some(&record)),
                RecordStatus::Broken => visit(None),
                RecordStatus::EndOfFile => return,
            }
        }
    }

    /// The same, with a value from each whole one.
    pub fn map_records<T>(&self, element: &Element, value_of: impl Fn(&PlyRecord) -> T) -> impl Iterator<Item = T> {
        let mut body = self.clone();
        let mut record = PlyRecord::default();
        let mut unread = 0..element.count;
        std::iter::from_fn(move || {
            for _ in &mut unread {
                match body.read(element, &mut record) {
                    RecordStatus::Whole | RecordStatus::Misfit(_) => return Some(value_of(&record)),
                    RecordStatus::Broken => {}
                    RecordStatus::EndOfFile => break,
                }
            }
            None
        })
    }

    /// Passes over an element. Before each whole record, it tells how many bytes were left.
    pub fn skip_records(&mut self, element: &Element, mut note: impl FnMut(usize)) {
        let mut record = PlyRecord::default();
        for _ in 0..element.count {
            let bytes_left = self.bytes_left();
            if self.read(element, &mut record) == RecordStatus::EndOfFile {
                return self.abandon();
            }
            note(bytes_left);
        }
    }

    /// All that is left. Empty unless the file is little-endian.
    pub fn little_endian_bytes(&self) -> &'a [u8] {
        match self {
            Self::Binary { rest, order: ByteOrder::LittleEndian } => rest,
            _ => &[],
        }
    }

    pub fn bytes_left(&self) -> usize {
        match self {
            Self::Text(lines) => lines.bytes_left(),
            Self::Binary { rest, .. } => rest.len(),
        }
    }

    pub fn skip_bytes(&mut self, count: usize) {
        if let Self::Binary { rest, .. } = self {
            *rest = &rest[count..];
        }
    }

    /// After a record that is cut short, nothing more can be trusted.
    pub fn abandon(&mut self) {
        *self = Self::Text(TextLines::new(""));
    }

    /// Whether nothing is left but padding and comments.
    pub fn is_exhausted(&self) -> bool {
        match self {
            Self::Text(lines) => !lines.clone().any(|line| is_data(&line)),
            Self::Binary { rest, .. } => damage::is_padding(rest),
        }
    }
}

fn is_data(line: &TextLine) -> bool {
    !(line.text.is_empty() || line.text.starts_with("comment") || line.text.starts_with('#'))
}

/// A record should be a line, which lets a broken one be skipped. If the lines do not add up but the words do exactly,
/// this puts each record on a line of its own.
pub(super) fn one_record_to_a_line<'a>(text: Cow<'a, str>, header: &Header) -> Cow<'a, str> {
    // Floats, since the counts that a header claims may overflow an integer.
    let records: f64 = header.stored_elements().map(|element| element.count as f64).sum();
    let lines = TextLines::new(&text).filter(is_data).count();
    if lines as f64 == records {
        return text;
    }
    match reflow(&text, header) {
        Some(reflowed) => Cow::Owned(reflowed),
        None => text,
    }
}

/// None unless the words are exactly the numbers that the header asks for.
fn reflow(text: &str, header: &Header) -> Option<String> {
    let mut words = TextLines::new(text).filter(is_data).flat_map(|line| text::words(line.text));
    let mut reflowed = String::new();
    let mut record = PlyRecord::default();
    for element in header.stored_elements() {
        for _ in 0..element.count {
            record.fill(element, |_| {
                let word = words.next()?;
                reflowed.push_str(word);
                reflowed.push(' ');
                text::number(word)
            })?;
            reflowed.push('\n');
        }
    }
    if words.next().is_some() {
        return None;
    }
    Some(reflowed)
}
