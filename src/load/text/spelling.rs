//! Rewrites the numbers of a whole file as a parser expects them, where Fortran or a locale has spelled them otherwise.
//!
//! One number cannot tell what `1,234` means, but the others in its file can. A *mark* is a comma or a point between
//! digits: a decimal separator or a thousands separator. Marks are changed only in lines of data, and a file that needs
//! no change is not copied.

use std::borrow::Cow;

/// The keywords of OBJ and STL that are followed by numbers, and never by a name.
const KEYWORDS: [&str; 7] = ["v", "vt", "vn", "f", "l", "p", "vertex"];

/// Says whether a text may hold labels that look like two touching numbers, such as the range `0.5-1.0`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Labels {
    Possible,
    Absent,
}

/// Puts a space into `1.5E+00-2.5E+00`. Fortran leaves none when a number fills its columns.
pub(super) fn part_touching_numbers(text: Cow<'_, str>, labels: Labels) -> Cow<'_, str> {
    let mut parted = String::new();
    let mut copied = 0;
    for at in signs_after_digits(text.as_bytes()) {
        let Some(first) = fraction_at_end(&text[..at]) else { continue };
        let after = &text[at + 1..];
        let whole_digits = leading_digits(after);
        let Some(decimals) = after[whole_digits..].strip_prefix('.').map(leading_digits) else { continue };
        let is_fixed_width = first.rsplit('.').next().map(leading_digits) == Some(decimals)
            && (decimals >= 3 || whole_digits + decimals >= 6 || first.contains(char::is_alphabetic));
        if labels == Labels::Absent || is_fixed_width {
            parted.push_str(&text[copied..at]);
            parted.push(' ');
            copied = at;
        }
    }
    if copied == 0 { text } else { Cow::Owned(parted + &text[copied..]) }
}

fn leading_digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

/// Returns the number that ends the text, if it has a decimal point and is not the end of a name.
fn fraction_at_end(text: &str) -> Option<&str> {
    const LONGEST_NUMBER: usize = 40;

    let is_of_a_number = |byte: &&u8| byte.is_ascii_digit() || b".+-EeDd".contains(byte);
    let length = text.as_bytes().iter().rev().take(LONGEST_NUMBER).take_while(is_of_a_number).count();
    let (before, number) = text.split_at(text.len() - length);
    let follows_a_space = before.chars().next_back().is_none_or(char::is_whitespace);
    let stands_alone = length == LONGEST_NUMBER || (follows_a_space && !number.starts_with(char::is_alphabetic));
    (stands_alone && number.contains('.')).then_some(number)
}

/// Takes out thousands separators, and turns decimal commas into points.
pub(super) fn with_plain_marks(text: Cow<'_, str>) -> Cow<'_, str> {
    if data_with(b',', &text).next().is_none() {
        return text;
    }
    let is_ever_decimal = |mark: u8| {
        let has_decimals = |line: &[u8]| marks_in(line, mark).any(|at| !parts_thousands(line, at));
        data_with(mark, &text).any(|line| has_decimals(line.as_bytes()))
    };
    // A program may write its coordinates in one locale, and constant normals in another. So a mark counts as a
    // thousands separator only if it stands among indices, or on a line that has the decimal separator too.
    let is_grouping = |mark: u8, decimal: u8| {
        let shows_it = |line: &str| lists_indices(line) || marks_in(line.as_bytes(), decimal).next().is_some();
        data_with(mark, &text).any(shows_it)
    };
    let grouping = match (is_ever_decimal(b'.'), is_ever_decimal(b',')) {
        (false, true) => Some(b'.').filter(|_| is_grouping(b'.', b',')),
        (true, false) if is_grouping(b',', b'.') => Some(b','),
        (false, false) if data_with(b',', &text).any(lists_indices) => Some(b','),
        _ => return text,
    };
    let mut plain = String::with_capacity(text.len());
    for line in lines_of(&text) {
        if is_data(line) {
            append_plainly(line, grouping, &mut plain);
        } else {
            plain.push_str(line);
        }
    }
    Cow::Owned(plain)
}

/// Returns the lines of data that have this mark, without their comments. Other lines cost next to nothing.
fn data_with(mark: u8, text: &str) -> impl Iterator<Item = &str> {
    let mut searched = 0;
    let lines = std::iter::from_fn(move || {
        let at = searched + memchr::memchr(mark, &text.as_bytes()[searched..])?;
        let (before, after) = text.as_bytes().split_at(at);
        let line_start = memchr::memrchr2(b'\n', b'\r', before).map_or(0, |ending| ending + 1);
        searched = at + memchr::memchr2(b'\n', b'\r', after).unwrap_or(after.len());
        text[line_start..searched].split('#').next()
    });
    lines.filter(move |line| is_data(line) && marks_in(line.as_bytes(), mark).next().is_some())
}

/// Returns true for an OBJ face, and for a PLY or OFF face: a count of three or four, and then that many corners.
fn lists_indices(line: &str) -> bool {
    let mut words = line.split_ascii_whitespace();
    matches!((words.next(), words.count()), (Some("f"), _) | (Some("3"), 3) | (Some("4"), 4))
}

fn append_plainly(line: &str, grouping: Option<u8>, plain: &mut String) {
    let bytes = line.as_bytes();
    let mut copied = 0;
    for at in memchr::memchr2_iter(b'.', b',', bytes).filter(|&at| is_between_digits(bytes, at)) {
        plain.push_str(&line[copied..at]);
        if Some(bytes[at]) != grouping {
            plain.push('.');
        }
        copied = at + 1;
    }
    plain.push_str(&line[copied..]);
}

/// Returns the lines with their line endings.
fn lines_of(text: &str) -> impl Iterator<Item = &str> {
    let ends = memchr::memchr2_iter(b'\n', b'\r', text.as_bytes()).map(|at| at + 1).chain([text.len()]);
    ends.scan(0, |start, end| Some(&text[std::mem::replace(start, end)..end]))
}

fn is_data(line: &str) -> bool {
    let word = line.split_ascii_whitespace().next().unwrap_or_default();
    word.starts_with(|first: char| first.is_ascii_digit() || "+-.".contains(first))
        || KEYWORDS.iter().any(|keyword| keyword.eq_ignore_ascii_case(word))
}

fn marks_in(line: &[u8], mark: u8) -> impl Iterator<Item = usize> {
    memchr::memchr_iter(mark, line).filter(|&at| is_between_digits(line, at))
}

fn is_between_digits(line: &[u8], at: usize) -> bool {
    line[..at].last().is_some_and(u8::is_ascii_digit) && line.get(at + 1).is_some_and(u8::is_ascii_digit)
}

/// Returns true if the mark at `at` could be a thousands separator. Three digits must follow it, and before it must
/// stand either another group of three or a number's first one to three digits.
fn parts_thousands(line: &[u8], at: usize) -> bool {
    let after = line[at + 1..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let before = line[..at].iter().rev().take_while(|byte| byte.is_ascii_digit()).count();
    let may_lead = match line[..at - before].last() {
        Some(&earlier @ (b'.' | b',')) => earlier == line[at] && before == 3,
        _ => before <= 3 && line[at - before] != b'0',
    };
    after == 3 && may_lead
}

/// Returns the offsets of the signs that directly follow a digit. Most files have none, so each block is first searched
/// without a branch, which the compiler vectorises.
fn signs_after_digits(bytes: &[u8]) -> impl Iterator<Item = usize> {
    const BLOCK: usize = 256;

    let is_found = |(before, &byte): (&u8, &u8)| before.is_ascii_digit() & ((byte == b'-') | (byte == b'+'));
    let pairs = move |start: usize| bytes[start - 1..].iter().zip(&bytes[start..bytes.len().min(start + BLOCK)]);
    let has_any = move |&start: &usize| pairs(start).fold(false, |found, pair| found | is_found(pair));
    let blocks = (1..bytes.len()).step_by(BLOCK).filter(has_any);
    blocks.flat_map(move |start| pairs(start).zip(start..).filter(move |&(pair, _)| is_found(pair)).map(|(_, at)| at))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sign_parts_two_fractions_and_nothing_else() {
        let parted = |text: &str| part_touching_numbers(text.into(), Labels::Absent).into_owned();
        assert_eq!(parted("v -1.5E+00-2.5D-01+.5\n1.25-2.5"), "v -1.5E+00 -2.5D-01 +.5\n1.25 -2.5");
        assert_eq!(parted(&"-0.5".repeat(200)), ["-0.5"; 200].join(" "));
        for text in ["0.1234-100", "2024-01-02", "o part1.5-2.5", "10:00:00.5-05.00", "map_Kd 1-2.png"] {
            assert_eq!(parted(text), text);
        }
    }

    #[test]
    fn in_a_table_only_numbers_of_fixed_width_are_parted() {
        let parted = |text: &str| part_touching_numbers(text.into(), Labels::Possible).into_owned();
        assert_eq!(parted("1.5E+00-2.5E+00 1.250-2.500 0.25-1234.50"), "1.5E+00 -2.5E+00 1.250 -2.500 0.25 -1234.50");
        assert_eq!(parted("0.5-1.0 0.25-0.50 1.2.2024-3.2.2024"), "0.5-1.0 0.25-0.50 1.2.2024-3.2.2024");
    }

    #[test]
    fn the_whole_file_tells_what_a_mark_means() {
        for (text, plain) in [
            ("v 1,234.5 1,000 0.5\no 1,000\nf 1,000/1,001 2", "v 1234.5 1000 0.5\no 1,000\nf 1000/1001 2"),
            ("v 1.234,5 1,000 0,5\r3 1.000.000 1 2", "v 1234.5 1.000 0.5\r3 1000000 1 2"),
            ("v 1,000 0 0\nf 1,000 1 2", "v 1000 0 0\nf 1000 1 2"),
            ("v 1,500 2,250 3,000\nf 1 2 3", "v 1,500 2,250 3,000\nf 1 2 3"),
            ("v 0.5,100.5,200.5", "v 0.5,100.5,200.5"),
            ("v 1.500 2.250 3.125 # 1,2", "v 1.500 2.250 3.125 # 1,2"),
            ("v 1,500 2,250 3,125\nvn 0.0 0.0 1.0", "v 1,500 2,250 3,125\nvn 0.0 0.0 1.0"),
            ("v 0,5 0 0\nvt 1.000 1.000", "v 0.5 0 0\nvt 1.000 1.000"),
            ("v 0.5, 1.5, 2", "v 0.5, 1.5, 2"),
        ] {
            assert_eq!(with_plain_marks(text.into()), plain);
        }
    }
}
