//! NumPy's `.npy`: an array with a row for each point, or one of records that have fields named x, y and z.

mod header;
mod literal;

use self::header::{ElementType, Header, Order};
use super::meanings::{self, ColumnOrder};
use crate::data::{Array, Asset};
use crate::load::common::scalar::{ByteOrder, Scalar};
use crate::load::damage::{self, Length};
use crate::load::error::Fault;
use crate::load::limits;
use crate::load::source::{FileBytes, Source};
use crate::load::text::excerpt;

const COLUMNS: std::ops::RangeInclusive<usize> = 3..=7;

struct Table {
    rows: usize,
    row_bytes: usize,
    columns: Vec<Column>,
}

/// Where one column's values are among the data.
struct Column {
    name: String,
    scalar: Scalar,
    order: ByteOrder,
    start: usize,
    stride: usize,
}

pub(in crate::load::formats) fn read(bytes: FileBytes, source: &mut Source) -> Result<Asset, Fault> {
    let (header, data) = Header::split(&bytes)?;
    let Table { mut rows, row_bytes, columns } = match &header.element {
        ElementType::Plain(code) => plain_columns(&header, code, data.len())?,
        _ => record_columns(&header, data.len(), source)?,
    };
    limits::PRIMITIVES.check(rows)?;
    let (counted, surplus) = data.split_at(rows * row_bytes);
    let length = Length::of(data, rows, row_bytes);
    if length == Length::Wrong {
        damage::check_not_rewritten(data)?;
    }
    if !damage::is_padding(surplus) {
        source.warn("skipped what follows its first array");
    }
    // Stored by columns, the zeros at its end may be a flat cloud's z.
    if columns.first().is_some_and(|column| column.stride == row_bytes) {
        rows = damage::without_zero_tail(counted, row_bytes, source).len() / row_bytes;
    }
    let read_column = |column: Column| {
        let value = |row: usize| column.scalar.read(&data[column.start + row * column.stride..], column.order);
        Array { numbers: (0..rows).map(value).collect(), ..Array::empty(column.name.as_str(), 1) }
    };
    let columns = columns.into_iter().map(read_column).collect();
    drop(bytes);
    let cloud = match header.element {
        ElementType::Plain(_) => meanings::by_values(columns, ColumnOrder::ColourFirst, source),
        _ => meanings::by_names(columns, source)?,
    };
    cloud.check_positions(length)?;
    cloud.into_asset(source)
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
    let (between_columns, stride) = match header.order {
        Order::RowMajor => (size, count * size),
        Order::ColumnMajor => (rows * size, size),
    };
    let column =
        |index| Column { name: meanings::name_of_column(index), scalar, order, start: index * between_columns, stride };
    Ok(Table { rows, row_bytes: count * size, columns: (0..count).map(column).collect() })
}

/// They may lie in any shape, such as a depth camera's rows and columns.
fn record_columns(header: &Header, available: usize, source: &mut Source) -> Result<Table, Fault> {
    let ElementType::Record(fields) = &header.element else { return Err(wrong_shape(header, "")) };
    let rows = header.shape.iter().copied().fold(1, usize::saturating_mul);
    let Some(stride) = header.element.bytes() else {
        return Err(Fault::damaged("its records hold Python objects, or something else of no fixed size"));
    };
    check_length(rows, stride, available)?;
    let mut columns = Vec::new();
    let mut start = 0;
    for field in fields {
        if let Some((scalar, order)) = field.element.scalar() {
            columns.push(Column { name: field.name.clone(), scalar, order, start, stride });
        } else if !field.is_padding() {
            source.warn(format_args!("skipped the field {}, which is not one real number", excerpt(&field.name)));
        }
        start += field.element.bytes().unwrap_or(0);
    }
    Ok(Table { rows, row_bytes: stride, columns })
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
    let sides: Vec<_> = header.shape.iter().map(usize::to_string).collect();
    Fault::damaged(format_args!(
        "its shape is ({}), and points need N rows of 3 to 7 numbers{advice}",
        sides.join(", ")
    ))
}
