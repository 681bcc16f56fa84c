//! Reads the words and the arrays of a legacy file. Keywords are text, even in a file whose numbers are binary.

use crate::data::Numbers;
use crate::load::common::scalar::{ByteOrder, Scalar};
use crate::load::damage::{CUT_SHORT, ENDS_IN_ZEROS, LINE_ENDS_CHANGED, SHIFTED, ends_in_zeros, has_only_crlf};
use crate::load::error::Fault;
use crate::load::progress::Progress;
use crate::load::text::{self, excerpt, first_number};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Encoding {
    Text,
    Binary,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum DataType {
    Number(Scalar),
    Bit,
    Text,
}

pub(super) struct Tokens<'a> {
    whole: &'a [u8],
    rest: &'a [u8],
    pub encoding: Encoding,
    /// This is true for a binary file in which a CR precedes every LF.
    has_only_crlf: bool,
    /// This is set once a binary array is found to be corrupted.
    pub is_mangled: bool,
    has_met_zeros: bool,
    /// These record that a binary array was followed by an LF, and that one ended in the LF that should have followed
    /// it. If both happen, a byte has been lost.
    ends_lines: bool,
    has_swallowed_a_line_end: bool,
    progress: &'a Progress,
}

impl<'a> Tokens<'a> {
    pub fn new(bytes: &'a [u8], progress: &'a Progress) -> Self {
        Self {
            whole: bytes,
            rest: bytes.trim_ascii_start(),
            encoding: Encoding::Text,
            has_only_crlf: false,
            is_mangled: false,
            has_met_zeros: false,
            ends_lines: false,
            has_swallowed_a_line_end: false,
            progress,
        }
    }

    pub fn set_encoding(&mut self, encoding: Encoding) {
        self.encoding = encoding;
        self.has_only_crlf = encoding == Encoding::Binary && has_only_crlf(self.whole);
    }

    /// Returns whether the file ends in zeros that continue past its last array.
    pub fn has_spare_zeros(&self) -> bool {
        ends_in_zeros(self.whole) && self.has_met_zeros
    }

    /// Returns a fault at the current position. At the end of the file, it reports that the file is cut short instead.
    pub fn fault(&self, what: impl std::fmt::Display) -> Fault {
        if self.rest.is_empty() && !self.whole.last().is_some_and(u8::is_ascii_whitespace) {
            return self.early_end();
        }
        let read = &self.whole[..self.whole.len() - self.rest.len()];
        Fault::Damaged(match self.encoding {
            Encoding::Text => format!("line {}: {what}", 1 + memchr::memchr_iter(b'\n', read).count()),
            Encoding::Binary => format!("byte {}: {what}", read.len()),
        })
    }

    pub fn early_end(&self) -> Fault {
        if ends_in_zeros(self.whole) { Fault::EndsInZeros(ENDS_IN_ZEROS) } else { Fault::damaged(CUT_SHORT) }
    }

    /// Takes the rest of the current line.
    pub fn line(&mut self) -> &'a [u8] {
        let end = memchr::memchr(b'\n', self.rest).map_or(self.rest.len(), |end| end + 1);
        self.rest.split_off(..end).unwrap_or_default().trim_ascii()
    }

    /// Takes the next word, which is empty at the end of the file.
    #[inline]
    fn bytes_of_word(&mut self) -> &'a [u8] {
        self.rest = self.rest.trim_ascii_start();
        let end = self.rest.iter().position(u8::is_ascii_whitespace).unwrap_or(self.rest.len());
        self.rest.split_off(..end).unwrap_or_default()
    }

    /// Takes the next word, in lower case.
    pub fn keyword(&mut self) -> String {
        let word = self.bytes_of_word();
        self.has_met_zeros |= word.ends_with(&[0]);
        String::from_utf8_lossy(word).trim_matches(text::END_PADDING).to_ascii_lowercase()
    }

    /// Takes the next word if it is `keyword`, and returns whether it was.
    pub fn takes(&mut self, keyword: &str) -> bool {
        let start = self.rest.trim_ascii_start().get(..keyword.len());
        let is_next = start.is_some_and(|start| start.eq_ignore_ascii_case(keyword.as_bytes()));
        let before = self.rest;
        if is_next && self.bytes_of_word().len() == keyword.len() {
            return true;
        }
        self.rest = before;
        false
    }

    pub fn name(&mut self) -> String {
        text::decode(&Vec::from_iter(percent_encoding::percent_decode(self.bytes_of_word()))).into_owned()
    }

    pub fn count(&mut self) -> Result<usize, Fault> {
        let word = self.keyword();
        if word.is_empty() && self.rest.is_empty() {
            return Err(self.early_end());
        }
        word.parse().map_err(|_| self.fault(format_args!("{} is no count", excerpt(&word))))
    }

    /// Takes a count if one follows on the current line.
    pub fn optional_count(&mut self) -> Result<Option<usize>, Fault> {
        let next = self.rest.iter().find(|byte| !matches!(byte, b' ' | b'\t'));
        next.is_some_and(u8::is_ascii_digit).then(|| self.count()).transpose()
    }

    /// Takes a number that is written as text, even in a binary file.
    #[inline]
    pub fn number(&mut self) -> Result<f64, Fault> {
        self.rest = self.rest.trim_ascii_start();
        if let Ok((number, length)) = fast_float2::parse_partial(self.rest)
            && self.rest.get(length).is_none_or(u8::is_ascii_whitespace)
        {
            self.rest = &self.rest[length..];
            return Ok(number);
        }
        self.unusual_number()
    }

    #[cold]
    fn unusual_number(&mut self) -> Result<f64, Fault> {
        /// Numbers that touch may fill a line of any length, and only the first is wanted.
        const MOST_BYTES_NEEDED: usize = 200;

        let start = self.rest[..self.rest.len().min(MOST_BYTES_NEEDED)].split(u8::is_ascii_whitespace).next();
        let word = start.unwrap_or_default().utf8_chunks().next().map_or("", |chunk| chunk.valid());
        if let Some((number, rest)) = first_number(word) {
            self.rest = &self.rest[word.len() - rest.len()..];
            return Ok(number);
        }
        let word = String::from_utf8_lossy(self.bytes_of_word());
        if word.is_empty() {
            return Err(self.early_end());
        }
        Err(self.fault(format_args!("{} stands where a number should", excerpt(&word))))
    }

    pub fn data_type(&mut self) -> Result<DataType, Fault> {
        let word = self.keyword();
        let scalar = match word.strip_prefix("vtktype").unwrap_or(&word) {
            "bit" => return Ok(DataType::Bit),
            "string" | "utf8_string" => return Ok(DataType::Text),
            "vtkidtype" => Some(Scalar::I32),
            "long" | "long_long" => Some(Scalar::I64),
            "unsigned_long" | "unsigned_long_long" => Some(Scalar::U64),
            name => Scalar::named(name),
        };
        scalar.map(DataType::Number).ok_or_else(|| self.fault(format_args!("{} is no type of number", excerpt(&word))))
    }

    /// Reads an array, and skips the metadata that may follow it. An array of strings is skipped, and gives no numbers.
    pub fn array(&mut self, data_type: DataType, tuples: usize, components: usize) -> Result<Numbers, Fault> {
        let count = tuples.saturating_mul(components);
        self.progress.reach(1.0 - self.rest.len() as f64 / self.whole.len() as f64);
        if self.encoding == Encoding::Binary || data_type == DataType::Text {
            self.line();
        }
        let numbers = match (data_type, self.encoding) {
            (DataType::Text, _) => (0..count).try_for_each(|_| self.skip_text()).map(|()| Numbers::default())?,
            (DataType::Bit, Encoding::Text) => (0..count).map(|_| self.number()).collect::<Result<_, _>>()?,
            (DataType::Number(scalar), Encoding::Text) => {
                (0..count).map(|_| self.number().map(|number| scalar.rounded(number))).collect::<Result<_, _>>()?
            }
            (DataType::Bit, Encoding::Binary) => {
                let bytes = self.binary_array(count.div_ceil(8))?;
                (0..count).map(|bit| f64::from(bytes[bit / 8] >> (7 - bit % 8) & 1)).collect()
            }
            (DataType::Number(scalar), Encoding::Binary) => {
                scalar.read_all(self.binary_array(count.saturating_mul(scalar.bytes()))?, ByteOrder::BigEndian)
            }
        };
        self.skip_metadata(components);
        Ok(numbers)
    }

    fn bytes(&mut self, count: usize) -> Result<&'a [u8], Fault> {
        self.rest.split_off(..count).ok_or_else(|| self.early_end())
    }

    /// Binary data has no checksum, but a byte that is gained or lost in an array moves its end away from the next line.
    fn binary_array(&mut self, length: usize) -> Result<&'a [u8], Fault> {
        let with_next_byte = &self.rest[..self.rest.len().min(length.saturating_add(1))];
        let cause = if self.has_only_crlf && with_next_byte.contains(&b'\n') {
            LINE_ENDS_CHANGED
        } else {
            let bytes = self.bytes(length)?;
            let next = self.rest.first();
            self.ends_lines |= next == Some(&b'\n') && self.rest.len() > 1;
            // The integer 10 is the type of a tetrahedron.
            let ends_in_line_feed = bytes.ends_with(b"\n") && !bytes.ends_with(&10_i32.to_be_bytes());
            self.has_swallowed_a_line_end |= ends_in_line_feed && next.is_some_and(u8::is_ascii_uppercase);
            if begins_with_text(self.rest) && !(self.ends_lines && self.has_swallowed_a_line_end) {
                return Ok(bytes);
            }
            if self.rest.iter().all(|&byte| byte == 0) && ends_in_zeros(self.whole) {
                return Err(self.early_end());
            }
            SHIFTED
        };
        self.is_mangled = true;
        Err(Fault::damaged(cause))
    }

    /// Skips a string. In a binary file, its first two bits say how many bytes its length takes.
    fn skip_text(&mut self) -> Result<(), Fault> {
        let Some(&first) = self.rest.first() else { return Err(self.early_end()) };
        if self.encoding == Encoding::Text {
            self.line();
            return Ok(());
        }
        let later = &self.bytes(8 >> (first >> 6))?[1..];
        self.bytes(later.iter().fold(usize::from(first & 63), |length, &byte| length << 8 | usize::from(byte)))
            .map(drop)
    }

    /// Skips a METADATA section. An empty line ends it, but an unnamed component is also an empty line.
    fn skip_metadata(&mut self, components: usize) {
        if !self.takes("metadata") {
            return;
        }
        self.line();
        loop {
            match self.line() {
                b"" => return,
                b"COMPONENT_NAMES" => (0..components.min(self.rest.len())).for_each(|_| _ = self.line()),
                _ => {}
            }
        }
    }
}

/// Returns whether the bytes after a binary array are a line ending, or the next heading from a writer that omits line
/// endings.
fn begins_with_text(bytes: &[u8]) -> bool {
    /// No heading is shorter than `CELL_DATA 1`, or than a field's `a 1 1 int`.
    const SHORTEST_HEADING: usize = 8;

    let first_line = bytes.split(|&byte| byte == b'\n').next().unwrap_or_default().trim_ascii();
    let is_heading = first_line.iter().take_while(|byte| !byte.is_ascii_control()).count() >= SHORTEST_HEADING;
    is_heading || first_line.is_empty()
}
