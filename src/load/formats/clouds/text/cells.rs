//! Splits a table into rows of cells, and parses numbers as people and spreadsheets spell them: with a decimal point or
//! comma, with thousands separators, in brackets, or with a unit.

use crate::load::text::{TextLines, with_decimal_comma};

/// A quoted cell may span this many lines.
const MOST_LINES_IN_A_CELL: usize = 20;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Separator {
    Byte(u8),
    #[default]
    WhiteSpace,
}

/// A cursor over the rows of a table. It skips empty rows.
#[derive(Clone, Default)]
pub(super) struct Rows<'a> {
    whole: &'a str,
    lines: TextLines<'a>,
    pub separator: Separator,
    /// The row's line number, from 1.
    pub line: usize,
    pub text: &'a str,
    /// The cells are trimmed, and have no quotes.
    pub cells: Vec<&'a str>,
    /// Comments count as rows only while a header is looked for.
    skips_comments: bool,
}

impl<'a> Rows<'a> {
    pub fn new(text: &'a str, separator: Separator) -> Self {
        Self { whole: text, lines: TextLines::new(text), separator, ..Self::default() }
    }

    /// Returns a cursor that starts at this line number, and skips comments.
    pub fn from_line(text: &'a str, separator: Separator, line: usize) -> Self {
        let mut rows = Self { skips_comments: true, ..Self::new(text, separator) };
        rows.lines.by_ref().take(line - 1).for_each(drop);
        rows
    }

    /// Moves to the next row, and returns false if there is none.
    pub fn advance(&mut self) -> bool {
        while let Some(line) = self.lines.next_untrimmed() {
            self.line = line.number;
            self.text = line.text;
            let start = line.text.trim_ascii_start();
            let is_comment =
                start.starts_with("# ") || start.starts_with("//") || start.starts_with('%') || start == "#";
            if start.starts_with("```") || (is_comment && self.skips_comments) {
                continue;
            }
            if memchr::memchr(b'"', line.text.as_bytes()).is_some() {
                self.take_in_open_quotes();
                self.split_with_quotes();
            } else {
                self.split();
            }
            if self.cells.iter().any(|cell| !cell.is_empty()) {
                return true;
            }
        }
        false
    }

    /// Returns the number of cells, without the empty ones at the end.
    pub fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    /// Returns the count that is alone on this row. A scanner writes one before each scan's points.
    pub fn count_of_points(&self) -> Option<usize> {
        if self.width() == 1 { self.cells[0].parse().ok() } else { None }
    }

    pub fn fraction_read(&self) -> f64 {
        self.lines.fraction_read()
    }

    /// Returns the offset of the end of this row.
    pub fn bytes_read(&self) -> usize {
        self.offset_of(self.text) + self.text.len()
    }

    fn offset_of(&self, part: &str) -> usize {
        part.as_ptr().addr() - self.whole.as_ptr().addr()
    }

    fn split(&mut self) {
        self.cells.clear();
        match self.separator {
            Separator::Byte(byte) => self.cells.extend(self.text.split(char::from(byte)).map(str::trim_ascii)),
            Separator::WhiteSpace => {
                let words = self.text.split_ascii_whitespace().enumerate();
                // A `#` begins a comment, unless it begins the line or is a spreadsheet's `#N/A`.
                self.cells.extend(words.take_while(|&(place, word)| place == 0 || word != "#").map(|(_, word)| word));
            }
        }
    }

    fn split_with_quotes(&mut self) {
        self.cells.clear();
        let mut is_quoted = false;
        let cells = self.text.split(|character: char| {
            is_quoted ^= character == '"';
            !is_quoted
                && match self.separator {
                    Separator::Byte(byte) => character == char::from(byte),
                    Separator::WhiteSpace => character.is_ascii_whitespace(),
                }
        });
        let cells = cells.filter(|cell| self.separator != Separator::WhiteSpace || !cell.is_empty());
        self.cells.extend(cells.map(|cell| cell.trim_ascii().trim_matches('"').trim_ascii()));
    }

    /// Extends the row over the next lines, if a cell's opening quote is closed a few lines on.
    fn take_in_open_quotes(&mut self) {
        let has_odd_quotes = |text: &str| text.matches('"').count() % 2 == 1;
        let before_last_quote = self.text.rsplit_once('"').map_or("", |(before, _)| before);
        // A quote after a digit stands for inches.
        if !has_odd_quotes(self.text) || before_last_quote.ends_with(|character: char| character.is_ascii_digit()) {
            return;
        }
        let mut ahead = self.lines.clone();
        let mut lines = std::iter::from_fn(|| ahead.next_untrimmed()).take(MOST_LINES_IN_A_CELL);
        if let Some(closing) = lines.find(|line| has_odd_quotes(line.text)) {
            self.text = &self.whole[self.offset_of(self.text)..self.offset_of(closing.text) + closing.text.len()];
            self.lines = ahead;
        }
    }
}

const MISSING: [&str; 10] = ["", "na", "n/a", "#n/a", "null", "none", "-", "--", "?", "missing"];
const UNITS: [&str; 17] =
    ["m", "mm", "cm", "km", "um", "µm", "nm", "ft", "in", "%", "°", "°C", "°F", "K", "kg", "Pa", "m/s"];

/// The decimal separator that a file's other numbers show, which decides what `1,234` and `1.234` mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Decimals {
    Point,
    Comma,
    /// No number shows it, but a file is separated by semicolons because its commas are decimal.
    Either,
    /// No number shows it. A point is then decimal, as it is nearly everywhere.
    Unknown,
    Mixed,
}

pub(super) enum Misreading {
    NoNumber,
    /// The cell could be read in two ways. The text follows the cell in the error message.
    Ambiguous(&'static str),
}

/// A cell's value if the decimal separator is a point, and if it is a comma.
struct Readings<'a> {
    with_point: Option<f64>,
    with_comma: Option<f64>,
    unit: &'a str,
}

impl Decimals {
    /// `places` are the indices of the cells that hold numbers.
    pub fn of(text: &str, mut rows: Rows, places: &[usize]) -> Self {
        let may_have_commas = text.contains(if rows.separator == Separator::Byte(b',') { '"' } else { ',' });
        let has_semicolons = rows.separator == Separator::Byte(b';');
        if !may_have_commas && !has_semicolons {
            return Self::Point;
        }
        let [mut needs_point, mut needs_comma] = [false; 2];
        let last_marks = [b'.', b','].map(|mark| memchr::memrchr(mark, text.as_bytes()));
        while rows.advance() {
            for cell in places.iter().filter_map(|&place| rows.cells.get(place)) {
                // Once one separator is known to be decimal, only a cell that has the other can add anything.
                let may_tell = |mark: u8, is_known: bool| !is_known && cell.as_bytes().contains(&mark);
                if may_tell(b'.', needs_point) || may_tell(b',', needs_comma) {
                    let Readings { with_point, with_comma, .. } = readings(cell);
                    needs_point |= with_point.is_some() && with_comma.is_none();
                    needs_comma |= with_comma.is_some() && with_point.is_none();
                }
            }
            let [has_more_points, has_more_commas] = last_marks.map(|last| last >= Some(rows.bytes_read()));
            if (needs_point || !has_more_points) && (needs_comma || !has_more_commas) {
                break;
            }
        }
        match (needs_point, needs_comma) {
            (true, true) => Self::Mixed,
            (true, false) => Self::Point,
            (false, true) => Self::Comma,
            (false, false) if has_semicolons => Self::Either,
            (false, false) => Self::Unknown,
        }
    }
}

pub(super) fn is_number(cell: &str) -> bool {
    let Readings { with_point, with_comma, .. } = readings(cell);
    with_point.or(with_comma).is_some()
}

pub(super) fn is_missing(cell: &str) -> bool {
    MISSING.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// Parses a cell. `unit` is the unit of the column's earlier cells, if they had one.
#[inline]
pub(super) fn read_number(cell: &str, decimals: Decimals, unit: &mut Option<String>) -> Result<f64, Misreading> {
    let plain = match decimals {
        Decimals::Point | Decimals::Unknown => fast_float2::parse(cell).ok(),
        Decimals::Either => fast_float2::parse(cell).ok().or_else(|| with_decimal_comma(cell)),
        Decimals::Comma => with_decimal_comma(cell).or_else(|| cell.parse::<i32>().ok().map(f64::from)),
        Decimals::Mixed => None,
    };
    if let Some(value) = plain {
        return Ok(value);
    }
    let readings = readings(cell);
    let value = match (readings.with_point, readings.with_comma, decimals) {
        (None, None, _) => return Err(Misreading::NoNumber),
        (Some(value), None, _) | (None, Some(value), _) => value,
        (Some(value), Some(other), _) if value == other || value.is_nan() => value,
        (Some(value), _, Decimals::Point) | (_, Some(value), Decimals::Comma) => value,
        (Some(value), _, Decimals::Either | Decimals::Unknown) if !cell.contains(',') => value,
        (_, Some(value), Decimals::Either) => value,
        _ => {
            return Err(Misreading::Ambiguous("may have decimals or thousands; write numbers with a point, ungrouped"));
        }
    };
    if !readings.unit.is_empty() && unit.get_or_insert_with(|| readings.unit.to_owned()) != readings.unit {
        return Err(Misreading::Ambiguous("has another unit than the cells above it; give a column one unit"));
    }
    Ok(value)
}

fn readings(cell: &str) -> Readings<'_> {
    let units = UNITS.into_iter().filter(|unit| cell.ends_with(unit) && cell.contains(char::is_numeric));
    let unit = units.max_by_key(|unit| unit.len()).unwrap_or_default();
    let plain: String = cell[..cell.len() - unit.len()].trim().chars().map(plain_character).collect();
    let in_brackets = plain.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    let negated = in_brackets.or(plain.strip_suffix('-')).or(plain.strip_prefix('-'));
    let digits = negated.unwrap_or(plain.strip_prefix('+').unwrap_or(&plain));
    let sign = if negated.is_some() { -1.0 } else { 1.0 };
    let with = |decimal, grouping| Some(sign * unsigned(digits, decimal, grouping)?);
    Readings { with_point: with('.', ','), with_comma: with(',', '.'), unit }
}

/// Replaces full-width forms, a typeset minus, thin spaces and Fortran's exponent with their plain forms.
fn plain_character(character: char) -> char {
    match character {
        '\u{ff01}'..='\u{ff5e}' => char::from((u32::from(character) - 0xfee0) as u8),
        '\u{2212}' | '\u{2013}' => '-',
        '\u{2009}' | '\u{202f}' | '\'' | '’' => ' ',
        'd' | 'D' => 'e',
        other => other,
    }
}

/// Parses a number without a sign, whose whole part may be in groups of three digits.
fn unsigned(digits: &str, decimal: char, grouping: char) -> Option<f64> {
    let (whole, fraction) = digits.split_once(decimal).map_or((digits, None), |(whole, rest)| (whole, Some(rest)));
    let mut groups = whole.split([grouping, ' ']);
    let mut plain = groups.next().filter(|first| !first.starts_with(['+', '-']))?.to_owned();
    let may_lead = (1..=3).contains(&plain.len()) && !plain.starts_with('0');
    for group in groups {
        if !may_lead || group.len() != 3 || !group.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        plain.push_str(group);
    }
    if let Some(fraction) = fraction {
        plain.push('.');
        plain.push_str(fraction);
    }
    fast_float2::parse(plain).ok()
}
