//! Reads the elements that join vertices: `face`, `tristrips` and `edge`.

use glam::DVec2;

use super::body::{Body, PlyRecord};
use super::header::{Element, Property};
use super::properties::{ColourLayout, read_fields};
use super::reader::{PlyReader, SkipReason};
use crate::data::{self, Corner};
use crate::load::common::scalar::Scalar;
use crate::load::error::Fault;
use crate::load::limits;

/// A binary triangle is a length of one byte, and three indices of four.
const TRIANGLE_BYTES: usize = 13;

/// The indices of a face's properties.
struct FaceLayout {
    indices: usize,
    colour: Option<ColourLayout>,
    /// This list has a `u` and a `v` for each corner.
    uvs: Option<usize>,
    texture_number: Option<usize>,
}

pub(super) fn read(element: &Element, body: &mut Body, reader: &mut PlyReader) -> Result<(), Fault> {
    let ends = element.find_group(&[["vertex1", "vertex2"]]);
    match (element.name.as_str(), element.find_indices(), ends) {
        ("face", Some(indices), _) => read_faces(element, indices, body, reader),
        ("tristrips", Some(indices), _) => read_strips(element, indices, body, reader),
        ("edge", _, Some(ends)) => read_edges(element, ends, body, reader),
        (name, _, _) => {
            reader.source.warn(format_args!("skipped its {name} records, which name no vertices"));
            reader.skip_records(element, body)
        }
    }
}

/// One colour on every face or edge is a writer's default, and gives way to vertex colours that vary.
fn has_own_colours(layout: ColourLayout, element: &Element, body: &Body, reader: &PlyReader) -> bool {
    let mut vertex_colours = reader.vertices.attributes.iter().filter_map(|corner| corner.colour);
    let first = vertex_colours.next();
    let vertices_vary = vertex_colours.any(|colour| Some(colour) != first);
    !vertices_vary || layout.varies(element, body)
}

fn read_faces(element: &Element, indices: usize, body: &mut Body, reader: &mut PlyReader) -> Result<(), Fault> {
    let colour = ColourLayout::of(element, body);
    let layout = FaceLayout {
        indices,
        colour: colour.filter(|&colour| has_own_colours(colour, element, body, reader)),
        uvs: element.find(&["texcoord"]),
        texture_number: element.find(&["texnumber"]),
    };
    let channels = colour.as_ref().map_or(&[][..], ColourLayout::properties);
    reader.add_fields(data::Element::Face, read_fields(element, body, channels, |_| true));

    let already_read = read_triangles_in_bulk(element, body, reader);
    let mut corners = Vec::new();
    reader.read_records(element, already_read, body, |reader, record| {
        let outcome = record.and_then(|record| add_face(record, &layout, &mut corners, reader));
        outcome.inspect_err(|_| reader.builder.skip_faces(1))
    })
}

/// Adds a record's face. `corners` is scratch space, which saves an allocation for each face.
#[inline]
fn add_face(
    record: &PlyRecord,
    layout: &FaceLayout,
    corners: &mut Vec<Corner>,
    reader: &mut PlyReader,
) -> Result<(), SkipReason> {
    let colour = layout.colour.and_then(|layout| layout.read(record));
    corners.clear();
    for &index in record.list(layout.indices) {
        corners.push(reader.vertices.corner(index, colour)?);
    }
    if !(3..=limits::FACE_CORNERS.most).contains(&corners.len()) {
        return Err("it has too few corners, or too many");
    }
    if let Some(property) = layout.uvs {
        let (uvs, _) = record.list(property).as_chunks();
        for (corner, &uv) in corners.iter_mut().zip(uvs) {
            corner.uv = Some(DVec2::from_array(uv).as_vec2());
        }
    }
    if let Some(property) = layout.texture_number {
        // MeshLab gives −1 to a face that has no texture.
        let number = record.scalar(property);
        let material = if number >= 0.0 { reader.materials.get(number as usize) } else { None };
        reader.builder.material = material.copied().unwrap_or_default();
    }
    reader.builder.face(corners);
    Ok(())
}

fn read_strips(element: &Element, indices: usize, body: &mut Body, reader: &mut PlyReader) -> Result<(), Fault> {
    reader.read_records(element, 0, body, |reader, record| {
        // −1 ends one strip and begins the next.
        for strip in record?.list(indices).split(|&index| index < 0.0) {
            add_strip(strip, reader)?;
        }
        Ok(())
    })
}

fn add_strip(indices: &[f64], reader: &mut PlyReader) -> Result<(), SkipReason> {
    for (number, triangle) in indices.windows(3).enumerate() {
        let a = reader.vertices.corner(triangle[0], None)?;
        let b = reader.vertices.corner(triangle[1], None)?;
        let c = reader.vertices.corner(triangle[2], None)?;
        // Every other triangle of a strip is wound the other way.
        let corners = if number.is_multiple_of(2) { [a, b, c] } else { [b, a, c] };
        reader.builder.face(&corners);
    }
    Ok(())
}

fn read_edges(element: &Element, ends: [usize; 2], body: &mut Body, reader: &mut PlyReader) -> Result<(), Fault> {
    let colour = ColourLayout::of(element, body).filter(|&colour| has_own_colours(colour, element, body, reader));
    reader.read_records(element, 0, body, |reader, record| {
        let edge = record.and_then(|record| {
            let colour = colour.and_then(|layout| layout.read(record));
            let [from, to] = ends.map(|end| reader.vertices.corner(record.scalar(end), colour));
            Ok([from?, to?])
        });
        let edge = edge.inspect_err(|_| reader.builder.skip_lines(1))?;
        reader.builder.polyline(&edge);
        Ok(())
    })
}

/// The fast path for a scan's faces, which reads little-endian triangles on all threads. It stops at the first record
/// that is out of the ordinary, and returns how many it has read.
fn read_triangles_in_bulk(element: &Element, body: &mut Body, reader: &mut PlyReader) -> usize {
    let (records, _) = body.little_endian_bytes().as_chunks();
    let records = &records[..records.len().min(element.count).min(limits::PRIMITIVES.most)];
    if !holds_only_indices(element) || records.first().and_then(triangle_in).is_none() {
        return 0;
    }
    let vertices = &reader.vertices;
    let count = reader.builder.indexed_triangles(records, triangle_in, vertices.leading, &vertices.attributes);
    reader.count_records(count);
    body.skip_bytes(count * TRIANGLE_BYTES);
    count
}

#[inline]
fn triangle_in(record: &[u8; TRIANGLE_BYTES]) -> Option<[u32; 3]> {
    let [3, indices @ ..] = record else { return None };
    let (indices, _) = indices.as_chunks();
    Some([u32::from_le_bytes(indices[0]), u32::from_le_bytes(indices[1]), u32::from_le_bytes(indices[2])])
}

fn holds_only_indices(element: &Element) -> bool {
    matches!(
        element.properties[..],
        [Property { length: Some(Scalar::U8), scalar: Some(Scalar::I32 | Scalar::U32), .. }]
    )
}
