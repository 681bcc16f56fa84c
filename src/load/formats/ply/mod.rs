//! Reads PLY: a header that describes tables, and then the tables. A file without faces is a point cloud.
//!
//! A table is an *element*, its rows are *records*, and its columns are *properties*.

mod body;
mod connectivity;
mod header;
mod properties;
mod reader;
mod splats;
mod vertices;

use glam::DVec3;

use self::body::{BinaryBody, Body};
use self::header::{Element, Encoding, Header};
use self::reader::PlyReader;
use self::splats::{Chunk, SplatLayout};
use self::vertices::VertexRole;
use crate::data::{Asset, Dataset, MaterialId, Splats};
use crate::load::common::loose_vertices::add_loose_points;
use crate::load::damage::Length;
use crate::load::error::Fault;
use crate::load::images;
use crate::load::source::{FileBytes, Source};
use crate::load::text::{self, TextLines};

pub(super) fn read(bytes: FileBytes, source: &mut Source) -> Result<Asset, Fault> {
    let (header, body_bytes) = header::parse(&bytes)?;
    match header.encoding {
        Encoding::Text => {
            let text = body::one_record_to_a_line(text::decode_numbers(body_bytes, source), &header);
            let (asset, _) = read_body(&header, Body::Text(TextLines::after(&text, header.lines)), source)?;
            Ok(asset)
        }
        Encoding::Binary(order) => {
            let body = BinaryBody { header: &header, bytes: body_bytes, order }.without_zero_tail(source);
            let (asset, length) = read_body(&header, Body::Binary { rest: body.bytes, order }, source)?;
            body.check(length)?;
            Ok(asset)
        }
    }
}

/// Returns the asset, and whether the body ended with its last record.
fn read_body(header: &Header, mut body: Body, source: &mut Source) -> Result<(Asset, Length), Fault> {
    let mut asset = Asset::default();
    let node = asset.add_node(&source.stem, None);
    let materials: Vec<_> = header.textures.iter().map(|name| textured_material(name, source, &mut asset)).collect();
    let mut reader = PlyReader::new(header, body.bytes_left(), materials, source);
    let splats = read_elements(header, &mut body, &mut reader)?;
    if !body.is_exhausted() {
        reader.source.warn("skipped what follows the last record that the header counts");
    }
    let vertices = (0..reader.vertices.len()).map(|index| reader.vertices.get(index));
    add_loose_points(vertices, &mut reader.builder, reader.source);
    if let Some(splats) = splats {
        // Most splats are trained on COLMAP's cameras, whose y points down.
        asset.up = Some(DVec3::NEG_Y);
        asset.attach(node, Dataset::Splats(splats));
    } else {
        asset.attach(node, reader.builder.finish());
    }
    Ok((asset, if body.bytes_left() > 0 { Length::Wrong } else { reader.length }))
}

/// Reads the elements into the builder. If the vertices are splats, it returns them and leaves the builder empty.
fn read_elements(header: &Header, body: &mut Body, reader: &mut PlyReader) -> Result<Option<Splats>, Fault> {
    let role = if header.elements.iter().any(joins_vertices) { VertexRole::Indexed } else { VertexRole::Points };
    let mut has_read_vertices = false;
    let mut chunks = Vec::new();
    let mut splats = None;
    // Faces may come before the vertices that they use. Such faces are skipped at first, and read last.
    let mut deferred = Vec::new();
    for element in header.stored_elements() {
        if element.name == "vertex" {
            match SplatLayout::of(header, element, body) {
                Some(layout) if !has_read_vertices => splats = Some(layout.read(element, &chunks, body, reader)?),
                _ if splats.is_some() => reader.skip_records(element, body)?,
                _ => vertices::read(element, role, body, reader)?,
            }
            has_read_vertices = true;
        } else if !joins_vertices(element) {
            if element.name == "chunk" {
                chunks = Chunk::read_all(element, body);
            }
            reader.skip_records(element, body)?;
        } else if has_read_vertices {
            connectivity::read(element, body, reader)?;
        } else {
            deferred.push((element, body.clone()));
            reader.skip_records(element, body)?;
        }
    }
    for (element, mut body) in deferred {
        connectivity::read(element, &mut body, reader)?;
    }
    Ok(splats)
}

fn joins_vertices(element: &Element) -> bool {
    matches!(element.name.as_str(), "face" | "tristrips" | "edge") && element.count > 0
}

fn textured_material(name: &str, source: &mut Source, asset: &mut Asset) -> MaterialId {
    match images::open(source, name, None) {
        Ok(image) => asset.add_material(image.into_opaque_material(name)),
        Err(fault) => {
            source.warn(fault);
            MaterialId::DEFAULT
        }
    }
}
