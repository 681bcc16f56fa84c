//! How a table of points is laid out, as far as its first rows tell.

use glam::DVec3;

use super::cells::{Rows, Separator};
use super::header::{self, Header};
use super::numbers::is_number;
use crate::load::error::Fault;
use crate::load::formats::clouds::meanings::{coordinates_among, lacks_coordinates, name_of_column};
use crate::load::source::Source;
use crate::load::text::{TextLines, excerpt};

const ROWS_SAMPLED: usize = 300;
/// Of those that fit equally well, the first wins. A comma may be a decimal one, and a space may be within a cell.
const SEPARATORS: [Separator; 5] = [
    Separator::Byte(b';'),
    Separator::Byte(b'\t'),
    Separator::Byte(b'|'),
    Separator::Byte(b','),
    Separator::WhiteSpace,
];

pub(super) struct Layout {
    pub separator: Separator,
    /// Those that hold numbers.
    pub columns: Vec<Column>,
    /// Whether their names say which is x and which is y.
    pub has_header: bool,
    /// How many points the file says that it has, or that its first scan has.
    pub count: Option<usize>,
    pub is_pts: bool,
    first_line: usize,
    /// That of the first row that is as wide as most.
    first_whole_line: usize,
    /// In cells: of the header, or else of most rows.
    pub width: usize,
    /// Whether each row goes on with a list of any length, which is passed over.
    ends_in_a_list: bool,
}

pub(super) struct Column {
    /// Among a row's cells.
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

    /// pandas numbers the columns that have no names.
    fn counts_columns(&self) -> bool {
        let numbered = self.cells.iter().skip_while(|cell| cell.is_empty());
        numbered.enumerate().all(|(place, cell)| *cell == place.to_string())
    }
}

impl Layout {
    pub fn of(text: &str, source: &mut Source) -> Result<Self, Fault> {
        if is_colmap_points(text, &source.stem) {
            // COLMAP's y points down.
            source.up = Some(DVec3::NEG_Y);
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
        // A title or a date may hold three numbers too, but seldom as many cells as the table has, or nothing else.
        let begins_data =
            |row: &SampledRow| is_data(row) && (row.cells.len() >= width || row.numbers == row.cells.len());
        let first_whole = rows.iter().position(|row| is_data(row) && row.cells.len() >= width).unwrap_or(0);
        let header =
            (0..first_whole).rev().find_map(|row| Some((row, header::read(rows[row].text, *separator, width)?)));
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
        let count = rows[..first]
            .iter()
            .rev()
            .take(2)
            .find_map(|row| row.cells[0].parse().ok().filter(|_| row.cells.len() == 1));
        let mut layout = Self {
            separator: *separator,
            columns: Vec::new(),
            has_header: false,
            count,
            is_pts: source.extension == "pts",
            first_line: rows[first].line,
            first_whole_line: rows[first_whole].line,
            width,
            ends_in_a_list: false,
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

    /// Each row of `points3D.txt` is a number, these, and the pictures in which the point was seen.
    fn of_colmap() -> Self {
        let names = ["x", "y", "z", "red", "green", "blue", "error"];
        let column = |(name, place): (&str, usize)| Column { place, name: name.to_owned(), is_coordinate: place <= 3 };
        Self {
            separator: Separator::WhiteSpace,
            columns: names.into_iter().zip(1..).map(column).collect(),
            has_header: true,
            count: None,
            is_pts: false,
            first_line: 1,
            first_whole_line: 1,
            width: 1 + names.len(),
            ends_in_a_list: true,
        }
    }

    fn name_columns(&mut self, mut names: Vec<String>, data: &[&SampledRow]) {
        // Between commas, more cells than names are more likely decimals than columns.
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
        match before.filter(|row| row.numbers == 0).map(|row| header::names_in(row.text, self.separator)) {
            Some(names) if self.columns.len() > 3 => return Err(lacks_coordinates(&names)),
            Some(names) => source.warn(format_args!("took {} for x, y and z", excerpt(names.join(" ").trim()))),
            None => {}
        }
        Ok(())
    }

    /// Those that are no comments.
    pub fn lines_above<'a>(&self, text: &'a str) -> impl Iterator<Item = &'a str> + use<'a> {
        let lines = TextLines::new(text).take(self.first_line - 1).map(|line| line.text);
        lines.filter(|line| !line.starts_with(['#', '/', '%']))
    }

    pub fn lines_above_whole_rows<'a>(&self, text: &'a str) -> impl Iterator<Item = &'a str> + use<'a> {
        TextLines::new(text).take(self.first_whole_line - 1).map(|line| line.text)
    }

    pub fn data_rows<'a>(&self, text: &'a str) -> Rows<'a> {
        let mut rows = Rows::from_line(text, self.separator, self.first_line);
        rows.shows_comments = false;
        rows
    }

    /// Why a row does not belong in the table, if it does not.
    pub fn misfit(&self, row: &Rows) -> Result<Option<&'static str>, Fault> {
        // A description at a row's end may have numbers in it.
        let is_text = |cell: &&str| !is_number(cell) && !super::numbers::is_missing(cell);
        let has_more_numbers = !self.ends_in_a_list
            && row.cells.len() > self.width
            && row.cells[self.width - 1..].iter().take_while(|cell| !is_text(cell)).skip(1).any(|cell| is_number(cell));
        if has_more_numbers && self.separator == Separator::Byte(b',') {
            return Err(Fault::damaged(format_args!(
                "line {}: {} has more cells than the table's {}; if its numbers have commas in them, part the cells with semicolons",
                row.line,
                excerpt(row.text),
                self.width,
            )));
        }
        // Where white space parts the cells, nothing tells which one is missing.
        let needed = self.columns.last().map_or(0, |last| last.place + 1);
        let may_end_early = self.has_header && self.separator != Separator::WhiteSpace;
        let lacks_cells = row.cells.len() < if may_end_early { needed.div_ceil(2) } else { needed };
        Ok((has_more_numbers || lacks_cells).then_some("it has not as many cells as the other rows"))
    }
}

/// Its name tells too, since scripts that write one often leave out its comments.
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
        sampled.push(SampledRow {
            line: rows.line,
            text: rows.text,
            numbers: cells.iter().filter(|cell| is_number(cell)).count(),
            cells,
        });
    }
    sampled
}

/// How many rows a separator makes points of, and then how many it makes flat points of.
fn fit(separator: Separator, rows: &[SampledRow]) -> [usize; 2] {
    // In `1,5 2,5 3,5 4` a comma leaves cells that are no number, with white space between their digits.
    let is_torn = |cell: &&str| cell.contains(' ') && cell.split(' ').all(is_number);
    let is_sound = |row: &&SampledRow| {
        separator == Separator::WhiteSpace || !row.cells.iter().any(|cell| is_torn(cell) && !is_number(cell))
    };
    [3, 2].map(|least| rows.iter().filter(|row| row.numbers >= least).filter(is_sound).count())
}

fn holds_text(place: usize, data: &[&SampledRow]) -> bool {
    let cells = data.iter().filter_map(|row| row.cells.get(place)).filter(|cell| !super::numbers::is_missing(cell));
    let (numbers, others): (Vec<&&str>, Vec<_>) = cells.partition(|cell| is_number(cell));
    others.len() > numbers.len()
}

/// Of equally common ones, the greatest.
fn most_common(values: impl Iterator<Item = usize>) -> Option<usize> {
    let mut values = Vec::from_iter(values);
    values.sort_unstable();
    values.chunk_by(|a, b| a == b).max_by_key(|alike| alike.len()).map(|alike| alike[0])
}

fn no_rows(rows: &[SampledRow]) -> Fault {
    match rows.last() {
        Some(last) => Fault::damaged(format_args!(
            "it has no rows of numbers: line {} is {}",
            last.line,
            excerpt(&last.cells.join(" "))
        )),
        None => Fault::Empty,
    }
}
