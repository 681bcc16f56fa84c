//! Works out a table's separator, header and columns from its first rows.

use glam::DVec3;

use super::cells::{Rows, Separator, is_missing, is_number};
use crate::load::error::Fault;
use crate::load::formats::clouds::meanings::{coordinates_among, lacks_coordinates, name_of_column};
use crate::load::source::Source;
use crate::load::text::{TextLines, excerpt};

const ROWS_SAMPLED: usize = 300;
/// If several separators fit equally well, the first wins. A comma may be a decimal one, and a cell may hold a space.
const SEPARATORS: [Separator; 5] = [
    Separator::Byte(b';'),
    Separator::Byte(b'\t'),
    Separator::Byte(b'|'),
    Separator::Byte(b','),
    Separator::WhiteSpace,
];

#[derive(Default)]
pub(super) struct Layout {
    pub separator: Separator,
    /// The columns that hold numbers.
    pub columns: Vec<Column>,
    /// This is true if the columns' names say which is x and which is y.
    pub has_header: bool,
    /// The number of points that the file, or its first scan, says it has.
    pub count: Option<usize>,
    pub is_pts: bool,
    pub up: Option<DVec3>,
    first_line: usize,
    /// The line of the first row that is as wide as most rows.
    first_whole_line: usize,
    /// The number of cells in the header, or else in most rows.
    pub width: usize,
    /// This is true if each row goes on with a list of any length, which is skipped.
    ends_in_a_list: bool,
}

pub(super) struct Column {
    /// The column's index among a row's cells.
    pub place: usize,
    pub name: String,
    pub is_coordinate: bool,
}

struct SampledRow<'a> {
    line: usize,
    text: &'a str,
    cells: Vec<&'a str>,
    numbers: usize,
}

impl SampledRow<'_> {
    fn is_comment(&self) -> bool {
        self.cells[0].starts_with(['#', '/', '%']) && !self.cells[0].ends_with(['!', '?', 'A'])
    }

    fn is_faulty_point(&self) -> bool {
        self.numbers >= 2 && !self.is_comment()
    }

    /// Returns true for the row `0 1 2 …`, which pandas writes over columns that have no names.
    fn counts_columns(&self) -> bool {
        let numbered = self.cells.iter().skip_while(|cell| cell.is_empty());
        numbered.enumerate().all(|(place, cell)| *cell == place.to_string())
    }
}

impl Layout {
    pub fn of(text: &str, source: &mut Source) -> Result<Self, Fault> {
        if is_colmap_points(text, &source.stem) {
            return Ok(Self::of_colmap());
        }
        let samples = SEPARATORS.map(|separator| (separator, sample(text, separator)));
        let best = samples.iter().rev().max_by_key(|(separator, rows)| fit(*separator, rows));
        let (separator, rows) = best.unwrap_or(&samples[0]);

        let least_numbers = if rows.iter().any(|row| row.numbers >= 3) { 3 } else { 2 };
        let is_data = |row: &SampledRow| row.numbers >= least_numbers && !row.is_comment();
        let Some(width) = most_common(rows.iter().filter(|row| is_data(row)).map(|row| row.cells.len())) else {
            return Err(no_rows(rows));
        };
        // A title or a date may hold three numbers too, but it seldom fills a whole row or holds only numbers.
        let begins_data =
            |row: &SampledRow| is_data(row) && (row.cells.len() >= width || row.numbers == row.cells.len());
        let first_whole = rows.iter().position(|row| is_data(row) && row.cells.len() >= width).unwrap_or(0);
        let header =
            (0..first_whole).rev().find_map(|row| Some((row, read_header(rows[row].text, *separator, width)?)));
        let mut first = match header {
            // A row of units has no number, and a point with a faulty cell has some.
            Some((header, _)) => (header + 1..first_whole).find(|&row| rows[row].is_faulty_point()),
            None => rows.iter().position(begins_data),
        }
        .unwrap_or(first_whole);
        let has_fractions = rows[first + 1..].iter().any(|row| row.text.contains('.'));
        if header.is_none() && rows[first].counts_columns() && has_fractions {
            source.warn_at(rows[first].line, "took it for the columns' numbers, and not for a point");
            first += 1;
        }

        let data: Vec<_> = rows[first..].iter().filter(|row| is_data(row)).collect();
        let count_in = |row: &SampledRow| row.cells[0].parse().ok().filter(|_| row.cells.len() == 1);
        let count = rows[..first].iter().rev().take(2).find_map(count_in);
        let mut layout = Self {
            separator: *separator,
            count,
            is_pts: source.extension == "pts",
            first_line: rows[first].line,
            first_whole_line: rows[first_whole].line,
            width,
            ..Self::default()
        };
        match header {
            Some((_, Header::Names(names))) => layout.name_columns(names, &data),
            Some((_, Header::CoordinatesFirst)) => layout.number_columns(None, &data, source)?,
            Some((row, Header::Unclear)) if !rows[row].is_comment() => {
                return Err(Fault::damaged(format_args!(
                    "line {}: {} has not one name for each of the {width} columns; take the spaces out of its names",
                    rows[row].line,
                    excerpt(rows[row].text),
                )));
            }
            Some((row, Header::Unclear)) => {
                source.warn_at(rows[row].line, "it is no header of these columns; took the first three for x, y and z");
                layout.number_columns(None, &data, source)?;
            }
            None => layout.number_columns(rows[..first].last(), &data, source)?,
        }
        layout.is_pts |= count.is_some() && layout.columns[0].place == 0;
        Ok(layout)
    }

    /// Each row of COLMAP's `points3D.txt` has an id, the columns named here, and the pictures in which the point was
    /// seen.
    fn of_colmap() -> Self {
        let names = ["x", "y", "z", "red", "green", "blue", "error"];
        let column = |(name, place): (&str, usize)| Column { place, name: name.to_owned(), is_coordinate: place <= 3 };
        Self {
            separator: Separator::WhiteSpace,
            columns: names.into_iter().zip(1..).map(column).collect(),
            has_header: true,
            // COLMAP's y points down.
            up: Some(DVec3::NEG_Y),
            first_line: 1,
            first_whole_line: 1,
            width: 1 + names.len(),
            ends_in_a_list: true,
            ..Self::default()
        }
    }

    fn name_columns(&mut self, mut names: Vec<String>, data: &[&SampledRow]) {
        // In a comma-separated table, cells beyond the names are more likely split decimals than columns.
        if self.separator != Separator::Byte(b',') {
            names.extend((names.len()..self.width).map(name_of_column));
        }
        let coordinates = coordinates_among(&names);
        self.has_header = true;
        self.width = names.len();
        for (place, name) in names.into_iter().enumerate() {
            let is_coordinate = coordinates.contains(&Some(place));
            if is_coordinate || (!name.is_empty() && !holds_text(place, data)) {
                self.columns.push(Column { place, name, is_coordinate });
            }
        }
    }

    /// `before` is the row above the data, which may be a header of unknown names.
    fn number_columns(
        &mut self,
        before: Option<&SampledRow>,
        data: &[&SampledRow],
        source: &mut Source,
    ) -> Result<(), Fault> {
        let before = before.filter(|row| row.cells.len() == self.width && !row.is_comment() && self.count.is_none());
        // pandas and R write no name over the numbers of their rows.
        let first = usize::from(before.is_some_and(|row| row.cells[0].is_empty()));
        let has_numbers =
            |place: usize| data.iter().any(|row| row.cells.get(place).is_some_and(|cell| is_number(cell)));
        let places = (first..self.width).filter(|&place| has_numbers(place) && !holds_text(place, data));
        for (index, place) in places.enumerate() {
            self.columns.push(Column { place, name: name_of_column(place), is_coordinate: index < 3 });
        }
        if self.columns.len() < 3 {
            return Err(Fault::damaged("its rows have fewer than three numbers, and no header names x and y"));
        }
        match before.filter(|row| row.numbers == 0).map(|row| names_in(row.text, self.separator)) {
            Some(names) if self.columns.len() > 3 => return Err(lacks_coordinates(&names)),
            Some(names) => source.warn(format_args!("took {} for x, y and z", excerpt(names.join(" ").trim()))),
            None => {}
        }
        Ok(())
    }

    /// Returns the lines above the table that are not comments.
    pub fn lines_above<'a>(&self, text: &'a str) -> impl Iterator<Item = &'a str> + use<'a> {
        let lines = TextLines::new(text).take(self.first_line - 1).map(|line| line.text);
        lines.filter(|line| !line.starts_with(['#', '/', '%']))
    }

    pub fn lines_above_whole_rows<'a>(&self, text: &'a str) -> impl Iterator<Item = &'a str> + use<'a> {
        TextLines::new(text).take(self.first_whole_line - 1).map(|line| line.text)
    }

    pub fn data_rows<'a>(&self, text: &'a str) -> Rows<'a> {
        Rows::from_line(text, self.separator, self.first_line)
    }

    /// Returns the reason why a row does not belong in the table, or `None` if it belongs.
    pub fn misfit(&self, row: &Rows) -> Result<Option<&'static str>, Fault> {
        // A description at a row's end may have numbers in it.
        let is_text = |cell: &&str| !is_number(cell) && !is_missing(cell);
        let has_more_numbers = !self.ends_in_a_list
            && row.cells.len() > self.width
            && row.cells[self.width - 1..].iter().take_while(|cell| !is_text(cell)).skip(1).any(|cell| is_number(cell));
        if has_more_numbers && self.separator == Separator::Byte(b',') {
            return Err(Fault::damaged(format_args!(
                "line {}: {} has more cells than the table's {}; if its numbers have commas in them, separate the cells with semicolons",
                row.line,
                excerpt(row.text),
                self.width,
            )));
        }
        // Where white space separates the cells, nothing tells which one is missing.
        let needed = self.columns.last().map_or(0, |last| last.place + 1);
        let may_end_early = self.has_header && self.separator != Separator::WhiteSpace;
        let lacks_cells = row.cells.len() < if may_end_early { needed.div_ceil(2) } else { needed };
        Ok((has_more_numbers || lacks_cells).then_some("it has not as many cells as the other rows"))
    }
}

/// Recognises COLMAP's points by their comments or by the file's name, since scripts often leave out the comments.
fn is_colmap_points(text: &str, stem: &str) -> bool {
    let mut comments = TextLines::new(text).take_while(|line| line.text.starts_with('#'));
    let first_row = TextLines::new(text).map(|line| line.text).find(|line| !line.is_empty() && !line.starts_with('#'));
    let is_point = |row: &str| {
        let words: Vec<_> = row.split_ascii_whitespace().collect();
        words.len() >= 8 && [0, 4, 5, 6].iter().all(|&place| words[place].parse::<u64>().is_ok())
    };
    comments.any(|line| line.text.contains("POINT3D_ID, X, Y, Z"))
        || (stem.eq_ignore_ascii_case("points3D") && first_row.is_some_and(is_point))
}

fn sample(text: &str, separator: Separator) -> Vec<SampledRow<'_>> {
    let mut rows = Rows::new(text, separator);
    let mut sampled = Vec::new();
    while sampled.len() < ROWS_SAMPLED && rows.advance() {
        let cells = rows.cells[..rows.width()].to_vec();
        let numbers = cells.iter().filter(|cell| is_number(cell)).count();
        sampled.push(SampledRow { line: rows.line, text: rows.text, cells, numbers });
    }
    sampled
}

/// Scores a separator by the number of rows in which it finds three numbers, and then by those in which it finds two.
fn fit(separator: Separator, rows: &[SampledRow]) -> [usize; 2] {
    // Splitting `1,5 2,5 3,5 4` at its commas leaves cells that have white space between their digits.
    let is_torn = |cell: &&str| cell.contains(' ') && cell.split(' ').all(is_number);
    let is_sound = |row: &&SampledRow| {
        separator == Separator::WhiteSpace || !row.cells.iter().any(|cell| is_torn(cell) && !is_number(cell))
    };
    [3, 2].map(|least| rows.iter().filter(|row| row.numbers >= least).filter(is_sound).count())
}

fn holds_text(place: usize, data: &[&SampledRow]) -> bool {
    let cells = data.iter().filter_map(|row| row.cells.get(place)).filter(|cell| !is_missing(cell));
    let (numbers, others): (Vec<&&str>, Vec<_>) = cells.partition(|cell| is_number(cell));
    others.len() > numbers.len()
}

/// Returns the most common value, and the greatest of them in a tie.
fn most_common(values: impl Iterator<Item = usize>) -> Option<usize> {
    let mut values = Vec::from_iter(values);
    values.sort_unstable();
    values.chunk_by(|a, b| a == b).max_by_key(|alike| alike.len()).map(|alike| alike[0])
}

fn no_rows(rows: &[SampledRow]) -> Fault {
    let Some(SampledRow { line, cells, .. }) = rows.last() else { return Fault::Empty };
    Fault::damaged(format_args!("it has no rows of numbers: line {line} is {}", excerpt(&cells.join(" "))))
}

/// A header does not always have the same separator as its table.
const OTHER_SEPARATORS: [Separator; 3] = [Separator::Byte(b','), Separator::Byte(b'\t'), Separator::WhiteSpace];

enum Header {
    /// The header names the columns from the first on, with an x and a y among them. There may be more columns than
    /// names.
    Names(Vec<String>),
    /// The header begins with x, y and z, and its other names cannot be matched to columns.
    CoordinatesFirst,
    /// The header names x and y, but nothing tells which columns those are.
    Unclear,
}

/// Returns `None` if the line is not a header. Most of the table's rows have `width` cells.
fn read_header(line: &str, separator: Separator, width: usize) -> Option<Header> {
    let mut unclear = None;
    for (attempt, by) in std::iter::once(separator).chain(OTHER_SEPARATORS).enumerate() {
        let mut names = names_in(line, by);
        let [Some(x), Some(y), z] = coordinates_among(&names) else { continue };
        // R quotes its column names, and writes no name over the column of row names.
        if line.starts_with('"') && names.len() + 1 == width && separator != Separator::Byte(b',') {
            names.insert(0, String::new());
        }
        // A name may hold spaces, and a sentence may hold an x.
        let is_sure = by != Separator::WhiteSpace && (attempt == 0 || names.len() <= width);
        let begins_with_coordinates = (x, y, z) == (0, 1, Some(2));
        if begins_with_coordinates && names.len() == 3 && width > 3 && separator != Separator::Byte(b',') {
            return Some(Header::CoordinatesFirst);
        }
        if names.len() == width || is_sure || (x == 0 && names.len() < width) {
            return Some(Header::Names(names));
        }
        unclear = Some(if begins_with_coordinates { Header::CoordinatesFirst } else { Header::Unclear });
    }
    unclear
}

/// Returns the names on a line, without comment characters, a label such as `columns:`, or units that stand apart.
fn names_in(line: &str, separator: Separator) -> Vec<String> {
    let line = line.trim_start_matches(' ').trim_start_matches(['#', '/', '%']);
    let line = line.strip_prefix("ITEM: ATOMS").unwrap_or(line);
    let is_label = |label: &str| label.trim().chars().all(char::is_alphabetic);
    let labelled = line.split_once(": ").or(line.split_once('=')).filter(|(label, _)| is_label(label));
    let mut rows = Rows::new(labelled.map_or(line, |(_, names)| names), separator);
    rows.advance();
    let is_name = |cell: &&&str| separator != Separator::WhiteSpace || !cell.starts_with(['(', '[']);
    rows.cells[..rows.width()].iter().filter(is_name).map(|&name| name.to_owned()).collect()
}
