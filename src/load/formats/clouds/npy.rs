//! NumPy's `.npy`: an array with a row for each point, or one of records that have fields named x, y and z.

use winnow::ascii::{dec_uint, multispace0};
use winnow::combinator::{alt, delimited, fail, opt, peek, preceded, repeat, terminated};
use winnow::error::ContextError;
use winnow::prelude::*;
use winnow::token::{none_of, one_of};

use super::meanings::{self, ColumnOrder};
use crate::data::{Array, Asset};
use crate::load::common::scalar::{ByteOrder, Scalar};
use crate::load::damage::Length;
use crate::load::error::Fault;
use crate::load::limits;
use crate::load::source::{FileRange, OpenFile, Source};
use crate::load::text::excerpt;

const COLUMNS: std::ops::RangeInclusive<usize> = 3..=7;
const LONGEST_HEADER: usize = 1 << 16;
/// Each level of nested records takes two levels of literals. The limit also bounds the parser's recursion.
const DEEPEST_LITERAL: usize = 32;

struct Table {
    rows: usize,
    row_bytes: usize,
    order: Order,
    columns: Vec<Column>,
}

struct Column {
    name: String,
    scalar: Scalar,
    order: ByteOrder,
    /// The column's offset in bytes within a row.
    offset: usize,
}

impl Column {
    /// Appends the value that begins each run of `stride` bytes.
    fn read(&self, bytes: &[u8], stride: usize, array: &mut Array) {
        array.numbers.extend(bytes.chunks(stride).map(|bytes| self.scalar.read(bytes, self.order)));
    }
}

pub(in crate::load::formats) fn read(file: OpenFile, source: &mut Source) -> Result<Asset, Fault> {
    let (header, data) = Header::read(file.all())?;
    let table = match &header.element {
        ElementType::Plain(code) => plain_columns(&header, code, data.len())?,
        ElementType::Record(fields) => record_columns(&header, fields, data.len(), source)?,
    };
    limits::PRIMITIVES.check(table.rows)?;
    let counted_bytes = table.rows * table.row_bytes;
    let length = Length::of(data.len(), table.rows, table.row_bytes);
    if length == Length::Wrong {
        data.check_not_rewritten()?;
    }
    if !data.part(counted_bytes..).is_padding()? {
        source.warn("skipped what follows its first array");
    }
    let columns = table.read(data.part(..counted_bytes), source)?;
    drop(file);
    let cloud = match header.element {
        ElementType::Plain(_) => meanings::by_values(columns, ColumnOrder::ColourFirst, source),
        ElementType::Record(_) => meanings::by_names(columns, source)?,
    };
    cloud.check_positions(length)?;
    cloud.into_asset(source)
}

impl Table {
    fn read(&self, data: FileRange, source: &mut Source) -> Result<Vec<Array>, Fault> {
        let mut arrays = Vec::from_iter(self.columns.iter().map(|column| Array::empty(&column.name, 1)));
        match self.order {
            // A record without columns may have no bytes either.
            _ if arrays.is_empty() => {}
            Order::RowMajor => {
                for batch in data.without_zero_tail(self.row_bytes, source)?.batches(self.row_bytes) {
                    let batch = batch?;
                    for (column, array) in self.columns.iter().zip(&mut arrays) {
                        column.read(&batch[column.offset..], self.row_bytes, array);
                    }
                }
            }
            // Zeros at the end are no sign of damage here, since they may be a flat cloud's z.
            Order::ColumnMajor => {
                for (column, array) in self.columns.iter().zip(&mut arrays) {
                    let size = column.scalar.bytes();
                    for batch in data.part(self.rows * column.offset..).part(..self.rows * size).batches(size) {
                        column.read(&batch?, size, array);
                    }
                }
            }
        }
        Ok(arrays)
    }
}

fn plain_columns(header: &Header, code: &str, available: usize) -> Result<Table, Fault> {
    let mut shape = &header.shape[..];
    while let [1, rest @ ..] = shape
        && rest.len() >= 2
    {
        shape = rest;
    }
    let (rows, count) = match *shape {
        [rows, count] if COLUMNS.contains(&count) => (rows, count),
        [3..=7, _] => return Err(wrong_shape(header, "; save its transpose")),
        _ => return Err(wrong_shape(header, "")),
    };
    let Some((scalar, order)) = header.element.scalar() else {
        return Err(Fault::damaged(format_args!("its elements are {}, and not real numbers", excerpt(code))));
    };
    let size = scalar.bytes();
    check_length(rows, count * size, available)?;
    let column = |index| Column { name: meanings::name_of_column(index), scalar, order, offset: index * size };
    Ok(Table { rows, row_bytes: count * size, order: header.order, columns: (0..count).map(column).collect() })
}

/// Finds the columns of a structured array. It may have any shape, such as a depth camera's rows and columns.
fn record_columns(
    header: &Header,
    fields: &[RecordField],
    available: usize,
    source: &mut Source,
) -> Result<Table, Fault> {
    let rows = header.shape.iter().copied().fold(1, usize::saturating_mul);
    let Some(stride) = header.element.bytes() else {
        return Err(Fault::damaged("its records hold Python objects, or something else of no fixed size"));
    };
    check_length(rows, stride, available)?;
    let mut columns = Vec::new();
    let mut offset = 0;
    for field in fields {
        if let Some((scalar, order)) = field.scalar {
            columns.push(Column { name: field.name.clone(), scalar, order, offset });
        } else if !field.name.is_empty() {
            source.warn(format_args!("skipped the field {}, which is not one real number", excerpt(&field.name)));
        }
        offset += field.bytes.unwrap_or(0);
    }
    Ok(Table { rows, row_bytes: stride, order: Order::RowMajor, columns })
}

fn check_length(rows: usize, row_bytes: usize, available: usize) -> Result<(), Fault> {
    if rows.saturating_mul(row_bytes) > available {
        return Err(Fault::damaged(format_args!(
            "it is too short for the {rows} rows that it claims; it may have been cut short"
        )));
    }
    Ok(())
}

fn wrong_shape(header: &Header, advice: &str) -> Fault {
    let sides = Vec::from_iter(header.shape.iter().map(usize::to_string)).join(", ");
    Fault::damaged(format_args!("its shape is ({sides}), and points need N rows of 3 to 7 numbers{advice}"))
}

/// The Python dictionary that begins the file, and gives the array's shape and type.
struct Header {
    element: ElementType,
    order: Order,
    shape: Vec<usize>,
}

/// Row-major is C's order, and column-major is Fortran's.
#[derive(Clone, Copy)]
enum Order {
    RowMajor,
    ColumnMajor,
}

enum ElementType {
    /// A type code such as `<f8`, which gives a byte order, a kind and a size.
    Plain(String),
    Record(Vec<RecordField>),
}

struct RecordField {
    /// Padding has an empty name.
    name: String,
    /// The type, if the field is one real number.
    scalar: Option<(Scalar, ByteOrder)>,
    bytes: Option<usize>,
}

impl Header {
    /// Returns the header, and the range of the data that follows it.
    fn read(file: FileRange) -> Result<(Self, FileRange), Fault> {
        let bytes = file.part(..12 + LONGEST_HEADER).read()?;
        let version = bytes.get(6).copied().unwrap_or_default();
        let (length_type, start) = if version == 1 { (Scalar::U16, 10) } else { (Scalar::U32, 12) };
        let length = length_type.read(bytes.get(8..).unwrap_or_default(), ByteOrder::LittleEndian) as usize;
        let Some(text) = bytes.get(start..start + length).filter(|_| length <= LONGEST_HEADER) else {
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
        Ok((header, file.part(start + length..)))
    }

    fn parse(text: &str) -> Option<Self> {
        let dictionary = literal(0).parse(text).ok()?;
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

    /// Returns the size of an element, or `None` for Python objects, which are pickled.
    fn bytes(&self) -> Option<usize> {
        match self {
            Self::Plain(code) => match kind_and_size(code)? {
                ('O', _) => None,
                // Text is counted in characters of UTF-32.
                ('U', characters) => characters.checked_mul(4),
                (_, bytes) => Some(bytes),
            },
            Self::Record(fields) => fields.iter().try_fold(0, |sum, field| field.bytes?.checked_add(sum)),
        }
    }

    /// Returns `None` unless the element is one real number.
    fn scalar(&self) -> Option<(Scalar, ByteOrder)> {
        let Self::Plain(code) = self else { return None };
        let (kind, bytes) = kind_and_size(code).filter(|(kind, _)| kind.is_ascii_lowercase())?;
        let order = if code.starts_with('>') { ByteOrder::BigEndian } else { ByteOrder::LittleEndian };
        Some((Scalar::of_kind(kind, bytes)?, order))
    }
}

impl RecordField {
    /// Parses a field's name, its type, and then its shape if it is an array. A title may come before the name.
    fn of(description: &Literal) -> Option<Self> {
        let Literal::Sequence(parts) = description else { return None };
        let ([name, element], rest) = parts.split_first_chunk()?;
        let name = match name {
            Literal::Sequence(title_and_name) => title_and_name.last()?,
            _ => name,
        };
        let Literal::Text(name) = name else { return None };
        let element = ElementType::of(element)?;
        let (scalar, count) = match rest.first() {
            Some(shape) => (None, shape_of(shape)?.into_iter().try_fold(1, usize::checked_mul)?),
            None => (element.scalar(), 1),
        };
        Some(Self { name: name.clone(), scalar, bytes: element.bytes().and_then(|bytes| bytes.checked_mul(count)) })
    }
}

/// Splits a type code. The unit at the end of a time's code, as in `<M8[ns]`, is ignored.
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

/// This is as much of Python's literals as NumPy writes in a header. The py_literal crate, which npyz also uses, reads
/// no Python 2, has no limit on depth, and takes twice as long for each level of nesting.
enum Literal {
    Text(String),
    Integer(usize),
    Boolean(bool),
    /// A list or a tuple.
    Sequence(Vec<Literal>),
    /// A dictionary's keys and values alternate.
    Dictionary(Vec<Literal>),
}

impl Literal {
    fn get(&self, wanted: &str) -> Option<&Self> {
        let Self::Dictionary(entries) = self else { return None };
        let [_, value] =
            entries.as_chunks().0.iter().find(|[key, _]| matches!(key, Self::Text(key) if key == wanted))?;
        Some(value)
    }
}

/// Returns a parser for a literal that lies within `depth` others. Python 2 puts a `u` before a Unicode string, and an
/// `L` after a long integer.
fn literal(depth: usize) -> impl FnMut(&mut &str) -> winnow::Result<Literal> {
    move |text| {
        if depth > DEEPEST_LITERAL {
            return fail(text);
        }
        let items = |opening: char, closing: char| {
            let item = terminated(literal(depth + 1), alt((',', ':', peek(closing))));
            delimited(opening, repeat(0.., item), (multispace0, closing))
        };
        let value = alt((
            items('{', '}').map(Literal::Dictionary),
            alt((items('[', ']'), items('(', ')'))).map(Literal::Sequence),
            preceded(opt('u'), alt((string('\''), string('"')))).map(Literal::Text),
            alt(("True".value(true), "False".value(false))).map(Literal::Boolean),
            terminated(dec_uint, opt('L')).map(Literal::Integer),
        ));
        delimited(multispace0, value, multispace0).parse_next(text)
    }
}

/// Returns a parser for a string. Only quotes and backslashes are unescaped; other escapes stand for control
/// characters, and stay as they are spelt.
fn string<'a>(quote: char) -> impl Parser<&'a str, String, ContextError> {
    let escaped = preceded('\\', one_of(['\\', '\'', '"']));
    delimited(quote, repeat(0.., alt((escaped, none_of(quote)))), quote)
}
