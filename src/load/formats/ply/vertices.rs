//! The `vertex` element.

use glam::DVec2;

use super::body::{Body, PlyRecord};
use super::colours::ColourLayout;
use super::header::{Element, POSITION_NAMES};
use super::reader::PlyReader;
use super::{fast_path, fields};
use crate::load::common::loose_vertices::joined_in_a_cloud;
use crate::load::error::Fault;
use crate::load::limits;
use crate::scene::{self, Builder, Corner, PackedNormal};

const NORMAL_NAMES: [[&str; 3]; 4] = [
    ["nx", "ny", "nz"],
    ["normal_x", "normal_y", "normal_z"],
    ["normalx", "normaly", "normalz"],
    ["scalar_normalx", "scalar_normaly", "scalar_normalz"],
];
const UV_NAMES: [[&str; 2]; 4] = [["s", "t"], ["u", "v"], ["texture_u", "texture_v"], ["texture_s", "texture_t"]];

/// What a file's vertices are for.
#[derive(Clone, Copy)]
pub(super) enum VertexRole {
    /// Faces or edges refer to them by number.
    Indexed,
    /// They are a point cloud.
    Points,
}

/// Which properties hold what.
struct VertexLayout {
    position: [usize; 3],
    normal: Option<[usize; 3]>,
    uv: Option<[usize; 2]>,
    colour: Option<ColourLayout>,
}

pub(super) fn read(element: &Element, role: VertexRole, body: &mut Body, reader: &mut PlyReader) -> Result<(), Fault> {
    let layout = VertexLayout::of(element, body)?;
    // A count that the file is too short for is a mistake, and not too much.
    let most_that_fit = reader.body_bytes / fast_path::POSITION_BYTES;
    limits::VERTICES.check(element.count.min(most_that_fit))?;

    let is_usable = |record: Option<&PlyRecord>| record.is_some_and(|it| Builder::can_hold(it.vector(layout.position)));
    let first = reader.builder.next(scene::Element::Vertex);
    fields::read(element, body, &layout.properties(), is_usable, (reader.builder, first));

    let already_read = match role {
        VertexRole::Indexed if !layout.has_attributes() => fast_path::read_vertices(element, body, reader),
        _ => 0,
    };
    // A file may have several elements of vertices, and not all with attributes.
    let keeps_attributes = layout.has_attributes() || !reader.attributes.is_empty();
    if keeps_attributes && matches!(role, VertexRole::Indexed) {
        reader.list_bare_vertices();
    }
    reader.read_records(element, already_read, body, |reader, record| {
        let corner = record.ok().and_then(|record| layout.add_vertex(record, reader.builder));
        match role {
            VertexRole::Indexed => {
                // An unusable vertex takes a place too, so that the later ones keep their numbers.
                reader.vertices.push(corner.map(|corner| corner.vertex));
                if keeps_attributes {
                    reader.attributes.push(corner.unwrap_or_default());
                }
            }
            VertexRole::Points => {
                if let Some(corner) = corner {
                    reader.builder.point(corner);
                }
            }
        }
        if corner.is_some() { Ok(()) } else { Err("it lacks three usable coordinates") }
    })
}

/// Shows the vertices that nothing joins as points, unless they are only what is left over from making a mesh.
pub(super) fn add_loose_points(reader: &mut PlyReader) {
    let Some(joined) = joined_in_a_cloud(reader.vertices.len(), reader.builder, reader.source) else { return };
    for index in 0..reader.vertices.len() {
        if let Ok(corner) = reader.corner(index as f64, None)
            && !joined.contains(&corner.vertex)
        {
            reader.builder.point(corner);
        }
    }
}

impl VertexLayout {
    fn of(element: &Element, body: &Body) -> Result<Self, Fault> {
        let Some(position) = element.find_group(&POSITION_NAMES) else {
            return Err(Fault::damaged("its vertices lack x, y or z"));
        };
        Ok(Self {
            position,
            normal: element.find_group(&NORMAL_NAMES),
            // With a `w`, they are a velocity.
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

    /// None if its position is not usable.
    #[inline]
    fn add_vertex(&self, record: &PlyRecord, builder: &mut Builder) -> Option<Corner> {
        let vertex = builder.vertex(record.vector(self.position))?;
        let normal = match self.normal {
            Some(properties) => PackedNormal::new(record.vector(properties).as_vec3()),
            None => PackedNormal::NONE,
        };
        let uv = self.uv.map(|[u, v]| DVec2::new(record.scalar(u), record.scalar(v)).as_vec2());
        let colour = self.colour.and_then(|layout| layout.read(record));
        Some(Corner { vertex, normal, uv, second_uv: None, colour })
    }
}
