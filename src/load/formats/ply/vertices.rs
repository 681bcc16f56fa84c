//! Reads the `vertex` element.

use glam::{DVec2, Vec3};

use super::body::{Body, PlyRecord};
use super::header::{Element, POSITION_NAMES};
use super::properties::{ColourLayout, read_fields};
use super::reader::PlyReader;
use crate::data::{self, Corner, PackedNormal, SurfaceBuilder, is_usable};
use crate::load::common::scalar::Scalar;
use crate::load::error::Fault;
use crate::load::limits;

/// A position is at least three floats.
const POSITION_BYTES: usize = 12;
const NORMAL_NAMES: [[&str; 3]; 4] = [
    ["nx", "ny", "nz"],
    ["normal_x", "normal_y", "normal_z"],
    ["normalx", "normaly", "normalz"],
    ["scalar_normalx", "scalar_normaly", "scalar_normalz"],
];
const UV_NAMES: [[&str; 2]; 4] = [["s", "t"], ["u", "v"], ["texture_u", "texture_v"], ["texture_s", "texture_t"]];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum VertexRole {
    /// Faces or edges refer to the vertices by number.
    Indexed,
    /// The vertices are a point cloud.
    Points,
}

/// The indices of a vertex's properties.
struct VertexLayout {
    position: [usize; 3],
    normal: Option<[usize; 3]>,
    uv: Option<[usize; 2]>,
    colour: Option<ColourLayout>,
}

pub(super) fn read(element: &Element, role: VertexRole, body: &mut Body, reader: &mut PlyReader) -> Result<(), Fault> {
    let layout = VertexLayout::of(element, body)?;
    // A count that the file is too short for is reported as a wrong count, and not as over the limit.
    let most_that_fit = reader.body_bytes / POSITION_BYTES;
    limits::VERTICES.check(element.count.min(most_that_fit))?;

    let is_kept = |record: Option<&PlyRecord>| record.is_some_and(|it| is_usable(it.vector(layout.position)));
    reader.add_fields(data::Element::Vertex, read_fields(element, body, &layout.properties(), is_kept));

    let already_read = match role {
        VertexRole::Indexed if !layout.has_attributes() => read_positions_in_bulk(element, body, reader),
        _ => 0,
    };
    // A file may have several elements of vertices, and not all with attributes.
    let keeps_attributes = layout.has_attributes() || !reader.vertices.attributes.is_empty();
    if keeps_attributes && role == VertexRole::Indexed {
        reader.vertices.list_bare_vertices();
    }
    reader.read_records(element, already_read, body, |reader, record| {
        let corner = record.ok().and_then(|record| layout.add_vertex(record, &mut reader.builder));
        if role == VertexRole::Indexed {
            // An unusable vertex takes a place too, so that the later ones keep their numbers.
            reader.vertices.push(corner.map(|corner| corner.vertex));
            if keeps_attributes {
                reader.vertices.attributes.push(corner.unwrap_or_default());
            }
        } else if let Some(corner) = corner {
            reader.builder.point(corner);
        }
        if corner.is_some() { Ok(()) } else { Err("it lacks three usable coordinates") }
    })
}

impl VertexLayout {
    fn of(element: &Element, body: &Body) -> Result<Self, Fault> {
        let Some(position) = element.find_group(&POSITION_NAMES) else {
            return Err(Fault::damaged("its vertices lack x, y or z"));
        };
        Ok(Self {
            position,
            normal: element.find_group(&NORMAL_NAMES),
            // Beside a `w`, `u` and `v` are a velocity.
            uv: element.find_group(&UV_NAMES).filter(|_| element.find_group(&[["u", "v", "w"]]).is_none()),
            colour: ColourLayout::of(element, body),
        })
    }

    fn properties(&self) -> Vec<usize> {
        let mut properties = self.position.to_vec();
        properties.extend(self.normal.into_iter().flatten());
        properties.extend(self.uv.into_iter().flatten());
        properties.extend(self.colour.iter().flat_map(ColourLayout::properties));
        properties
    }

    fn has_attributes(&self) -> bool {
        self.normal.is_some() || self.uv.is_some() || self.colour.is_some()
    }

    /// Returns `None` if the position is not usable.
    #[inline]
    fn add_vertex(&self, record: &PlyRecord, builder: &mut SurfaceBuilder) -> Option<Corner> {
        let vertex = builder.vertex(record.vector(self.position))?;
        let normal = self.normal.map_or(PackedNormal::NONE, |it| PackedNormal::new(record.vector(it).as_vec3()));
        let uv = self.uv.map(|[u, v]| DVec2::new(record.scalar(u), record.scalar(v)).as_vec2());
        let colour = self.colour.and_then(|layout| layout.read(record));
        Some(Corner { vertex, normal, uv, second_uv: None, colour })
    }
}

/// The fast path for a scan's vertices, which reads little-endian float positions on all threads. It stops at the first
/// record that is out of the ordinary, and returns how many it has read.
fn read_positions_in_bulk(element: &Element, body: &mut Body, reader: &mut PlyReader) -> usize {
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

/// Returns the size of a record that has no lists, and begins with its position as three floats.
fn size_if_position_is_first(element: &Element) -> Option<usize> {
    let first_three = element.properties.iter().take(3).map(|property| (property.name.as_str(), property.scalar));
    if !first_three.eq(["x", "y", "z"].map(|name| (name, Some(Scalar::F32)))) {
        return None;
    }
    element.record_bytes()
}
