//! Most scans are little-endian positions and triangles. Such records have a fixed size, and are read here by all
//! threads at once, many times faster than property by property.
//!
//! Each function stops at the first record that is out of the ordinary, and returns how many it has read.

use glam::Vec3;

use super::body::Body;
use super::header::{Element, Property};
use super::reader::PlyReader;
use crate::load::common::scalar::Scalar;
use crate::load::limits;

/// Three floats.
pub(super) const POSITION_BYTES: usize = 12;
/// A length of one byte, and three indices of four.
const TRIANGLE_BYTES: usize = 13;

/// For the first vertices of a file, if nothing but their positions is wanted.
pub(super) fn read_vertices(element: &Element, body: &mut Body, reader: &mut PlyReader) -> usize {
    let Some(record_bytes) = size_if_position_is_first(element).filter(|_| reader.vertices.len() == 0) else {
        return 0;
    };
    let bytes = body.little_endian_bytes();
    let count = element.count.min(bytes.len() / record_bytes);
    let vertices = reader.builder.vertices(&bytes[..count * record_bytes], record_bytes, |record| {
        let (floats, _) = record.as_chunks();
        Vec3::new(f32::from_le_bytes(floats[0]), f32::from_le_bytes(floats[1]), f32::from_le_bytes(floats[2]))
    });
    reader.vertices.leading = vertices;
    reader.count_records(vertices.len());
    body.skip_bytes(vertices.len() * record_bytes);
    vertices.len()
}

pub(super) fn read_triangles(element: &Element, body: &mut Body, reader: &mut PlyReader) -> usize {
    let (records, _) = body.little_endian_bytes().as_chunks();
    let records = &records[..records.len().min(element.count).min(limits::PRIMITIVES.most)];
    if !holds_only_indices(element) || records.first().and_then(triangle_in).is_none() {
        return 0;
    }
    let count = reader.builder.indexed_triangles(records, triangle_in, reader.vertices.leading, &reader.attributes);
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

/// The bytes in a record that has no lists, and begins with three floats that are its position.
fn size_if_position_is_first(element: &Element) -> Option<usize> {
    let first_three = element.properties.iter().take(3).map(|property| (property.name.as_str(), property.scalar));
    if !first_three.eq(["x", "y", "z"].map(|name| (name, Some(Scalar::F32)))) {
        return None;
    }
    element.record_bytes()
}

fn holds_only_indices(element: &Element) -> bool {
    matches!(
        element.properties[..],
        [Property { length: Some(Scalar::U8), scalar: Some(Scalar::I32 | Scalar::U32), .. }]
    )
}
