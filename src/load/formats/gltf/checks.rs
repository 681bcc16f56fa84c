//! Checks, before any mesh is read, that the buffers are whole and that the model is within the limits. A small file
//! can instance a mesh into billions of triangles.

use std::collections::{BTreeMap, BTreeSet};

use super::buffers::GltfFile;
use super::nodes::SceneNode;
use super::primitive::PrimitiveMode;
use super::schema::{self, Document};
use crate::load::damage::{self, BYTES_LOST_OR_ADDED, Length};
use crate::load::error::Fault;
use crate::load::limits;

/// The size that the file claims for some geometry. The counts saturate instead of overflowing.
#[derive(Clone, Copy, Default)]
struct ClaimedSize {
    vertices: usize,
    /// The number of triangles, lines and points.
    primitives: usize,
}

impl ClaimedSize {
    fn add(&mut self, other: Self, copies: usize) {
        self.vertices = self.vertices.saturating_add(other.vertices.saturating_mul(copies));
        self.primitives = self.primitives.saturating_add(other.primitives.saturating_mul(copies));
    }
}

pub(super) fn check_limits(nodes: &[SceneNode], document: &Document) -> Result<(), Fault> {
    let mesh_sizes: Vec<_> = document.meshes.iter().map(|mesh| size_of_mesh(mesh, document)).collect();
    let mut instances: usize = 0;
    let mut total = ClaimedSize::default();
    for node in nodes {
        let copies = node.instance_count(document);
        instances = instances.saturating_add(copies);
        if let Some(&size) = node.mesh().and_then(|mesh| mesh_sizes.get(mesh)) {
            total.add(size, copies);
        }
    }
    limits::OBJECTS.check(instances)?;
    limits::PRIMITIVES.check(total.primitives)?;
    limits::VERTICES.check(total.vertices)?;
    Ok(())
}

fn size_of_mesh(mesh: &schema::Mesh, document: &Document) -> ClaimedSize {
    let mut size = ClaimedSize::default();
    for primitive in &mesh.primitives {
        size.add(size_of_primitive(primitive, document), 1);
    }
    size
}

fn size_of_primitive(primitive: &schema::Primitive, document: &Document) -> ClaimedSize {
    let count_of = |accessor: Option<usize>| Some(document.accessors.get(accessor?)?.count);
    let vertices = count_of(primitive.attributes.get("POSITION").copied()).unwrap_or(0);
    let indices = count_of(primitive.indices).unwrap_or(vertices);
    let indices_each = match PrimitiveMode::of(primitive) {
        Ok(PrimitiveMode::Triangles) => 3,
        Ok(PrimitiveMode::Lines) => 2,
        _ => 1,
    };
    // Each morph target and each set of joints takes about as much memory as the vertices do, and so do four fields.
    let fields = primitive.attributes.keys().filter(|name| name.starts_with('_')).count();
    let joint_sets = primitive.attributes.keys().filter(|name| name.starts_with("JOINTS_")).count();
    let passes = 1 + primitive.targets.len() + joint_sets + fields / 4;
    ClaimedSize { vertices: vertices.max(1).saturating_mul(passes), primitives: (indices / indices_each).max(1) }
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
    let vertices_in =
        |it: &schema::Primitive| Some(file.document.accessors.get(*it.attributes.get("POSITION")?)?.count);
    let index_accessors = BTreeMap::from_iter(primitives.filter_map(|it| Some((it.indices?, vertices_in(it)?))));
    for (indices, vertices) in index_accessors {
        let Ok(indices) = file.accessor(indices) else { continue };
        if (0..indices.count).any(|number| indices.integer(number) >= vertices) {
            return Err(Fault::damaged(format_args!("{BYTES_LOST_OR_ADDED}: it uses vertices that are not there")));
        }
    }
    Ok(())
}
