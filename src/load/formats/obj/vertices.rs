//! The first half of the tidy text: every `v`, `vt` and `vn`, wherever it stood in the file.

use glam::DVec3;

use super::pipe::{Writer, put};
use super::statements::Statements;
use crate::load::source::Source;
use crate::load::text::excerpt;
use crate::load::text::{self, TextLines};
use crate::scene::Builder;
use crate::scene::colour::Rgb;

/// How many there are of `v`, `vt` and `vn`.
pub(super) type Counts = [usize; 3];

pub(super) struct VertexData {
    pub totals: Counts,
    pub has_colours: bool,
    pub is_followed_by_faces: bool,
}

/// Writes each `v`, `vt` and `vn`. One that cannot be read becomes NaN, so that the later ones keep their numbers.
pub(super) fn write(whole: &str, out: &mut Writer, source: &mut Source) -> VertexData {
    let text = without_final_faces(whole);
    let (colours, mut totals, mut tidy) = (vertex_colours(text), [0; 3], Vec::new());
    let mut statements = Statements(TextLines::new(text));
    while let Some(statement) = statements.next() {
        source.progress.report(statement.line, || 0.35 * statements.0.fraction_read());
        if statement.is_face() {
            continue;
        }
        let (keyword, rest) = statement.parts();
        let Some(kind) = ["v", "vt", "vn"].iter().position(|&known| known == keyword) else { continue };
        totals[kind] += 1;
        tidy.clear();
        tidy.extend(keyword.bytes());
        if kind != 1 && colours.is_empty() && is_tidy_vector(rest.as_bytes()) {
            tidy.push(b' ');
            tidy.extend_from_slice(rest.as_bytes());
            out.line(&tidy);
            continue;
        }
        let mut words = text::words(rest);
        let mut is_usable = true;
        for axis in 0..[3, 2, 3][kind] {
            let word = words.next().unwrap_or(if kind == 1 && axis == 1 { "0" } else { "" });
            let plain = fast_float2::parse::<f64, _>(word).ok();
            let value = plain.or_else(|| text::number(word)).filter(|&value| Builder::can_hold(DVec3::splat(value)));
            is_usable &= value.is_some();
            match value {
                Some(_) if plain.is_some() => {
                    tidy.push(b' ');
                    tidy.extend_from_slice(word.as_bytes());
                }
                _ => put(&mut tidy, format_args!(" {}", value.unwrap_or(f64::NAN))),
            }
        }
        if kind == 0 && !is_usable {
            source.warn_at(statement.line, format_args!("skipped the vertex {} and what uses it", excerpt(rest)));
        }
        if kind == 0 && !colours.is_empty() {
            match colours.get(totals[0] - 1).copied().flatten() {
                Some([red, green, blue]) => put(&mut tidy, format_args!(" {red} {green} {blue}")),
                None => tidy.extend(b" NaN NaN NaN"),
            }
        }
        out.line(&tidy);
    }
    // One more of each, for the corners that have none.
    if totals[1] + totals[2] > 0 {
        out.line(b"vt NaN NaN\nvn 0 0 0");
    }
    VertexData { totals, has_colours: !colours.is_empty(), is_followed_by_faces: text.len() < whole.len() }
}

/// Colours follow a vertex's coordinates, from 0 to 1 or to 255; ZBrush keeps them in comments of its own.
fn vertex_colours(text: &str) -> Vec<Option<Rgb>> {
    let (mut inline, mut painted, mut vertex) = (Vec::new(), Vec::new(), 0);
    for statement in Statements(TextLines::new(text)).filter(|statement| !statement.is_face()) {
        let (keyword, rest) = statement.parts();
        if keyword == "v" {
            let could_hold_six =
                rest.bytes().fold(0_u8, |gaps, byte| gaps.wrapping_add((byte <= b' ').into())) >= 5 || rest.len() > 255;
            if let Some(colour) = could_hold_six.then(|| text::vector(text::words(rest).skip(3))).flatten() {
                inline.resize(vertex, None);
                inline.push(Some(colour.as_vec3()));
            }
            vertex += 1;
        } else if keyword == "#mrgb" {
            let packed = |digits: &[u8]| u32::from_str_radix(str::from_utf8(digits).ok()?, 16).ok();
            let colours = rest.as_bytes().chunks_exact(8).map(|digits| packed(digits).map(u32::to_be_bytes));
            painted.extend(colours.map(|colour| colour.map(|[_, red, green, blue]| [red, green, blue])));
        }
    }
    let scale = if inline.iter().flatten().any(|colour| colour.max_element() >= 4.0) { 1.0 } else { 255.0 };
    let to_bytes = |colour: glam::Vec3| (colour * scale).round().to_array().map(|channel| channel as u8);
    if inline.is_empty() { painted } else { inline.into_iter().map(|colour| colour.map(to_bytes)).collect() }
}

/// Most files end with millions of faces, which a search for vertices and colours need not read.
fn without_final_faces(text: &str) -> &str {
    let last_of_interest = memchr::memrchr3(b'v', b'V', b'#', text.as_bytes()).unwrap_or(0);
    memchr::memmem::find(&text.as_bytes()[last_of_interest..], b"\nf ")
        .map_or(text, |faces| &text[..last_of_interest + faces])
}

/// Whether this is three plain decimals and nothing else, so that they need not be parsed here too.
#[inline]
fn is_tidy_vector(numbers: &[u8]) -> bool {
    let is_plain = |number: &[u8]| {
        let digits = number.strip_prefix(b"-").unwrap_or(number);
        let (points, others) = digits.iter().fold((0, 0), |(points, others), &byte| {
            (points + u32::from(byte == b'.'), others + u32::from(!byte.is_ascii_digit()))
        });
        points == others && points <= 1 && (points as usize + 1..=17).contains(&digits.len())
    };
    numbers.split(|&byte| byte == b' ').try_fold(0, |count, number| is_plain(number).then_some(count + 1)) == Some(3)
}
