//! Checks, before any mesh is read, that the buffers are whole and that the model is within the limits. A small file
//! can instance a mesh into billions of triangles.

use std::collections::{BTreeMap, BTreeSet};
use std::num::Saturating;

use super::buffers::GltfFile;
use super::nodes::SceneNode;
use super::primitive::PrimitiveMode;
use super::schema::{self, Document};
use crate::load::damage::{self, BYTES_LOST_OR_ADDED, Length};
use crate::load::error::Fault;
use crate::load::limits;

pub(super) fn check_limits(nodes: &[SceneNode], document: &Document) -> Result<(), Fault> {
    let [mut instances, mut primitives, mut vertices] = [Saturating(0_usize); 3];
    let mut copies_of_meshes = vec![Saturating(0); document.meshes.len()];
    for node in nodes {
        let copies = node.instance_count(document);
        instances += copies;
        if let Some(copies_of_mesh) = node.mesh().and_then(|mesh| copies_of_meshes.get_mut(mesh)) {
            *copies_of_mesh += copies;
        }
    }
    for (mesh, copies) in document.meshes.iter().zip(copies_of_meshes) {
        for primitive in &mesh.primitives {
            primitives += copies * Saturating(claimed_primitives(primitive, document));
            vertices += copies * Saturating(claimed_vertices(primitive, document));
        }
    }
    limits::OBJECTS.check(instances.0)?;
    limits::PRIMITIVES.check(primitives.0)?;
    Ok(limits::VERTICES.check(vertices.0)?)
}

/// Counts the triangles, lines or points that a glTF primitive claims to have.
fn claimed_primitives(primitive: &schema::Primitive, document: &Document) -> usize {
    let listed = primitive.indices.and_then(|index| document.accessors.get(index)).map(|indices| indices.count);
    let indices_each = match PrimitiveMode::of(primitive) {
        Ok(PrimitiveMode::Triangles) => 3,
        Ok(PrimitiveMode::Lines) => 2,
        _ => 1,
    };
    (listed.or(document.vertex_count(primitive)).unwrap_or(0) / indices_each).max(1)
}

/// Each morph target and each set of joints takes about as much memory as the vertices do, and so do four fields.
fn claimed_vertices(primitive: &schema::Primitive, document: &Document) -> usize {
    let starting = |prefix: &str| primitive.attributes.keys().filter(|name| name.starts_with(prefix)).count();
    let passes = 1 + primitive.targets.len() + starting("JOINTS_") + starting("_") / 4;
    document.vertex_count(primitive).unwrap_or(0).max(1).saturating_mul(passes)
}

/// Detects bytes that were lost or added in transfer. Fails if the GLB or a buffer has the wrong length, and the meshes
/// also make no sense.
pub(super) fn check_not_shifted(nodes: &[SceneNode], file: &GltfFile, glb_length: Length) -> Result<(), Fault> {
    let mut length = glb_length;
    for (buffer, bytes) in file.document.buffers.iter().zip(&file.buffers) {
        // A GLB's own buffer has no URI, and may be padded.
        if buffer.uri.is_some() && buffer.byte_length.is_some_and(|claimed| claimed != bytes.len()) {
            damage::check_not_rewritten(bytes)?;
            length = Length::Wrong;
        }
    }
    if length == Length::Right {
        return Ok(());
    }
    // Only the meshes that are shown have been checked against the limits.
    let meshes = BTreeSet::from_iter(nodes.iter().filter_map(SceneNode::mesh));
    let primitives = meshes.iter().filter_map(|&mesh| file.document.meshes.get(mesh)).flat_map(|mesh| &mesh.primitives);
    let position_accessors = BTreeSet::from_iter(primitives.clone().filter_map(|it| it.attributes.get("POSITION")));
    for positions in position_accessors.into_iter().filter_map(|&index| file.accessor(index).ok()) {
        damage::check_positions((0..positions.count).map(|index| positions.vector(index)), length)?;
    }
    let index_accessors = primitives.filter_map(|it| it.indices.zip(file.document.vertex_count(it)));
    for (indices, vertices) in BTreeMap::from_iter(index_accessors) {
        let Ok(indices) = file.accessor(indices) else { continue };
        if (0..indices.count).any(|number| indices.integer(number) >= vertices) {
            return Err(Fault::damaged(format_args!("{BYTES_LOST_OR_ADDED}: it uses vertices that are not there")));
        }
    }
    Ok(())
}
