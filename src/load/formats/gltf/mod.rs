//! glTF 2.0, as JSON or as GLB. Instances are flattened: each node becomes an object with its own copy of its mesh.

mod accessor;
mod buffers;
mod checks;
mod compression;
mod document;
mod materials;
mod mesh;
mod nodes;
mod primitive;
mod splats;
mod textures;
mod vertices;

use self::buffers::GltfFile;
use self::materials::MaterialCache;
use crate::load::error::Fault;
use crate::load::source::{FileBytes, Source};
use crate::scene::{Builder, ObjectId};

pub(super) fn read(bytes: FileBytes, source: &mut Source, builder: &mut Builder) -> Result<(), Fault> {
    let chunks = document::split(&bytes, source)?;
    let mut document = document::parse(chunks.json, source)?;
    let mut buffers = buffers::fetch_all(&document, chunks.binary, source)?;
    compression::unpack(&mut document, &mut buffers, source)?;
    let file = GltfFile::new(&document, buffers);
    let nodes = nodes::flatten(&document, source)?;
    nodes::warn_of_hidden(&nodes, &document, source);
    checks::check_limits(&nodes, &document)?;
    checks::check_not_shifted(&nodes, &file, chunks.length)?;
    source.up = Some(nodes::up(&document));

    let world_transforms = nodes::world_transforms(&nodes, &document);
    let has_one_model = nodes.iter().filter(|node| node.is_model_root()).count() == 1;
    let mut materials = MaterialCache::default();
    let mut objects: Vec<ObjectId> = Vec::new();
    for node in &nodes {
        let name = match node.name(&document) {
            Some(name) => name.to_owned(),
            None if has_one_model && node.is_model_root() => source.stem.clone(),
            None => format!("node {}", node.index),
        };
        let parent = node.parent.map(|parent| objects[parent]);
        objects.push(builder.begin_object(&name, parent));
        if let Err(fault) = mesh::add(node, &world_transforms, &file, &mut materials, source, builder) {
            source.warn(format_args!("skipped node {}: {fault}", node.index));
        }
    }
    Ok(())
}
