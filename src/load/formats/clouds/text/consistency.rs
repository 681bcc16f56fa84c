//! Checks that a table of points looks like one from end to end. Other programs' files have rows of numbers too, and
//! reading the rows that happen to fit would give a cloud that means nothing.

use std::collections::HashSet;

use super::cells::{Rows, is_missing, is_number};
use super::layout::Layout;
use crate::data::Array;
use crate::load::error::Fault;
use crate::load::text::excerpt;

/// A table may have this many stray rows, or one for every `FEWEST_POINTS_PER_STRAY` points if that is more.
const STRAYS_ALWAYS_ALLOWED: usize = 5;
const FEWEST_POINTS_PER_STRAY: usize = 20;
/// A table without a header is checked more closely if it has more columns than this, and refused if it has many more.
const WIDEST_USUAL: usize = 12;
const WIDEST_WITHOUT_NAMES: usize = 32;
/// This few rows may look like a part of a result, or like faces, by chance.
const MOST_ROWS_BY_CHANCE: usize = 5;

/// Counts the stray rows, which do not belong in the table.
#[derive(Default)]
pub(super) struct Strays {
    /// The first word of each line above the table. Those lines may come again where several tables were joined.
    headings: HashSet<String>,
    /// Without a header, words above the table may be the heading of only its first part.
    may_have_parts: bool,
    count: usize,
    first: Option<String>,
    /// The number of lines of words since the last point. They are notes if no point follows, and strays otherwise.
    notes: usize,
    first_note: Option<String>,
    first_part: Option<Part>,
}

struct Part {
    points: usize,
    next_heading: String,
}

impl Strays {
    pub fn new(text: &str, layout: &Layout) -> Self {
        let headings: HashSet<_> = layout.lines_above(text).filter_map(first_word_in).map(str::to_owned).collect();
        let may_have_parts = !layout.has_header && !headings.is_empty();
        Self { headings, may_have_parts, ..Self::default() }
    }

    /// Notes a row that has given no point. A row that only lacks a value is not a stray.
    pub fn note_skipped(&mut self, row: &Rows, layout: &Layout, fits: bool) {
        let count_of = |passes: fn(&str) -> bool| row.cells.iter().filter(|cell| passes(cell)).count();
        let values = count_of(|cell| is_number(cell) || is_missing(cell) || cell.starts_with('#'));
        // White space leaves no empty cell. Three whole numbers or more may be the corners of a face.
        let lacks_a_cell = row.cells.len() + 1 == layout.width && (values < 3 || row.text.contains(['.', ',']));
        let is_a_heading = first_word_in(row.text).is_some_and(|word| self.headings.contains(word));
        if ((fits || lacks_a_cell) && values >= 2) || is_a_heading {
            return;
        }
        let quoted = || format!("line {} is {}", row.line, excerpt(row.text.trim()));
        if is_number(row.cells[0]) || count_of(is_number) >= 3 {
            self.count += 1;
            self.first.get_or_insert_with(quoted);
        } else {
            self.notes += 1;
            self.first_note.get_or_insert_with(quoted);
        }
    }

    #[inline]
    pub fn note_point(&mut self, points_before: usize) {
        let Some(note) = self.first_note.take() else { return };
        self.count += std::mem::take(&mut self.notes);
        self.first.get_or_insert_with(|| note.clone());
        self.first_part.get_or_insert(Part { points: points_before, next_heading: note });
    }

    pub fn check(self, points: usize) -> Result<(), Fault> {
        // A solver's result lists its nodes, and then as many rows for each of its fields.
        if let Some(part) = self.first_part.filter(|part| self.may_have_parts && part.points > MOST_ROWS_BY_CHANCE)
            && points.is_multiple_of(part.points)
        {
            return Err(no_table(format_args!("it has several parts of one length, and {}", part.next_heading)));
        }
        let allowed = STRAYS_ALWAYS_ALLOWED.min(points).max(points / FEWEST_POINTS_PER_STRAY);
        match self.first {
            Some(first) if self.count > allowed => {
                Err(no_table(format_args!("{} of its rows are unlike the {points} others, and {first}", self.count)))
            }
            _ => Ok(()),
        }
    }
}

/// Returns a line's first letters, so that `Scan B` matches `Scan A`. Returns `None` if the line begins with a number.
fn first_word_in(line: &str) -> Option<&str> {
    let line = line.trim_start_matches(|character: char| !character.is_alphanumeric());
    line.split(|character: char| !character.is_alphabetic()).next().filter(|word| !word.is_empty())
}

/// Fails if columns that no header names are a grid of values, or a mesh's vertices and then its faces. `counts` are
/// the whole numbers above the table.
pub(super) fn check_unnamed(columns: &[Array], counts: &[usize]) -> Result<(), Fault> {
    let width = columns.len();
    if width > WIDEST_WITHOUT_NAMES || (width > WIDEST_USUAL && have_one_range(columns)) || fill_a_grid(columns, counts)
    {
        return Err(no_table(format_args!(
            "its {width} columns look like a grid of values; if they are points, name x, y and z in a header"
        )));
    }
    // Each vertex and each face may begin with its own number.
    match first_row_of_indices(columns).or_else(|| first_row_of_indices(columns.get(1..)?)) {
        Some(row) => {
            Err(no_table(format_args!("after its first {row} rows, the others look like the corners of faces")))
        }
        None => Ok(()),
    }
}

/// Returns the whole numbers above the table's first row of its usual width. They may be the sides of a grid.
pub(super) fn counts_above(text: &str, layout: &Layout) -> Vec<usize> {
    let words = layout.lines_above_whole_rows(text).flat_map(|line| line.split([' ', '\t', ',', '=', ':']));
    words.filter_map(|word| word.parse().ok()).collect()
}

/// Returns true if two or three successive counts are the sides of a grid that the values fill. A grid has one value
/// for each node or, as in Plot3D, all the x, then all the y and then all the z. A last row that is not full has been
/// skipped.
fn fill_a_grid(columns: &[Array], counts: &[usize]) -> bool {
    const WIDEST_CLOUD_WITH_ITS_SHAPE: usize = 7;
    const MOST_VALUES_BY_CHANCE: usize = 32;

    let width = columns.len();
    let values = width * columns.first().map_or(0, Array::len);
    counts.windows(2).chain(counts.windows(3)).any(|sides| {
        let nodes = sides.iter().copied().fold(1, usize::saturating_mul);
        let fills = |each: usize| (values..values + width).contains(&nodes.saturating_mul(each));
        // An array's shape is its rows and then its columns, and a grid's header mostly has them the other way.
        let is_its_own_shape = (width <= WIDEST_CLOUD_WITH_ITS_SHAPE && sides.contains(&width))
            || (width <= WIDEST_USUAL && sides.last() == Some(&width));
        let has_two_sides = sides.iter().filter(|&&side| side > 1).count() >= 2;
        has_two_sides && values > MOST_VALUES_BY_CHANCE && !is_its_own_shape && (fills(1) || (width != 3 && fills(3)))
    })
}

/// Returns true if the range of each column overlaps the range of the next.
fn have_one_range(columns: &[Array]) -> bool {
    let range_of = |column: &Array| [f64::min, f64::max].map(|extreme| column.numbers.iter().fold(f64::NAN, extreme));
    let ranges: Vec<_> = columns.iter().map(range_of).collect();
    ranges.windows(2).all(|pair| pair[0][0] <= pair[1][1] && pair[1][0] <= pair[0][1])
}

/// Finds where a table that has fractions goes on with many rows of whole numbers, which could index the rows before.
fn first_row_of_indices(columns: &[Array]) -> Option<usize> {
    let rows = columns.first()?.len();
    let cells = |row: usize| columns.iter().map(move |column| column.get(row, 0));
    let is_whole = |row: usize| cells(row).all(|value| value >= 0.0 && value.fract() == 0.0);
    let is_face = |row: usize| is_whole(row) && cells(row).any(|value| value != columns[0].get(row, 0));
    let first = (0..rows).rfind(|&row| !is_face(row))? + 1;
    let has_fractions = || (0..first).flat_map(cells).any(|value| value.fract() != 0.0);
    let greatest = (first..rows).flat_map(cells).fold(0.0, f64::max) as usize;
    // The last vertices may be whole numbers too.
    let counts_the_rows = greatest + 1 >= first && greatest <= first + MOST_ROWS_BY_CHANCE;
    (rows - first > MOST_ROWS_BY_CHANCE && counts_the_rows && has_fractions()).then_some(first)
}

fn no_table(cause: std::fmt::Arguments) -> Fault {
    Fault::damaged(format_args!("it is not one table of points: {cause}"))
}
