//! The first half of the tidy text: every `v`, `vt` and `vn`, wherever it stood in the file.

use glam::DVec3;

use super::colours::vertex_colours;
use crate::colour::Rgb;
use crate::load::formats::obj::pipe::{PipeWriter, append};
use crate::load::formats::obj::statements::Statements;
use crate::load::source::Source;
use crate::load::text::{self, excerpt};
use crate::scene::Builder;

/// About how much of the time for tidying goes in this pass.
pub(super) const VERTEX_PASS_FRACTION: f64 = 0.35;

/// How many there are of `v`, `vt` and `vn`.
#[derive(Clone, Copy, Default)]
pub(super) struct VertexCounts {
    pub positions: usize,
    pub uvs: usize,
    pub normals: usize,
}

pub(super) struct VertexData {
    pub totals: VertexCounts,
    pub has_colours: bool,
    pub is_followed_by_faces: bool,
}

/// Writes each `v`, `vt` and `vn`. One that cannot be read becomes NaN, so that the later ones keep their numbers.
pub(super) fn write(whole_text: &str, out: &mut PipeWriter, source: &mut Source) -> VertexData {
    let text = without_final_faces(whole_text);
    let colours = vertex_colours(text);
    let mut totals = VertexCounts::default();
    let mut line = Vec::new();
    let mut statements = Statements::new(text);
    while let Some(statement) = statements.next() {
        source.progress.report(statement.line, || VERTEX_PASS_FRACTION * statements.fraction_read());
        if statement.is_face() {
            continue;
        }
        let (keyword, arguments) = statement.parts();
        line.clear();
        line.extend_from_slice(keyword.as_bytes());
        match &*keyword {
            "v" => {
                let is_usable = append_vector(&mut line, arguments);
                if !is_usable {
                    let vertex = excerpt(arguments);
                    source.warn_at(statement.line, format_args!("skipped the vertex {vertex} and what uses it"));
                }
                if !colours.is_empty() {
                    append_colour(&mut line, colours.get(totals.positions).copied().flatten());
                }
                totals.positions += 1;
            }
            "vt" => {
                append_uv(&mut line, arguments);
                totals.uvs += 1;
            }
            "vn" => {
                append_vector(&mut line, arguments);
                totals.normals += 1;
            }
            _ => continue,
        }
        out.write_line(&line);
    }
    // A placeholder of each, for the corners that have none.
    if totals.uvs > 0 || totals.normals > 0 {
        out.write_line(b"vt NaN NaN");
        out.write_line(b"vn 0 0 0");
    }
    VertexData { totals, has_colours: !colours.is_empty(), is_followed_by_faces: text.len() < whole_text.len() }
}

/// Most files end with millions of faces, which a search for vertices and colours need not read.
fn without_final_faces(text: &str) -> &str {
    let last_of_interest = memchr::memrchr3(b'v', b'V', b'#', text.as_bytes()).unwrap_or(0);
    match memchr::memmem::find(&text.as_bytes()[last_of_interest..], b"\nf ") {
        Some(distance) => &text[..last_of_interest + distance],
        None => text,
    }
}

/// Returns whether all three numbers were usable.
#[inline]
fn append_vector(line: &mut Vec<u8>, arguments: &str) -> bool {
    if is_three_plain_decimals(arguments.as_bytes()) {
        line.push(b' ');
        line.extend_from_slice(arguments.as_bytes());
        return true;
    }
    let mut words = text::words(arguments);
    let mut is_usable = true;
    for _ in 0..3 {
        is_usable &= append_number(line, words.next().unwrap_or(""));
    }
    is_usable
}

fn append_uv(line: &mut Vec<u8>, arguments: &str) {
    let mut words = text::words(arguments);
    append_number(line, words.next().unwrap_or(""));
    // `v` is optional.
    append_number(line, words.next().unwrap_or("0"));
}

/// Returns whether it was usable. If not, NaN stands in its place.
#[inline]
fn append_number(line: &mut Vec<u8>, word: &str) -> bool {
    let is_usable = |value: f64| Builder::can_hold(DVec3::splat(value));
    line.push(b' ');
    // tobj reads the usual spelling as it is.
    if fast_float2::parse(word).is_ok_and(is_usable) {
        line.extend_from_slice(word.as_bytes());
        return true;
    }
    match text::number(word) {
        Some(value) if is_usable(value) => {
            append(line, format_args!("{value}"));
            true
        }
        _ => {
            line.extend_from_slice(b"NaN");
            false
        }
    }
}

fn append_colour(line: &mut Vec<u8>, colour: Option<Rgb>) {
    match colour {
        Some([red, green, blue]) => append(line, format_args!(" {red} {green} {blue}")),
        None => line.extend_from_slice(b" NaN NaN NaN"),
    }
}

/// If so they are sure to be usable, and need not be parsed here too.
#[inline]
fn is_three_plain_decimals(arguments: &[u8]) -> bool {
    let mut count = 0;
    for word in arguments.split(|&byte| byte == b' ') {
        if !is_plain_decimal(word) {
            return false;
        }
        count += 1;
    }
    count == 3
}

/// Digits with at most one point among them, and too few to be too large a coordinate.
#[inline]
fn is_plain_decimal(word: &[u8]) -> bool {
    let unsigned = word.strip_prefix(b"-").unwrap_or(word);
    let mut points = 0;
    let mut non_digits = 0;
    for &byte in unsigned {
        points += u32::from(byte == b'.');
        non_digits += u32::from(!byte.is_ascii_digit());
    }
    let has_a_digit = unsigned.len() > points as usize;
    non_digits == points && points <= 1 && has_a_digit && unsigned.len() <= 17
}
