//! Adds what tobj has parsed to the scene. To tobj every element is a face; its batch says what it really is.

use glam::{DVec2, DVec3, Vec2};

use super::contents::{ElementKind, PlainTriangle};
use crate::colour::Rgba;
use crate::scene::{Builder, Corner, PackedNormal, VertexId};

/// None for each vertex whose position is not usable.
pub(super) fn add_vertices(mesh: &tobj::Mesh, builder: &mut Builder) -> Vec<Option<VertexId>> {
    let (positions, _) = mesh.positions.as_chunks();
    positions.iter().map(|&position| builder.vertex(position.into())).collect()
}

pub(super) fn add_plain_triangles(triangles: &[PlainTriangle], vertices: &[Option<VertexId>], builder: &mut Builder) {
    for &[a, b, c] in triangles {
        match [vertices[a as usize], vertices[b as usize], vertices[c as usize]] {
            [Some(a), Some(b), Some(c)] => builder.plain_triangle([a, b, c]),
            _ => builder.skip_faces(1),
        }
    }
}

pub(super) fn add_elements(mesh: &tobj::Mesh, kind: ElementKind, builder: &mut Builder) {
    let vertices = add_vertices(mesh, builder);
    let mut sizes = mesh.face_arities.iter();
    let mut corners = Vec::new();
    let mut start = 0;
    while start < mesh.indices.len() {
        // tobj gives no sizes when every face is a triangle.
        let size = sizes.next().map_or(3, |&size| size as usize);
        corners.clear();
        corners.extend((start..start + size).filter_map(|index| corner_at(mesh, index, &vertices)));
        start += size;

        let is_whole = corners.len() == size;
        match kind {
            ElementKind::Face | ElementKind::PlainTriangle if is_whole => builder.face(&corners),
            ElementKind::Face | ElementKind::PlainTriangle => builder.skip_faces(1),
            ElementKind::Line if is_whole => builder.polyline(&corners),
            ElementKind::Line => builder.skip_lines(1),
            ElementKind::Points => {
                for &corner in &corners {
                    builder.point(corner);
                }
            }
        }
    }
}

/// None if its vertex is not usable.
#[inline]
fn corner_at(mesh: &tobj::Mesh, corner: usize, vertices: &[Option<VertexId>]) -> Option<Corner> {
    let vertex = mesh.indices[corner] as usize;
    Some(Corner {
        vertex: vertices[vertex]?,
        normal: normal_at(mesh, corner).unwrap_or(PackedNormal::NONE),
        uv: uv_at(mesh, corner),
        second_uv: None,
        colour: colour_of(mesh, vertex),
    })
}

#[inline]
fn normal_at(mesh: &tobj::Mesh, corner: usize) -> Option<PackedNormal> {
    let index = *mesh.normal_indices.get(corner)?;
    let normal = DVec3::from_array(nth_tuple(&mesh.normals, index as usize)?);
    Some(PackedNormal::new(normal.as_vec3()))
}

#[inline]
fn uv_at(mesh: &tobj::Mesh, corner: usize) -> Option<Vec2> {
    let index = *mesh.texcoord_indices.get(corner)?;
    let uv = DVec2::from_array(nth_tuple(&mesh.texcoords, index as usize)?).as_vec2();
    uv.is_finite().then_some(uv)
}

#[inline]
fn colour_of(mesh: &tobj::Mesh, vertex: usize) -> Option<Rgba> {
    let colour = DVec3::from_array(nth_tuple(&mesh.vertex_color, vertex)?);
    colour.is_finite().then_some([colour.x as u8, colour.y as u8, colour.z as u8, 255])
}

#[inline]
fn nth_tuple<const N: usize>(values: &[f64], index: usize) -> Option<[f64; N]> {
    let (tuples, _) = values.as_chunks();
    tuples.get(index).copied()
}
