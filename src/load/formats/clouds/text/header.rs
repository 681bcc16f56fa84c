//! Finds the names of a table's columns, among the lines above it.

use super::cells::{Rows, Separator};
use crate::load::formats::clouds::meanings::coordinates_among;

/// A header is not always parted as its table is.
const OTHER_SEPARATORS: [Separator; 3] = [Separator::Byte(b','), Separator::Byte(b'\t'), Separator::WhiteSpace];

pub(super) enum Header {
    /// One for each column from the first on, and among them an x and a y. There may be more columns.
    Names(Vec<String>),
    /// It begins with x, y and z, and no more can be told.
    CoordinatesFirst,
    /// It names x and y, but nothing tells which columns those are.
    Unclear,
}

/// None if the line is none. Most rows have `width` cells.
pub(super) fn read(line: &str, separator: Separator, width: usize) -> Option<Header> {
    let mut unclear = None;
    for (attempt, by) in std::iter::once(separator).chain(OTHER_SEPARATORS).enumerate() {
        let mut names = names_in(line, by);
        let [Some(x), Some(y), z] = coordinates_among(&names) else { continue };
        // R quotes its names, and writes none over those of its rows.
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

/// Without the marks of a comment, a label such as `columns:` before them, or units that stand apart.
pub(super) fn names_in(line: &str, separator: Separator) -> Vec<String> {
    let line = line.trim_start_matches(' ').trim_start_matches(['#', '/', '%']);
    let line = line.strip_prefix("ITEM: ATOMS").unwrap_or(line);
    let is_label = |label: &str| label.trim().chars().all(char::is_alphabetic);
    let labelled = line.split_once(": ").or(line.split_once('=')).filter(|(label, _)| is_label(label));
    let mut rows = Rows::new(labelled.map_or(line, |(_, names)| names), separator);
    rows.advance();
    let names = rows.cells[..rows.width()]
        .iter()
        .filter(|name| separator != Separator::WhiteSpace || !name.starts_with(['(', '[']));
    names.map(|&name| name.to_owned()).collect()
}
