//! Reads Wavefront OBJ with tobj.
//!
//! A quick pass makes an `outline` of the names and groups, and cuts the file into chunks. `parse` then gives tobj the
//! file's own lines. Only a file that tobj cannot read as it is goes through `repair` first.

mod maps;
mod mtl;
mod outline;
mod parse;
mod repair;

use std::collections::{HashMap, HashSet};

use glam::{DVec2, DVec3};
use tobj::Mesh;

use self::mtl::MaterialLibrary;
use self::outline::{Batch, ElementKind, Outline};
use self::parse::Geometry;
use crate::data::{Asset, Corner, ObjectId, PackedNormal, SurfaceBuilder, VertexId};
use crate::load::common::colour_range::{White, nearest_bytes};
use crate::load::common::loose_vertices::warn_if_many_are_loose;
use crate::load::error::Fault;
use crate::load::source::{FileBytes, Source};
use crate::load::{limits, text};

pub(super) fn read(bytes: FileBytes, source: &mut Source) -> Result<Asset, Fault> {
    let text = text::decode_numbers(&bytes, source);
    text::note_unfinished_line(&text, source);
    let mut outline = Outline::of(&text);
    limits::VERTICES.check(outline.counts.positions)?;
    let Geometry { meshes, shared_positions } = parse::parse(&mut outline, source)?;
    let Outline { batches, libraries, counts, corners, .. } = outline;
    drop(text);
    drop(bytes);

    source.progress.begin("Joining faces");
    // tobj does not tell which of the file's vertices an element uses, so a cloud knows those by their positions.
    let mut joined = HashSet::new();
    match batches.iter().position(|batch| batch.kind == ElementKind::Cloud) {
        Some(cloud) => joined.extend(meshes[..cloud].iter().flat_map(|mesh| vectors(&mesh.positions)).map(bits_of)),
        None => warn_if_many_are_loose(counts.positions, corners, source),
    }
    let colours = meshes.iter().flat_map(|mesh| vectors(&mesh.vertex_color));
    let colour_scale = White::among(colours.map(DVec3::max_element)).scale_to_bytes();

    let mut library = MaterialLibrary::read(&libraries, &batches, source);
    let mut asset = Asset::default();
    let mut builder = SurfaceBuilder::default();
    let mut nodes = NodesByName::default();
    let mut vertices = Vec::new();
    for positions in shared_positions {
        vertices.extend(vectors(&positions).map(|position| builder.vertex(position)));
    }
    for (batch, mesh) in batches.iter().zip(meshes) {
        builder.object = nodes.owner_of(batch, &source.stem, &mut asset);
        builder.material = library.material(batch.material.as_ref(), source, &mut asset);
        builder.smoothing = batch.smoothing;
        if !mesh.positions.is_empty() {
            let is_shown = |position| batch.kind != ElementKind::Cloud || !joined.contains(&bits_of(position));
            vertices.clear();
            vertices.extend(vectors(&mesh.positions).map(|it| if is_shown(it) { builder.vertex(it) } else { None }));
        }
        if mesh.positions.is_empty() && mesh.face_arities.is_empty() {
            add_scan_triangles(&mesh.indices, &vertices, &mut builder);
        } else {
            add_elements(&mesh, batch, &vertices, colour_scale, &mut builder);
        }
    }
    Ok(asset.with_shared_dataset(builder.finish()))
}

fn vectors(numbers: &[f64]) -> impl Iterator<Item = DVec3> {
    numbers.as_chunks().0.iter().map(|&vector| vector.into())
}

fn bits_of(position: DVec3) -> [u64; 3] {
    position.to_array().map(f64::to_bits)
}

fn add_scan_triangles(indices: &[u32], vertices: &[Option<VertexId>], builder: &mut SurfaceBuilder) {
    for &[a, b, c] in indices.as_chunks().0 {
        match [vertices[a as usize], vertices[b as usize], vertices[c as usize]] {
            [Some(a), Some(b), Some(c)] => builder.plain_triangle([a, b, c]),
            _ => builder.skip_faces(1),
        }
    }
}

/// To tobj every element is a face, and its batch says what it really is. `vertices` has `None` for an unusable vertex.
fn add_elements(
    mesh: &Mesh,
    batch: &Batch,
    vertices: &[Option<VertexId>],
    colour_scale: f64,
    builder: &mut SurfaceBuilder,
) {
    let uv_indices = if batch.attributes.uv { &mesh.texcoord_indices[..] } else { &[] };
    let normal_indices = if batch.attributes.normal { &mesh.normal_indices[..] } else { &[] };
    let uvs = Vec::from_iter(mesh.texcoords.as_chunks().0.iter().map(|&uv| DVec2::from(uv).as_vec2()));
    let normals = Vec::from_iter(vectors(&mesh.normals).map(|normal| PackedNormal::new(normal.as_vec3())));
    let to_bytes = |colour: DVec3| colour.is_finite().then(|| nearest_bytes(colour * colour_scale));
    let colours = Vec::from_iter(vectors(&mesh.vertex_color).map(to_bytes));
    let corner_at = |corner: usize| {
        let vertex = mesh.indices[corner] as usize;
        Some(Corner {
            vertex: vertices[vertex]?,
            normal: normal_indices.get(corner).map_or(PackedNormal::NONE, |&index| normals[index as usize]),
            uv: uv_indices.get(corner).map(|&index| uvs[index as usize]).filter(|uv| uv.is_finite()),
            second_uv: None,
            colour: colours.get(vertex).copied().flatten(),
        })
    };
    // tobj gives no sizes when every face is a triangle.
    let triangles = if mesh.face_arities.is_empty() { mesh.indices.len() / 3 } else { 0 };
    let mut corners = Vec::new();
    let mut start = 0;
    for size in mesh.face_arities.iter().map(|&size| size as usize).chain(std::iter::repeat_n(3, triangles)) {
        corners.clear();
        corners.extend((start..start + size).filter_map(corner_at));
        start += size;

        let is_whole = size > 0 && corners.len() == size;
        match batch.kind {
            ElementKind::Face if is_whole => builder.face(&corners),
            ElementKind::Face => builder.skip_faces(1),
            ElementKind::Line if is_whole => builder.polyline(&corners),
            ElementKind::Line => builder.skip_lines(1),
            ElementKind::Points | ElementKind::Cloud => corners.iter().for_each(|&corner| builder.point(corner)),
        }
    }
}

/// The nodes made so far, by parent and name. A name that comes back continues its node.
#[derive(Default)]
struct NodesByName(HashMap<(Option<ObjectId>, String), ObjectId>);

impl NodesByName {
    /// A group is a child of its object. Elements that have neither take the file's name.
    fn owner_of(&mut self, batch: &Batch, stem: &str, asset: &mut Asset) -> ObjectId {
        let object = batch.object.as_ref().map(|name| self.find_or_add(name, None, asset));
        let Some(names) = &batch.group else { return object.unwrap_or_else(|| self.find_or_add(stem, None, asset)) };
        let nodes_before = asset.nodes.len();
        let group = self.find_or_add(names, object, asset);
        // `g a b` is two groups in the specification, but one name with a space to many exporters. Either name finds
        // it.
        if group.index() == nodes_before {
            for name in names.split_ascii_whitespace().filter(|&name| name != &**names) {
                asset.add_alias(group, name);
            }
        }
        group
    }

    fn find_or_add(&mut self, name: &str, parent: Option<ObjectId>, asset: &mut Asset) -> ObjectId {
        *self.0.entry((parent, name.to_owned())).or_insert_with(|| asset.add_node(name, parent))
    }
}
