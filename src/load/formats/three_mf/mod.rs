//! Reads 3MF, which is a ZIP `package` of XML `part`s. An object in a part is a mesh, or is made of *components* that
//! refer to other objects, and the root part's *build* lists the items to show. Each build item and each component is
//! an `instance`, and becomes a node of the asset. The settings of `slicers` divide objects into parts, and give those
//! the colours of their filaments.

mod instances;
mod meshes;
mod package;
mod part;
mod slicers;

use std::collections::HashMap;

use self::meshes::MeshReader;
use self::package::Package;
use self::slicers::SlicerSettings;
use crate::data::Asset;
use crate::load::error::Fault;
use crate::load::source::{Folder, OpenFile, Source};

pub(super) fn read(file: OpenFile, source: &mut Source) -> Result<Asset, Fault> {
    read_package(Package::open(file.all())?, source)
}

pub(super) fn read_folder(folder: &mut Folder, source: &mut Source) -> Result<Asset, Fault> {
    read_package(Package::in_folder(folder), source)
}

fn read_package(mut package: Package, source: &mut Source) -> Result<Asset, Fault> {
    let parts = package.read_parts(source)?;
    let settings = SlicerSettings::read(&mut package)?;
    let instances = instances::traverse(&parts, &settings, source)?;
    if settings.has_unprinted_parts() {
        source.warn("left out the slicer's modifiers, negative volumes and support blockers");
    }

    let asset = Asset { unit: Some(parts.root.unit), ..Asset::default() };
    let filaments = &settings.filaments;
    let mut reader =
        MeshReader { package, filaments, source, asset, materials: HashMap::new(), meshes: HashMap::new() };
    let has_one_root = instances.iter().filter(|instance| instance.parent.is_none()).count() == 1;
    let mut nodes = Vec::new();
    for instance in &instances {
        let name = match instance.name {
            Some(name) => name.to_owned(),
            None if has_one_root && instance.parent.is_none() => reader.source.stem.clone(),
            None => format!("object {}", instance.id),
        };
        let node = reader.asset.add_node(&name, instance.parent.map(|parent| nodes[parent]));
        nodes.push(node);
        reader.asset.node_mut(node).transform = instance.transform;
        reader.attach(instance, node);
        for node_or_part in &mut reader.asset.nodes[node.index()..] {
            node_or_part.has_negative_volume = instance.has_negative_volume;
        }
    }
    Ok(reader.asset)
}
