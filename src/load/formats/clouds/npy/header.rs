//! The dictionary that begins a NumPy file, and tells its array's shape and type.

use super::literal::Literal;
use crate::load::common::scalar::{ByteOrder, Scalar};
use crate::load::error::Fault;

const LONGEST: usize = 1 << 16;

pub(super) struct Header {
    pub element: ElementType,
    pub order: Order,
    pub shape: Vec<usize>,
}

/// Which index changes fastest along the data.
#[derive(Clone, Copy)]
pub(super) enum Order {
    RowMajor,
    ColumnMajor,
}

pub(super) enum ElementType {
    /// Such as `<f8`: a byte order, a kind, and a size.
    Plain(String),
    Record(Vec<RecordField>),
    /// A field that is itself an array of so many elements.
    Array(Box<ElementType>, usize),
}

pub(super) struct RecordField {
    pub name: String,
    pub element: ElementType,
}

impl Header {
    /// Returns it with the data that follow.
    pub fn split(bytes: &[u8]) -> Result<(Self, &[u8]), Fault> {
        let version = bytes.get(6).copied().unwrap_or_default();
        let (length_type, start) = if version == 1 { (Scalar::U16, 10) } else { (Scalar::U32, 12) };
        let length = length_type.read(bytes.get(8..).unwrap_or_default(), ByteOrder::LittleEndian) as usize;
        let Some(text) = bytes.get(start..start + length).filter(|_| length <= LONGEST) else {
            return Err(Fault::damaged("its NumPy header is cut short, or far too long"));
        };
        let text: String = match version {
            1 | 2 => text.iter().map(|&latin_1| char::from(latin_1)).collect(),
            3 => String::from_utf8_lossy(text).into_owned(),
            _ => {
                return Err(Fault::damaged(format_args!("it is of NumPy's format {version}, and hither reads 1 to 3")));
            }
        };
        let header = Self::parse(&text).ok_or(Fault::damaged("its NumPy header cannot be read"))?;
        Ok((header, &bytes[start + length..]))
    }

    fn parse(text: &str) -> Option<Self> {
        let dictionary = Literal::parse(text)?;
        let order = match dictionary.get("fortran_order")? {
            Literal::Boolean(false) => Order::RowMajor,
            Literal::Boolean(true) => Order::ColumnMajor,
            _ => return None,
        };
        let element = ElementType::of(dictionary.get("descr")?)?;
        Some(Self { element, order, shape: shape_of(dictionary.get("shape")?)? })
    }
}

impl ElementType {
    fn of(description: &Literal) -> Option<Self> {
        match description {
            Literal::Text(code) => Some(Self::Plain(code.clone())),
            Literal::Sequence(fields) => fields.iter().map(RecordField::of).collect::<Option<_>>().map(Self::Record),
            _ => None,
        }
    }

    /// None for Python objects, which are pickled.
    pub fn bytes(&self) -> Option<usize> {
        match self {
            Self::Plain(code) => match kind_and_size(code)? {
                ('O', _) => None,
                // Text is counted in characters of UTF-32.
                ('U', characters) => characters.checked_mul(4),
                (_, bytes) => Some(bytes),
            },
            Self::Record(fields) => fields.iter().try_fold(0, |sum, field| field.element.bytes()?.checked_add(sum)),
            Self::Array(element, count) => element.bytes()?.checked_mul(*count),
        }
    }

    /// None unless it is one real number.
    pub fn scalar(&self) -> Option<(Scalar, ByteOrder)> {
        let Self::Plain(code) = self else { return None };
        let (kind, bytes) = kind_and_size(code).filter(|(kind, _)| kind.is_ascii_lowercase())?;
        let order = if code.starts_with('>') { ByteOrder::BigEndian } else { ByteOrder::LittleEndian };
        Some((Scalar::of_kind(kind, bytes)?, order))
    }
}

impl RecordField {
    pub fn is_padding(&self) -> bool {
        self.name.is_empty()
    }

    /// It is a name and a type, and then a shape if it is an array. A title may come before the name.
    fn of(description: &Literal) -> Option<Self> {
        let Literal::Sequence(parts) = description else { return None };
        let ([name, element], rest) = parts.split_first_chunk()?;
        let name = match name {
            Literal::Sequence(title_and_name) => title_and_name.last()?,
            _ => name,
        };
        let Literal::Text(name) = name else { return None };
        let mut element = ElementType::of(element)?;
        if let Some(shape) = rest.first() {
            let count = shape_of(shape)?.into_iter().try_fold(1, usize::checked_mul)?;
            element = ElementType::Array(Box::new(element), count);
        }
        Some(Self { name: name.clone(), element })
    }
}

/// A time has its unit last, as in `<M8[ns]`.
fn kind_and_size(code: &str) -> Option<(char, usize)> {
    let mut characters = code.trim_start_matches(['<', '>', '|', '=']).chars();
    let kind = characters.next()?;
    let size = characters.as_str().split('[').next()?.parse().ok()?;
    Some((kind, size))
}

fn shape_of(tuple: &Literal) -> Option<Vec<usize>> {
    let Literal::Sequence(sides) = tuple else { return None };
    let length_of = |side: &Literal| if let Literal::Integer(length) = side { Some(*length) } else { None };
    sides.iter().map(length_of).collect()
}
