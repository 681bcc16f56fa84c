//! Reads Geomview's OFF: counts, then a line for each vertex, then one for each face. A file without faces is a point
//! cloud.

use glam::{DVec2, DVec3};

use super::signatures::off_keyword;
use crate::data::{Asset, Corner, Element, PackedNormal, SurfaceBuilder};
use crate::load::common::colour_range::{White, nearest_bytes};
use crate::load::common::loose_vertices::add_loose_points;
use crate::load::error::Fault;
use crate::load::limits;
use crate::load::source::{FileBytes, Source};
use crate::load::text::{self, TextLine, TextLines, excerpt};

/// The values that follow a vertex's position, according to the letters before `OFF`.
#[derive(Clone, Copy)]
struct VertexLayout {
    has_w: bool,
    has_normal: bool,
    /// MeshLab writes `NC`, and then puts the colour before the normal.
    has_normal_last: bool,
    has_uv: bool,
}

pub(super) fn read(bytes: FileBytes, source: &mut Source) -> Result<Asset, Fault> {
    let text = text::decode_numbers(&bytes, source);
    let mut lines = TextLines::new(&text).filter(|line| text::words(line.text).next().is_some());
    let (layout, [vertex_count, face_count]) = read_header(&mut lines)?;
    let mut builder = SurfaceBuilder::default();
    let progress = source.progress;
    let report =
        |lines_read| progress.report(lines_read, || lines_read as f64 / (vertex_count as f64 + face_count as f64));

    let scale = scale_to_bytes(lines.clone().take(vertex_count), |numbers| layout.colour_among(numbers));
    let mut corners = Vec::new();
    let mut numbers = Vec::new();
    for line in lines.by_ref().take(vertex_count) {
        report(corners.len());
        read_numbers(line, &mut numbers);
        corners.push(layout.add_vertex(&numbers, scale, &mut builder));
        if corners.last().is_some_and(Option::is_none) {
            source.warn_at(line.number, "skipped a vertex: it lacks three usable coordinates");
        }
        limits::VERTICES.check(corners.len())?;
    }

    let scale = scale_to_bytes(lines.clone().take(face_count), colour_of_face);
    let mut faces = 0;
    for line in lines.by_ref().take(face_count) {
        report(corners.len() + faces);
        faces += 1;
        read_numbers(line, &mut numbers);
        if add_face(&numbers, &corners, scale, &mut builder).is_none() {
            builder.skip_faces(1);
            source.warn_at(line.number, "skipped a face: its count is wrong, or it uses a vertex that is not there");
        }
        limits::PRIMITIVES.check(builder.primitive_count())?;
    }
    if corners.len() < vertex_count || faces < face_count {
        source.warn(format_args!("the file ends before its {vertex_count} vertices and {face_count} faces do"));
    } else if lines.next().is_some() {
        source.warn("skipped what follows the last face that the header counts");
    }
    // A file that lists points, as faces of one corner, means no other vertices to be shown.
    if builder.next(Element::Point) == Element::Point.at(0) {
        add_loose_points(corners.into_iter(), &mut builder, source);
    }
    Ok(Asset::of(&source.stem, builder.finish()))
}

/// Returns the layout, and the numbers of vertices and faces. The keyword may be missing, and ModelNet joins the counts
/// to it.
fn read_header<'a>(lines: &mut impl Iterator<Item = TextLine<'a>>) -> Result<(VertexLayout, [usize; 2]), Fault> {
    let first = lines.next().ok_or(Fault::Empty)?.text;
    let (letters, mut counts) = off_keyword(first).unwrap_or(("", first));
    if counts.trim().to_ascii_lowercase().starts_with("binary") {
        return Err(Fault::Foreign("a binary OFF file"));
    }
    let mut next_if_empty = |text: &'a str| match text::words(text).next() {
        Some(_) => text,
        None => lines.next().map_or("", |line| line.text),
    };
    counts = next_if_empty(counts);
    if letters.ends_with('n') {
        let ("3", rest) = text::split_first_word(counts.trim()) else {
            return Err(Fault::damaged("its vertices are not in three dimensions"));
        };
        counts = next_if_empty(rest);
    }
    let mut numbers = text::words(counts).map(|word| word.parse().ok());
    let (Some(Some(vertices)), Some(Some(faces))) = (numbers.next(), numbers.next()) else {
        return Err(Fault::damaged(format_args!("its counts of vertices and faces are {}", excerpt(counts))));
    };
    let layout = VertexLayout {
        has_w: letters.contains('4'),
        has_normal: letters.contains('N'),
        has_normal_last: letters.contains("NC"),
        has_uv: letters.contains("ST"),
    };
    Ok((layout, [vertices, faces]))
}

fn read_numbers(line: TextLine, numbers: &mut Vec<f64>) {
    numbers.clear();
    numbers.extend(text::words(line.text).map(|word| text::number(word).unwrap_or(f64::NAN)));
}

fn scale_to_bytes<'a>(lines: impl Iterator<Item = TextLine<'a>>, colour_in: impl Fn(&[f64]) -> Option<DVec3>) -> f64 {
    let mut numbers = Vec::new();
    let greatest_channels = lines.filter(|line| text::words(line.text).nth(4).is_some()).map(|line| {
        read_numbers(line, &mut numbers);
        colour_in(&numbers).map_or(0.0, DVec3::max_element)
    });
    White::among(greatest_channels).scale_to_bytes()
}

impl VertexLayout {
    fn colour_among(self, numbers: &[f64]) -> Option<DVec3> {
        let start = 3 + usize::from(self.has_w) + 3 * usize::from(self.has_normal && !self.has_normal_last);
        let end = numbers.len().checked_sub(2 * usize::from(self.has_uv))?;
        numbers.get(start..end)?.first_chunk().copied().map(DVec3::from)
    }

    fn add_vertex(self, numbers: &[f64], scale: f64, builder: &mut SurfaceBuilder) -> Option<Corner> {
        let (&position, mut rest) = numbers.split_first_chunk()?;
        let w = if self.has_w { *rest.split_off_first()? } else { 1.0 };
        let mut corner = Corner::from(builder.vertex(DVec3::from(position) / w)?);
        let before_uv = &rest[..rest.len().saturating_sub(2 * usize::from(self.has_uv))];
        let normal = if self.has_normal_last { before_uv.last_chunk() } else { rest.first_chunk() };
        if let Some(&normal) = normal.filter(|_| self.has_normal) {
            corner.normal = PackedNormal::new(DVec3::from(normal).as_vec3());
        }
        corner.uv = rest.last_chunk().filter(|_| self.has_uv).map(|&uv| DVec2::from(uv).as_vec2());
        corner.colour = self.colour_among(numbers).map(|colour| nearest_bytes(colour * scale));
        Some(corner)
    }
}

/// Returns the colour after a face's corners. A single number there is ignored: it indexes a colour map that no file
/// has.
fn colour_of_face(numbers: &[f64]) -> Option<DVec3> {
    let (&count, rest) = numbers.split_first()?;
    rest.get(count as usize..)?.first_chunk().copied().map(DVec3::from)
}

/// Adds a face. A face of two corners is a line, and a face of one corner is a point.
fn add_face(numbers: &[f64], vertices: &[Option<Corner>], scale: f64, builder: &mut SurfaceBuilder) -> Option<()> {
    let (&count, rest) = numbers.split_first()?;
    let colour = colour_of_face(numbers).map(|colour| nearest_bytes(colour * scale));
    let corner_at = |&index: &f64| {
        let corner = (*vertices.get(index as usize).filter(|_| index >= 0.0 && index.fract() == 0.0)?)?;
        Some(Corner { colour: colour.or(corner.colour), ..corner })
    };
    let corners: smallvec::SmallVec<[_; 4]> =
        rest.get(..count as usize)?.iter().map(corner_at).collect::<Option<_>>()?;
    match corners.len() {
        1 => builder.point(corners[0]),
        2 => builder.polyline(&corners),
        count if (3..=limits::FACE_CORNERS.most).contains(&count) => builder.face(&corners),
        _ => return None,
    }
    Some(())
}
