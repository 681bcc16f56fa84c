//! The numbers by which elements refer to vertices, texture coordinates and normals.

use crate::load::formats::obj::statements::Statements;
use crate::load::text;

/// Where a file's indices start. The format counts from 1, but scripts often forget to add it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum FirstIndex {
    Zero,
    One,
}

impl FirstIndex {
    /// A file counts from 0 if its elements use vertex 0, and never the last when counted from 1, nor a negative index.
    pub fn of(text: &str, vertices: usize) -> Self {
        if !has_a_corner_at_zero(text) {
            return Self::One;
        }
        for statement in Statements::new(text) {
            let (keyword, corners) = statement.parts();
            let is_from_one = |corner| vertex_of(corner).is_some_and(|index| index < 0 || index == vertices as i64);
            if joins_vertices(&keyword) && text::words(corners).any(is_from_one) {
                return Self::One;
            }
        }
        Self::Zero
    }

    /// The absolute index, from 1, if it is one of `total`. A negative one counts back from the last that was `seen`.
    #[inline]
    pub fn resolve(self, field: &[u8], seen: usize, total: usize) -> Option<i64> {
        let given = parse_integer(field)?;
        let index = if given < 0 { seen as i64 + 1 + given } else { given + i64::from(self == Self::Zero) };
        (1..=total as i64).contains(&index).then_some(index)
    }
}

/// From a file's first face on, few numbers begin with a 0. So a search for one passes over nearly all of it.
fn has_a_corner_at_zero(text: &str) -> bool {
    let text = &text[memchr::memmem::find(text.as_bytes(), b"\nf ").unwrap_or(0)..];
    let bytes = text.as_bytes();
    let mut searched = 0;
    for at in memchr::memmem::find_iter(bytes, " 0") {
        if at < searched || bytes.get(at + 2) == Some(&b'.') {
            continue;
        }
        let line = text::line_around(text, at);
        searched = line.end;
        let (keyword, corners) = text::split_first_word(text[line].trim_ascii_start());
        if joins_vertices(keyword) && text::words(corners).any(|corner| vertex_of(corner) == Some(0)) {
            return true;
        }
    }
    false
}

fn joins_vertices(keyword: &str) -> bool {
    matches!(keyword, "f" | "l")
}

fn vertex_of(corner: &str) -> Option<i64> {
    parse_integer(corner.split('/').next()?.as_bytes())
}

#[inline]
pub(super) fn parse_integer(field: &[u8]) -> Option<i64> {
    let (sign, digits) = match field {
        [b'-', digits @ ..] => (-1, digits),
        [b'+', digits @ ..] | digits => (1, digits),
    };
    if !(1..=15).contains(&digits.len()) {
        return None;
    }
    let mut magnitude = 0;
    for digit in digits {
        if !digit.is_ascii_digit() {
            return None;
        }
        magnitude = magnitude * 10 + i64::from(digit - b'0');
    }
    Some(sign * magnitude)
}
