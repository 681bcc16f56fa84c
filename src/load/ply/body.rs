//! The records of a PLY file, read alike from text and from either byte order.

use super::header::{Element, Encoding, Property, Scalar};
use crate::load::text::{self, Lines};

#[derive(Clone)]
pub(super) enum Body<'a> {
    Text(Lines<'a>),
    Binary { rest: &'a [u8], encoding: Encoding },
}

/// One record's values. A scalar is a list of one.
#[derive(Default)]
pub(super) struct Record {
    values: Vec<f64>,
    /// Where each property's values end.
    ends: Vec<usize>,
    /// In a text file.
    pub line: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reading {
    Whole,
    /// A line of text with too few numbers; the next may be sound.
    Broken,
    EndOfFile,
}

impl Record {
    #[inline]
    pub fn list(&self, property: usize) -> &[f64] {
        &self.values[property.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[property]]
    }

    #[inline]
    pub fn scalar(&self, property: usize) -> f64 {
        self.list(property).first().copied().unwrap_or(f64::NAN)
    }

    /// Stops as soon as `next` runs dry, so a list's claimed length costs nothing.
    #[inline(always)]
    fn fill(&mut self, element: &Element, mut next: impl FnMut(Scalar) -> Option<f64>) -> Option<()> {
        self.values.clear();
        self.ends.clear();
        for property in &element.properties {
            let length = if let Some(scalar) = property.length { next(scalar)? as usize } else { 1 };
            for _ in 0..length {
                self.values.push(next(property.scalar)?);
            }
            self.ends.push(self.values.len());
        }
        Some(())
    }
}

impl Body<'_> {
    /// Hands over triangles while the records are of the commonest binary layout, and `take` accepts them.
    pub fn take_triangles(
        &mut self,
        element: &Element,
        most: usize,
        mut take: impl FnMut([u32; 3]) -> Option<()>,
    ) -> usize {
        let is_common = matches!(
            element.properties[..],
            [Property { length: Some(Scalar::U8), scalar: Scalar::I32 | Scalar::U32, .. }]
        );
        let (Self::Binary { rest, encoding: Encoding::LittleEndian }, true) = (self, is_common) else { return 0 };
        let records = rest.as_chunks::<13>().0.iter().take(most);
        let taken = records.map_while(|[length, indices @ ..]| {
            let index = |corner: usize| u32::from_le_bytes(indices.as_chunks().0[corner]);
            if *length == 3 { take([index(0), index(1), index(2)]) } else { None }
        });
        let count = taken.count();
        *rest = &rest[count * 13..];
        count
    }

    #[inline]
    pub fn read(&mut self, element: &Element, record: &mut Record) -> Reading {
        match self {
            Self::Text(lines) => {
                let is_data = |text: &str| !(text.is_empty() || text.starts_with("comment") || text.starts_with('#'));
                let Some(line) = lines.find(|line| is_data(line.text)) else { return Reading::EndOfFile };
                record.line = Some(line.number);
                let mut words = text::words(line.text);
                record.fill(element, |_| text::number(words.next()?)).map_or(Reading::Broken, |()| Reading::Whole)
            }
            Self::Binary { rest, encoding } => record
                .fill(element, |scalar| take(rest, scalar, *encoding))
                .map_or(Reading::EndOfFile, |()| Reading::Whole),
        }
    }
}

#[inline(always)]
fn take(rest: &mut &[u8], scalar: Scalar, encoding: Encoding) -> Option<f64> {
    macro_rules! take {
        ($type:ty) => {{
            let (&bytes, after) = rest.split_first_chunk()?;
            *rest = after;
            if encoding == Encoding::BigEndian { <$type>::from_be_bytes(bytes) } else { <$type>::from_le_bytes(bytes) }
        }};
    }
    Some(match scalar {
        Scalar::I8 => take!(i8).into(),
        Scalar::U8 => take!(u8).into(),
        Scalar::I16 => take!(i16).into(),
        Scalar::U16 => take!(u16).into(),
        Scalar::I32 => take!(i32).into(),
        Scalar::U32 => take!(u32).into(),
        Scalar::I64 => take!(i64) as f64,
        Scalar::U64 => take!(u64) as f64,
        Scalar::F32 => take!(f32).into(),
        Scalar::F64 => take!(f64),
    })
}
