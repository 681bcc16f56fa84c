//! Vertex colours, which are no part of the format. They follow a vertex's coordinates, from 0 to 1 or to 255; ZBrush
//! keeps them in `#MRGB` comments of its own.

use glam::Vec3;

use crate::colour::Rgb;
use crate::load::common::colour_range::ColourRange;
use crate::load::formats::obj::statements::Statements;
use crate::load::text;

/// By vertex, up to the last that has one.
pub(super) fn vertex_colours(text: &str) -> Vec<Option<Rgb>> {
    let mut inline = Vec::new();
    let mut from_zbrush = Vec::new();
    let mut vertices_seen = 0;
    for statement in Statements::new(text) {
        if statement.is_face() {
            continue;
        }
        let (keyword, arguments) = statement.parts();
        if keyword == "v" {
            if let Some(colour) = inline_colour(arguments) {
                inline.resize(vertices_seen, None);
                inline.push(Some(colour));
            }
            vertices_seen += 1;
        } else if keyword == "#mrgb" {
            from_zbrush.extend(arguments.as_bytes().chunks_exact(8).map(zbrush_colour));
        }
    }
    if inline.is_empty() { from_zbrush } else { scaled_to_bytes(inline) }
}

#[inline]
fn inline_colour(arguments: &str) -> Option<Vec3> {
    if !could_hold_six_words(arguments) {
        return None;
    }
    let colour = text::vector(text::words(arguments).skip(3))?;
    Some(colour.as_vec3())
}

/// Much quicker than splitting the words, since a count that is one byte wide is vectorised well.
#[inline]
fn could_hold_six_words(text: &str) -> bool {
    let mut gaps: u8 = 0;
    for byte in text.bytes() {
        gaps = gaps.wrapping_add(u8::from(byte <= b' '));
    }
    let may_have_wrapped = text.len() > 255;
    gaps >= 5 || may_have_wrapped
}

/// Eight hexadecimal digits: a mask, red, green and blue.
fn zbrush_colour(digits: &[u8]) -> Option<Rgb> {
    let digits = str::from_utf8(digits).ok()?;
    let [_, red, green, blue] = u32::from_str_radix(digits, 16).ok()?.to_be_bytes();
    Some([red, green, blue])
}

fn scaled_to_bytes(colours: Vec<Option<Vec3>>) -> Vec<Option<Rgb>> {
    let range = ColourRange::from_iter(colours.iter().flatten().map(|colour| colour.max_element().into()));
    let scale = range.white().scale_to_bytes() as f32;
    let to_bytes = |colour: Vec3| (colour * scale).round().to_array().map(|channel| channel as u8);
    colours.into_iter().map(|colour| colour.map(to_bytes)).collect()
}
