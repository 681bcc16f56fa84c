//! A small file can instance a mesh into billions of triangles, so they are counted before any is made.

use super::document::schema::{self, Document};
use super::nodes::PlacedNode;
use super::primitive::PrimitiveMode;
use crate::load::error::Fault;
use crate::load::limits;

/// What the file claims. The counts saturate, and do not overflow.
#[derive(Clone, Copy, Default)]
struct ClaimedSize {
    vertices: usize,
    /// Triangles, lines and points.
    primitives: usize,
}

impl ClaimedSize {
    fn add(&mut self, other: Self, copies: usize) {
        self.vertices = self.vertices.saturating_add(other.vertices.saturating_mul(copies));
        self.primitives = self.primitives.saturating_add(other.primitives.saturating_mul(copies));
    }
}

pub(super) fn check_limits(nodes: &[PlacedNode], document: &Document) -> Result<(), Fault> {
    let mesh_sizes: Vec<_> = document.meshes.iter().map(|mesh| size_of_mesh(mesh, document)).collect();
    let mut instances: usize = 0;
    let mut total = ClaimedSize::default();
    for placed in nodes {
        let copies = placed.instance_count(document);
        instances = instances.saturating_add(copies);
        if let Some(&size) = placed.mesh().and_then(|mesh| mesh_sizes.get(mesh)) {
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
    // Each morph target is another pass over the vertices, and every few fields take as much room as those.
    let fields = primitive.attributes.keys().filter(|name| name.starts_with('_')).count();
    let passes = 1 + primitive.targets.len() + fields / 4;
    ClaimedSize { vertices: vertices.saturating_mul(passes), primitives: (indices / indices_each).max(1) }
}
