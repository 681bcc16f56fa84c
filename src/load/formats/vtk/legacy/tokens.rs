//! The words and the arrays of a legacy file. Its keywords are text, even where its numbers are binary.

use crate::load::common::scalar::{ByteOrder, Scalar};
use crate::load::error::Fault;
use crate::load::progress::Progress;
use crate::load::text::{self, excerpt};
use crate::scene::Numbers;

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
    progress: &'a Progress,
}

impl<'a> Tokens<'a> {
    pub fn new(bytes: &'a [u8], progress: &'a Progress) -> Self {
        Self { whole: bytes, rest: bytes.trim_ascii_start(), encoding: Encoding::Text, progress }
    }

    /// A fault at the present place.
    pub fn fault(&self, what: impl std::fmt::Display) -> Fault {
        let read = &self.whole[..self.whole.len() - self.rest.len()];
        match self.encoding {
            Encoding::Text => {
                Fault::damaged(format_args!("line {}: {what}", 1 + memchr::memchr_iter(b'\n', read).count()))
            }
            Encoding::Binary => Fault::damaged(format_args!("byte {}: {what}", read.len())),
        }
    }

    /// What is left of the present line.
    pub fn line(&mut self) -> &'a [u8] {
        let end = memchr::memchr(b'\n', self.rest).map_or(self.rest.len(), |end| end + 1);
        self.rest.split_off(..end).unwrap_or_default().trim_ascii()
    }

    /// Empty at the end.
    #[inline]
    fn bytes_of_word(&mut self) -> &'a [u8] {
        self.rest = self.rest.trim_ascii_start();
        let end = self.rest.iter().position(u8::is_ascii_whitespace).unwrap_or(self.rest.len());
        self.rest.split_off(..end).unwrap_or_default()
    }

    /// In lower case.
    pub fn keyword(&mut self) -> String {
        String::from_utf8_lossy(self.bytes_of_word()).trim_matches(text::END_PADDING).to_ascii_lowercase()
    }

    /// Takes the next word if it is this one.
    pub fn takes(&mut self, keyword: &str) -> bool {
        let is_next = self
            .rest
            .trim_ascii_start()
            .get(..keyword.len())
            .is_some_and(|it| it.eq_ignore_ascii_case(keyword.as_bytes()));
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
        word.parse().map_err(|_| self.fault(format_args!("{} is no count", excerpt(&word))))
    }

    /// One that may stand at the end of the present line.
    pub fn optional_count(&mut self) -> Result<Option<usize>, Fault> {
        let next = self.rest.iter().find(|byte| !matches!(byte, b' ' | b'\t'));
        next.is_some_and(u8::is_ascii_digit).then(|| self.count()).transpose()
    }

    /// As text, in either encoding.
    #[inline]
    pub fn number(&mut self) -> Result<f64, Fault> {
        let bytes = self.bytes_of_word();
        if let Ok(number) = fast_float2::parse(bytes) {
            return Ok(number);
        }
        let word = String::from_utf8_lossy(bytes);
        match text::number(&word) {
            Some(number) => Ok(number),
            None if word.is_empty() => Err(self.fault("the file ends within an array")),
            None => Err(self.fault(format_args!("{} stands where a number should", excerpt(&word)))),
        }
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

    /// So many tuples, and the notes that may follow them. Texts are passed over, and give no numbers.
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
                let bytes = self.bytes(count.div_ceil(8))?;
                (0..count).map(|bit| f64::from(bytes[bit / 8] >> (7 - bit % 8) & 1)).collect()
            }
            (DataType::Number(scalar), Encoding::Binary) => {
                scalar.read_all(self.bytes(count.saturating_mul(scalar.bytes()))?, ByteOrder::BigEndian)
            }
        };
        self.skip_metadata(components);
        Ok(numbers)
    }

    fn bytes(&mut self, count: usize) -> Result<&'a [u8], Fault> {
        self.rest.split_off(..count).ok_or_else(|| self.fault("the file ends within an array"))
    }

    /// In binary, its first two bits say how many bytes its length has.
    fn skip_text(&mut self) -> Result<(), Fault> {
        let Some(&first) = self.rest.first() else { return Err(self.fault("the file ends within an array")) };
        if self.encoding == Encoding::Text {
            self.line();
            return Ok(());
        }
        let later = &self.bytes(8 >> (first >> 6))?[1..];
        self.bytes(later.iter().fold(usize::from(first & 63), |length, &byte| length << 8 | usize::from(byte)))
            .map(drop)
    }

    /// It ends with an empty line, but a component that has no name is one too.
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
