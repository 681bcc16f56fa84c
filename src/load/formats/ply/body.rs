//! Reads the records of a PLY file, from text or from either byte order, and checks binary records for damage.

use std::borrow::Cow;

use glam::DVec3;

use super::header::{Element, Header, POSITION_NAMES};
use crate::load::common::scalar::{ByteOrder, Scalar};
use crate::load::damage::{self, FEWEST_TELLING_ZEROS, Length};
use crate::load::error::Fault;
use crate::load::source::Source;
use crate::load::text::{self, TextLine, TextLines};

/// The part of a file after its header that is still to be read.
#[derive(Clone)]
pub(super) enum Body<'a> {
    Text(TextLines<'a>),
    Binary { rest: &'a [u8], order: ByteOrder },
}

/// One record's values. A scalar is a list of one.
#[derive(Default)]
pub(super) struct PlyRecord {
    values: Vec<f64>,
    /// The offset in `values` at which each property ends.
    ends: Vec<usize>,
    /// The record's line number, in a text file.
    pub line: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum RecordStatus {
    Whole,
    /// The line can be used, though it has "more" or "fewer" numbers than the header lists.
    Misfit(&'static str),
    /// The line ends in the middle of a list. The next line may be sound.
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

    /// Returns `None` as soon as `next_value` does, so a list's claimed length is never trusted as an allocation size.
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

    /// Makes the remaining properties empty after `fill` has run out of words. Some writers declare a last list and
    /// leave it off the lines, with all that follows it, so that is not a fault.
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
        if lacks_a_list { RecordStatus::Whole } else { RecordStatus::Misfit("fewer") }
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
                    Some(()) if numbers.next().is_some() => RecordStatus::Misfit("more"),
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

    /// Maps each record of the element that comes next to a value. A broken record is `None`. The body does not advance.
    pub fn map_all_records<T>(
        &self,
        element: &Element,
        mut value_of: impl FnMut(Option<&PlyRecord>) -> T,
    ) -> impl Iterator<Item = T> {
        let mut body = self.clone();
        let mut record = PlyRecord::default();
        (0..element.count).map_while(move |_| match body.read(element, &mut record) {
            RecordStatus::Whole | RecordStatus::Misfit(_) => Some(value_of(Some(&record))),
            RecordStatus::Broken => Some(value_of(None)),
            RecordStatus::EndOfFile => None,
        })
    }

    /// Maps each usable record of the element that comes next to a value. The body does not advance.
    pub fn map_records<T>(&self, element: &Element, value_of: impl Fn(&PlyRecord) -> T) -> impl Iterator<Item = T> {
        self.map_all_records(element, move |record| record.map(&value_of)).flatten()
    }

    /// Skips an element. For each whole record, `note` gets the number of bytes that were left before it.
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

    /// Returns the remaining bytes of a little-endian file, and no bytes for any other.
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

    /// Discards the rest of the body. Nothing can be trusted after a record that is cut short.
    pub fn abandon(&mut self) {
        *self = Self::Text(TextLines::new(""));
    }

    /// Returns true if only padding and comments are left.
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

/// Puts each record on a line of its own, if the number of lines is wrong but the number of words is exactly right.
/// With one record to a line, a broken record can be skipped.
pub(super) fn one_record_to_a_line<'a>(text: Cow<'a, str>, header: &Header) -> Cow<'a, str> {
    // The sum is a float, because the counts that a header claims may overflow an integer.
    let records: f64 = header.stored_elements().map(|element| element.count as f64).sum();
    let lines = TextLines::new(&text).filter(is_data).count();
    if lines as f64 == records { text } else { reflow(&text, header).map_or(text, Cow::Owned) }
}

/// Returns `None` unless the words are exactly the numbers that the header asks for.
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
    words.next().is_none().then_some(reflowed)
}

/// A binary body that is yet to be checked. Nothing separates its records, so one byte too many spoils all the rest.
pub(super) struct BinaryBody<'a> {
    pub header: &'a Header,
    pub bytes: &'a [u8],
    pub order: ByteOrder,
}

impl<'a> BinaryBody<'a> {
    /// Takes off the zeros at the end, if they make up more than one whole vertex or face.
    pub fn without_zero_tail(self, source: &mut Source) -> Self {
        let zeros = damage::trailing_zeros(self.bytes);
        if zeros < FEWEST_TELLING_ZEROS {
            return self;
        }
        if let Some((cloud, record_bytes)) = self.only_element() {
            let counted = &self.bytes[..self.bytes.len().min(cloud.count.saturating_mul(record_bytes))];
            let whole = damage::without_zero_tail(counted, record_bytes, source);
            return if whole.len() < counted.len() { Self { bytes: whole, ..self } } else { self };
        }
        let mut blank_records = 0;
        for (element, mut body) in self.elements().filter(|(element, _)| matches!(&*element.name, "vertex" | "face")) {
            body.skip_records(element, |bytes_left| blank_records += usize::from(bytes_left <= zeros));
        }
        if blank_records < 2 {
            return self;
        }
        damage::warn_of_zero_tail(zeros, source);
        Self { bytes: &self.bytes[..self.bytes.len() - zeros], ..self }
    }

    /// Fails if the bytes are not those that the header describes.
    pub fn check(&self, length: Length) -> Result<(), Fault> {
        if length == Length::Wrong {
            damage::check_not_rewritten(self.bytes)?;
            self.check_record_size()?;
        }
        for (element, body) in self.elements() {
            if element.name == "face" && length == Length::Wrong {
                self.check_faces(element, &body)?;
            } else if element.name == "vertex" {
                if let Some(position) = element.find_group(&POSITION_NAMES) {
                    damage::check_positions(body.map_records(element, |record| record.vector(position)), length)?;
                }
                // Checking the later elements would take a pass over all the vertices.
                if length == Length::Right {
                    break;
                }
            }
        }
        Ok(())
    }

    /// Returns the element and its record size, if there is only one element, as in a point cloud.
    fn only_element(&self) -> Option<(&'a Element, usize)> {
        let elements: Vec<_> = self.header.stored_elements().filter(|element| element.count > 0).collect();
        let [only] = elements[..] else { return None };
        Some((only, only.record_bytes()?))
    }

    fn check_record_size(&self) -> Result<(), Fault> {
        let Some((only, record_bytes)) = self.only_element() else { return Ok(()) };
        // Two floats make a plausible double, so no other check would catch this.
        let are_doubles = only.properties.iter().all(|property| property.scalar == Some(Scalar::F64));
        if are_doubles && Length::of(self.bytes.len(), only.count, record_bytes / 2) == Length::Right {
            return Err(Fault::damaged(
                "its header says that its numbers are doubles, but it has room only for floats",
            ));
        }
        damage::check_record_size(self.bytes, only.count, record_bytes)
    }

    fn check_faces(&self, faces: &Element, body: &Body) -> Result<(), Fault> {
        let Some(property) = faces.find_indices() else { return Ok(()) };
        let of_vertices = self.header.elements.iter().filter(|element| element.name == "vertex");
        let vertices = 0.0..of_vertices.map(|element| element.count as f64).sum();
        let is_face = |indices: &[f64]| !indices.is_empty() && indices.iter().all(|index| vertices.contains(index));
        match body.map_records(faces, |record| is_face(record.list(property))).position(|is_face| !is_face) {
            None => Ok(()),
            Some(face) => Err(Fault::damaged(format_args!(
                "it is not as long as its header says, and its faces make no sense from number {face} on: \
                 bytes have been lost or added, or the header does not describe them"
            ))),
        }
    }

    /// Returns each element, with a body that starts at its first record.
    fn elements(&self) -> impl Iterator<Item = (&'a Element, Body<'a>)> + use<'a> {
        let mut body = Body::Binary { rest: self.bytes, order: self.order };
        let mut last = None;
        self.header.stored_elements().map(move |element| {
            if let Some(last) = last.replace(element) {
                body.skip_records(last, |_| {});
            }
            (element, body.clone())
        })
    }
}
