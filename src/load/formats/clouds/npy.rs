//! NumPy's `.npy`: an array with a row for each point, or one of records that have fields named x, y and z.

use npyz::{DType, Endianness, NpyHeader, Order, TypeStr};

use super::meanings::{self, Custom};
use crate::load::common::scalar::{ByteOrder, Scalar};
use crate::load::error::Fault;
use crate::load::limits;
use crate::load::source::{FileBytes, Source};
use crate::scene::{Array, Builder};

const COLUMNS: std::ops::RangeInclusive<usize> = 3..=7;
const LONGEST_HEADER: usize = 1 << 16;
/// The header is a Python literal, and its parser takes twice as long for each level.
const DEEPEST_BRACKETS: usize = 5;

/// Where one column's values are among the data.
struct Column {
    name: String,
    scalar: Scalar,
    order: ByteOrder,
    start: usize,
    stride: usize,
}

pub(in crate::load::formats) fn read(
    bytes: FileBytes,
    source: &mut Source,
    builder: &mut Builder,
) -> Result<(), Fault> {
    let (header, data) = split(&bytes)?;
    let (rows, columns) = match header.dtype() {
        DType::Plain(number_type) => plain_columns(&header, &number_type, data.len())?,
        _ => record_columns(&header, data.len())?,
    };
    limits::PRIMITIVES.check(rows)?;
    let read_column = |column: Column| {
        let value = |row: usize| column.scalar.read(&data[column.start + row * column.stride..], column.order);
        Array { numbers: (0..rows).map(value).collect(), ..Array::empty(column.name.as_str(), 1) }
    };
    let columns = columns.into_iter().map(read_column).collect();
    drop(bytes);
    let cloud = match header.dtype() {
        DType::Plain(_) => meanings::by_values(columns, Custom::ColourFirst, source),
        _ => meanings::by_names(columns, source)?,
    };
    cloud.add(source, builder)
}

fn split(bytes: &[u8]) -> Result<(NpyHeader, &[u8]), Fault> {
    let (length_type, start) = if bytes.get(6) == Some(&1) { (Scalar::U16, 10) } else { (Scalar::U32, 12) };
    let length = length_type.read(bytes.get(8..).unwrap_or_default(), ByteOrder::LittleEndian) as usize;
    let Some(text) = bytes.get(start..start + length).filter(|_| length <= LONGEST_HEADER) else {
        return Err(Fault::damaged("its NumPy header is cut short, or far too long"));
    };
    if bracket_depth(text) > DEEPEST_BRACKETS {
        return Err(Fault::damaged("its NumPy header nests too deeply"));
    }
    match NpyHeader::from_reader(bytes) {
        Ok(header) => Ok((header, &bytes[start + length..])),
        Err(_) => Err(Fault::damaged("its NumPy header cannot be read")),
    }
}

/// An escape could hide the end of a name, so it counts as too deep.
fn bracket_depth(text: &[u8]) -> usize {
    let mut depth = 0_usize;
    let mut deepest = 0;
    let mut quote = None;
    for &byte in text {
        match (byte, quote) {
            (b'\\', _) => return usize::MAX,
            (b'\'' | b'"', None) => quote = Some(byte),
            (_, Some(opening)) if byte == opening => quote = None,
            (b'(' | b'[' | b'{', None) => depth += 1,
            (b')' | b']' | b'}', None) => depth = depth.saturating_sub(1),
            _ => {}
        }
        deepest = deepest.max(depth);
    }
    deepest
}

fn plain_columns(header: &NpyHeader, number_type: &TypeStr, available: usize) -> Result<(usize, Vec<Column>), Fault> {
    let mut shape = header.shape();
    while let [1, rest @ ..] = shape
        && rest.len() >= 2
    {
        shape = rest;
    }
    let (rows, count) = match *shape {
        [rows, count] if COLUMNS.contains(&(count as usize)) => (rows as usize, count as usize),
        [3..=7, _] => return Err(wrong_shape(header, "; save its transpose")),
        _ => return Err(wrong_shape(header, "")),
    };
    let Some((scalar, order)) = scalar_of(number_type) else {
        return Err(Fault::damaged(format_args!("its elements are `{number_type}`, and not real numbers")));
    };
    let size = scalar.bytes();
    check_length(rows, count * size, available)?;
    let (between_columns, stride) = if header.order() == Order::C { (size, count * size) } else { (rows * size, size) };
    let column =
        |index| Column { name: meanings::name_of_column(index), scalar, order, start: index * between_columns, stride };
    Ok((rows, (0..count).map(column).collect()))
}

fn record_columns(header: &NpyHeader, available: usize) -> Result<(usize, Vec<Column>), Fault> {
    let record_type = header.dtype();
    let (DType::Record(fields), Some(stride), &[rows]) = (&record_type, record_type.num_bytes(), header.shape()) else {
        return Err(wrong_shape(header, ""));
    };
    check_length(rows as usize, stride, available)?;
    let mut columns = Vec::new();
    let mut start = 0;
    for field in fields {
        if let DType::Plain(number_type) = &field.dtype
            && let Some((scalar, order)) = scalar_of(number_type)
        {
            columns.push(Column { name: field.name.clone(), scalar, order, start, stride });
        }
        start += field.dtype.num_bytes().unwrap_or(0);
    }
    Ok((rows as usize, columns))
}

fn scalar_of(number_type: &TypeStr) -> Option<(Scalar, ByteOrder)> {
    let letter = number_type.type_char().to_str().chars().next().filter(char::is_ascii_lowercase)?;
    let order =
        if number_type.endianness() == Endianness::Big { ByteOrder::BigEndian } else { ByteOrder::LittleEndian };
    Some((Scalar::of_kind(letter, number_type.num_bytes()?)?, order))
}

fn check_length(rows: usize, row_bytes: usize, available: usize) -> Result<(), Fault> {
    if rows.saturating_mul(row_bytes) > available {
        return Err(Fault::damaged(format_args!("it is too short for the {rows} rows that it claims")));
    }
    Ok(())
}

fn wrong_shape(header: &NpyHeader, advice: &str) -> Fault {
    let sides: Vec<_> = header.shape().iter().map(u64::to_string).collect();
    Fault::damaged(format_args!(
        "its shape is ({}), and points need N rows of 3 to 7 numbers{advice}",
        sides.join(", ")
    ))
}
