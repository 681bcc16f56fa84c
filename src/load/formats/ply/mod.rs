//! PLY: a header that describes tables, and then the tables. Without faces it is a point cloud.
//!
//! A table is an *element*, its rows are *records*, and its columns are *properties*.

mod body;
mod colours;
mod connectivity;
mod damage;
mod fast_path;
mod fields;
mod header;
mod reader;
mod splats;
mod vertices;

use self::body::Body;
use self::damage::BinaryBody;
use self::header::{Element, Encoding, Header};
use self::reader::PlyReader;
use self::splats::{Chunk, SplatLayout};
use self::vertices::VertexRole;
use crate::load::damage::Length;
use crate::load::error::Fault;
use crate::load::images;
use crate::load::source::{FileBytes, Source};
use crate::load::text::{self, TextLines};
use crate::scene::{Builder, MaterialId};

pub(super) fn read(bytes: FileBytes, source: &mut Source, builder: &mut Builder) -> Result<(), Fault> {
    let (header, body_bytes) = header::parse(&bytes)?;
    match header.encoding {
        Encoding::Text => {
            let text = body::one_record_to_a_line(text::decode_numbers(body_bytes, source), &header);
            read_body(&header, Body::Text(TextLines::after(&text, header.lines)), source, builder)?;
        }
        Encoding::Binary(order) => {
            let body = BinaryBody { header: &header, bytes: body_bytes, order }.without_zero_tail(source);
            let length = read_body(&header, Body::Binary { rest: body.bytes, order }, source, builder)?;
            body.check(length)?;
        }
    }
    Ok(())
}

/// Returns whether the body ended with its last record.
fn read_body(header: &Header, mut body: Body, source: &mut Source, builder: &mut Builder) -> Result<Length, Fault> {
    builder.begin_object(&source.stem, None);
    let materials: Vec<_> = header.textures.iter().map(|name| textured_material(name, source, builder)).collect();
    builder.material = materials.first().copied().unwrap_or_default();

    let mut reader = PlyReader::new(header, body.bytes_left(), materials, source, builder);
    read_elements(header, &mut body, &mut reader)?;
    if !body.is_exhausted() {
        reader.source.warn("skipped what follows the last record that the header counts");
    }
    vertices::add_loose_points(&mut reader);
    Ok(if body.bytes_left() > 0 { Length::Wrong } else { reader.length })
}

fn read_elements(header: &Header, body: &mut Body, reader: &mut PlyReader) -> Result<(), Fault> {
    let role = if header.elements.iter().any(joins_vertices) { VertexRole::Indexed } else { VertexRole::Points };
    let mut has_read_vertices = false;
    let mut chunks = Vec::new();
    // Faces may come before the vertices that they use. Those are passed over, and read last.
    let mut deferred = Vec::new();
    for element in header.stored_elements() {
        if element.name == "vertex" {
            match SplatLayout::of(header, element, body) {
                Some(layout) if !has_read_vertices => layout.read(element, &chunks, body, reader)?,
                _ if reader.builder.has_splats() => reader.skip_records(element, body)?,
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
    Ok(())
}

fn joins_vertices(element: &Element) -> bool {
    matches!(element.name.as_str(), "face" | "tristrips" | "edge") && element.count > 0
}

fn textured_material(name: &str, source: &mut Source, builder: &mut Builder) -> MaterialId {
    match images::open(source, name, None) {
        Ok(image) => builder.add_material(image.into_opaque_material(name)),
        Err(fault) => {
            source.warn(fault);
            MaterialId::DEFAULT
        }
    }
}
