//! Most scans are little-endian positions and triangles, and nothing else. Such records have a fixed size, and are
//! read here several times faster than property by property.
//!
//! Each function stops at the first record that is out of the ordinary, and returns how many it has read.

use glam::Vec3;

use super::body::Body;
use super::header::{Element, Property, Scalar};
use super::reader::PlyReader;
use crate::load::limits;
use crate::scene::VertexId;

/// Three floats.
pub(super) const VERTEX_BYTES: usize = 12;
/// A length of one byte, and three indices of four.
const TRIANGLE_BYTES: usize = 13;

pub(super) fn read_vertices(element: &Element, body: &mut Body, reader: &mut PlyReader) -> usize {
    if !holds_only_positions(element) {
        return 0;
    }
    let mut count = 0;
    for record in body.little_endian_records::<VERTEX_BYTES>().iter().take(element.count) {
        let (floats, _) = record.as_chunks();
        let coordinate = |axis: usize| f32::from_le_bytes(floats[axis]);
        let position = Vec3::new(coordinate(0), coordinate(1), coordinate(2));
        let Some(vertex) = reader.builder.vertex(position.as_dvec3()) else { break };
        reader.vertices.push(Some(vertex));
        reader.count_record();
        count += 1;
    }
    body.skip_bytes(count * VERTEX_BYTES);
    count
}

pub(super) fn read_triangles(element: &Element, body: &mut Body, reader: &mut PlyReader) -> usize {
    if !holds_only_indices(element) || !reader.attributes.is_empty() {
        return 0;
    }
    let most = element.count.min(limits::PRIMITIVES.most);
    let mut count = 0;
    for record in body.little_endian_records().iter().take(most) {
        let Some(triangle) = triangle_in(record, &reader.vertices) else { break };
        reader.builder.plain_triangle(triangle);
        reader.count_record();
        count += 1;
    }
    body.skip_bytes(count * TRIANGLE_BYTES);
    count
}

#[inline]
fn triangle_in(record: &[u8; TRIANGLE_BYTES], vertices: &[Option<VertexId>]) -> Option<[VertexId; 3]> {
    let [3, indices @ ..] = record else { return None };
    let (indices, _) = indices.as_chunks();
    let vertex = |corner: usize| *vertices.get(u32::from_le_bytes(indices[corner]) as usize)?;
    Some([vertex(0)?, vertex(1)?, vertex(2)?])
}

fn holds_only_positions(element: &Element) -> bool {
    let names = element.properties.iter().map(|property| property.name.as_str());
    let is_float = |property: &Property| property.length.is_none() && property.scalar == Scalar::F32;
    names.eq(["x", "y", "z"]) && element.properties.iter().all(is_float)
}

fn holds_only_indices(element: &Element) -> bool {
    matches!(element.properties[..], [Property { length: Some(Scalar::U8), scalar: Scalar::I32 | Scalar::U32, .. }])
}
