//! Numbers as people and spreadsheets spell them: with either decimal mark, in groups, in brackets, or with a unit.

use super::cells::{Rows, Separator};
use crate::load::text::with_decimal_comma;

const MISSING: [&str; 10] = ["", "na", "n/a", "#n/a", "null", "none", "-", "--", "?", "missing"];
const UNITS: [&str; 17] =
    ["m", "mm", "cm", "km", "um", "µm", "nm", "ft", "in", "%", "°", "°C", "°F", "K", "kg", "Pa", "m/s"];

/// What a file's other numbers say that `1,234` and `1.234` mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Decimals {
    Point,
    Comma,
    /// Nothing tells, but a file with semicolons has them because its commas are decimal.
    Either,
    /// Nothing tells. A point is then decimal, as nearly everywhere.
    Unknown,
    Mixed,
}

pub(super) enum Misreading {
    NoNumber,
    /// What follows the cell in a message.
    Ambiguous(&'static str),
}

/// A cell's value if the point is the decimal mark, and if the comma is.
struct Readings<'a> {
    with_point: Option<f64>,
    with_comma: Option<f64>,
    unit: &'a str,
}

impl Decimals {
    /// `places` are those of the cells that hold numbers.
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
                // Once one mark is known to be decimal, only a cell that has the other can say otherwise.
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

/// `unit` is that of the column's earlier cells, if they had one.
#[inline]
pub(super) fn read(cell: &str, decimals: Decimals, unit: &mut Option<String>) -> Result<f64, Misreading> {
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

/// Full-width forms, a typeset minus, thin spaces, and Fortran's exponent.
fn plain_character(character: char) -> char {
    match character {
        '\u{ff01}'..='\u{ff5e}' => char::from((u32::from(character) - 0xfee0) as u8),
        '\u{2212}' | '\u{2013}' => '-',
        '\u{2009}' | '\u{202f}' | '\'' | '’' => ' ',
        'd' | 'D' => 'e',
        other => other,
    }
}

/// Its whole part may be in groups of three.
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
