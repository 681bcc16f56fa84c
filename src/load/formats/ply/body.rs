//! The records of a PLY file, read alike from text and from either byte order.

use glam::DVec3;

use super::header::{Element, Encoding, Property, Scalar};
use crate::load::text::{self, TextLine, TextLines};

#[derive(Clone)]
pub(super) enum Body<'a> {
    Text(TextLines<'a>),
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

    #[inline]
    pub fn vector(&self, [x, y, z]: [usize; 3]) -> DVec3 {
        DVec3::new(self.scalar(x), self.scalar(y), self.scalar(z))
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

fn is_data(line: &TextLine) -> bool {
    !(line.text.is_empty() || line.text.starts_with("comment") || line.text.starts_with('#'))
}

/// A record should be a line, which lets a broken one be skipped. If the lines do not add up but the words do exactly,
/// this puts each record on a line of its own.
pub(super) fn reflowed(text: &str, elements: &[Element]) -> Option<String> {
    let elements = elements.iter().filter(|element| !element.properties.is_empty());
    if TextLines::new(text).filter(is_data).count() as f64
        == elements.clone().map(|element| element.count as f64).sum::<f64>()
    {
        return None;
    }
    let mut words = TextLines::new(text).filter(is_data).flat_map(|line| text::words(line.text));
    let (mut lines, mut record) = (String::new(), Record::default());
    for element in elements.flat_map(|element| std::iter::repeat_n(element, element.count)) {
        record.fill(element, |_| text::number(words.next().inspect(|word| lines.extend([word, " "]))?))?;
        lines.push('\n');
    }
    words.next().is_none().then_some(lines)
}

impl Body<'_> {
    /// After a record that is cut short, nothing more can be trusted.
    pub fn abandon(&mut self) {
        *self = Self::Text(TextLines::new(""));
    }

    pub fn is_spent(&self) -> bool {
        match self {
            Self::Text(lines) => !lines.clone().any(|line| is_data(&line)),
            Self::Binary { rest, .. } => rest.iter().all(|&byte| byte == 0 || byte.is_ascii_whitespace()),
        }
    }

    /// Hands over positions while the records are three little-endian floats, and `take` accepts them.
    pub fn take_positions(&mut self, element: &Element, mut take: impl FnMut(DVec3) -> Option<()>) -> usize {
        let is_common = element
            .properties
            .iter()
            .map(|property| (&*property.name, property.length, property.scalar))
            .eq(["x", "y", "z"].map(|name| (name, None, Scalar::F32)));
        self.take_records(if is_common { element.count } else { 0 }, |bytes: &[u8; 12]| {
            let coordinate = |axis: usize| f32::from_le_bytes(bytes.as_chunks().0[axis]).into();
            take(DVec3::new(coordinate(0), coordinate(1), coordinate(2)))
        })
    }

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
        self.take_records(if is_common { most } else { 0 }, |[length, indices @ ..]: &[u8; 13]| {
            let index = |corner: usize| u32::from_le_bytes(indices.as_chunks().0[corner]);
            if *length == 3 { take([index(0), index(1), index(2)]) } else { None }
        })
    }

    /// Returns how many records of one size `take` accepted.
    fn take_records<const SIZE: usize>(&mut self, most: usize, take: impl FnMut(&[u8; SIZE]) -> Option<()>) -> usize {
        let Self::Binary { rest, encoding: Encoding::LittleEndian } = self else { return 0 };
        let count = rest.as_chunks().0.iter().take(most).map_while(take).count();
        *rest = &rest[count * SIZE..];
        count
    }

    #[inline]
    pub fn read(&mut self, element: &Element, record: &mut Record) -> Reading {
        match self {
            Self::Text(lines) => {
                let Some(line) = lines.find(|line| is_data(line)) else { return Reading::EndOfFile };
                record.line = Some(line.number);
                let mut words = text::words(line.text);
                record
                    .fill(element, |_| Some(text::number(words.next()?).unwrap_or(f64::NAN)))
                    .map_or(Reading::Broken, |()| Reading::Whole)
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
        Scalar::Word => return None,
    })
}
