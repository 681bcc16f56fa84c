//! Reads glTF 2.0, as JSON or as GLB. Each node of the file's scene becomes a node of the asset, and each mesh becomes
//! one dataset, however many nodes and GPU instances show it.

mod accessor;
mod asset;
mod buffers;
mod checks;
mod compression;
mod document;
mod materials;
mod nodes;
mod primitive;
mod schema;
mod textures;
mod vertices;

use self::buffers::GltfFile;
use crate::data::Asset;
use crate::load::error::Fault;
use crate::load::source::{FileBytes, Source};

pub(super) fn read(bytes: FileBytes, source: &mut Source) -> Result<Asset, Fault> {
    let chunks = document::split(&bytes, source)?;
    let mut document = document::parse(chunks.json, source)?;
    let mut buffers = buffers::fetch_all(&document, chunks.binary, source)?;
    compression::unpack(&mut document, &mut buffers, source)?;
    let file = GltfFile::new(&document, buffers);
    let nodes = nodes::traverse(&document, source)?;
    nodes::warn_of_hidden(&nodes, &document, source);
    checks::check_limits(&nodes, &document)?;
    checks::check_not_shifted(&nodes, &file, chunks.length)?;
    Ok(asset::read(&nodes, &file, source))
}
