//! Reads tables of points: XYZ, PTS and CSV, as scanners, scripts and spreadsheets save them.
//!
//! The first lines give the `layout`: the separator, and the header if there is one. The whole file then shows how the
//! numbers in its `cells` are spelled. A cell that could be read in two ways is an error, and so is a table that fails
//! the checks in `consistency`.

mod cells;
mod consistency;
mod layout;

use self::cells::{Decimals, Misreading, Rows, is_missing, read_number};
use self::consistency::Strays;
use self::layout::Layout;
use super::meanings::{self, ColumnOrder};
use crate::data::{Array, Asset};
use crate::load::error::Fault;
use crate::load::limits;
use crate::load::source::{FileBytes, Source};
use crate::load::text::{self, excerpt};

/// A spreadsheet's row of totals has one of these labels.
const TOTALS: [&str; 7] = ["total", "totals", "sum", "subtotal", "average", "mean", "grand total"];

pub(in crate::load::formats) fn read(bytes: FileBytes, source: &mut Source) -> Result<Asset, Fault> {
    let text = text::decode_table(&bytes, source);
    text::note_unfinished_line(&text, source);
    let layout = Layout::of(&text, source)?;
    let mut columns = read_columns(&text, &layout, source)?;
    let counts = consistency::counts_above(&text, &layout);
    drop(text);
    drop(bytes);

    // A column that is empty all the way down is dropped.
    columns.retain(|column| column.len() == 0 || column.numbers.iter().any(|value| !value.is_nan()));
    let cloud = if layout.has_header {
        meanings::by_names(columns, source)?
    } else {
        consistency::check_unnamed(&columns, &counts)?;
        let mut cloud = meanings::by_values(without_point_numbers(columns, source), ColumnOrder::ColourLast, source);
        if let Some(first) = cloud.fields.first_mut().filter(|first| layout.is_pts && first.name == "column4") {
            first.name = "intensity".to_owned();
        }
        cloud
    };
    Ok(Asset { up: layout.up, ..cloud.into_asset(source)? })
}

fn read_columns(text: &str, layout: &Layout, source: &mut Source) -> Result<Vec<Array>, Fault> {
    let mut rows = layout.data_rows(text);
    let mut reader = RowReader {
        layout,
        decimals: Decimals::of(text, rows.clone(), &Vec::from_iter(layout.columns.iter().map(|column| column.place))),
        units: vec![None; layout.columns.len()],
        values: Vec::new(),
    };
    let mut arrays: Vec<_> = layout.columns.iter().map(|column| Array::empty(&column.name, 1)).collect();
    let mut claimed = layout.count;
    let mut found = 0;
    let mut points = 0;
    let mut line_of_count = None;
    let mut strays = Strays::new(text, layout);
    while rows.advance() {
        source.progress.report(rows.line, || rows.fraction_read());
        if let Some(count) = rows.count_of_points().filter(|_| layout.count.is_some()) {
            claimed = claimed.map(|claimed| claimed.saturating_add(count));
            line_of_count = Some(rows.line);
            continue;
        }
        let misfit = layout.misfit(&rows)?;
        // In a molecule's XYZ file, each frame has a count and then a line of any comment.
        if misfit.is_some() && line_of_count == Some(rows.line - 1) {
            continue;
        }
        found += 1;
        limits::PRIMITIVES.check(found)?;
        if let Some(reason) = misfit {
            source.warn_at(rows.line, format_args!("skipped {}: {reason}", excerpt(rows.text)));
        }
        if misfit.is_none() && reader.read(&rows, source)? {
            strays.note_point(points);
            points += 1;
            for (array, &value) in arrays.iter_mut().zip(&reader.values) {
                array.numbers.push(value);
            }
        } else {
            strays.note_skipped(&rows, layout, misfit.is_none());
        }
    }
    strays.check(points)?;
    if let Some(claimed) = claimed.filter(|&claimed| claimed != found) {
        source.warn(format_args!("it holds {found} points, and says {claimed}"));
    }
    Ok(arrays)
}

struct RowReader<'a> {
    layout: &'a Layout,
    decimals: Decimals,
    /// For each column, the unit that its first cell with a unit had.
    units: Vec<Option<String>>,
    values: Vec<f64>,
}

impl RowReader<'_> {
    /// Fills `values`, or warns of a row that is no point and returns false.
    fn read(&mut self, row: &Rows, source: &mut Source) -> Result<bool, Fault> {
        let is_total = |cell: &str| TOTALS.iter().any(|word| cell.trim_end_matches(':').eq_ignore_ascii_case(word));
        let total = row.cells.iter().position(|cell| cell.starts_with(char::is_alphabetic) && is_total(cell));
        // In a column of text, such a word may be an ordinary label, unless this is the last row.
        if total.is_some_and(|place| self.layout.columns.iter().any(|it| it.place == place) || !row.clone().advance()) {
            source.warn_at(row.line, "skipped a row of totals");
            return Ok(false);
        }

        self.values.clear();
        for (column, unit) in self.layout.columns.iter().zip(&mut self.units) {
            let cell = row.cells.get(column.place).copied().unwrap_or_default();
            let value = match read_number(cell, self.decimals, unit) {
                Ok(value) => value,
                Err(Misreading::NoNumber) if !column.is_coordinate && is_missing(cell) => f64::NAN,
                Err(Misreading::NoNumber) if !column.is_coordinate => {
                    source.warn_at(row.line, format_args!("took {} for NaN: it is not a number", excerpt(cell)));
                    f64::NAN
                }
                Err(Misreading::NoNumber) => {
                    source.warn_at(row.line, format_args!("skipped a point: {} is not a number", excerpt(cell)));
                    return Ok(false);
                }
                Err(Misreading::Ambiguous(cause)) => {
                    return Err(Fault::damaged(format_args!("line {}: {} {cause}", row.line, excerpt(cell))));
                }
            };
            if column.is_coordinate && !value.is_finite() {
                source.warn_at(row.line, format_args!("skipped a point: {} is no coordinate", excerpt(cell)));
                return Ok(false);
            }
            self.values.push(value);
        }
        Ok(true)
    }
}

/// Drops a first column that counts up. A surveyor's file may begin each line with the point's number.
fn without_point_numbers(mut columns: Vec<Array>, source: &mut Source) -> Vec<Array> {
    let [first, others @ ..] = &columns[..] else { return columns };
    let steps = || (1..first.len()).map(|row| first.get(row, 0) - first.get(row - 1, 0));
    let is_whole = |column: &Array| column.numbers.iter().all(|value| value.fract() == 0.0);
    let rises =
        steps().all(|step| step == 1.0) || (steps().all(|step| step > 0.0) && !others.iter().take(2).any(is_whole));
    if others.len() >= 3 && first.len() > 3 && is_whole(first) && rises {
        source.warn("took the first column for the points' numbers, since it counts up; a header can say otherwise");
        columns.remove(0);
    }
    columns
}
