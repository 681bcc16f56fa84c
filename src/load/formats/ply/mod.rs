//! Reads PLY: a header that describes tables, and then the tables. A file without faces is a point cloud.
//!
//! A table is an *element*, its rows are *records*, and its columns are *properties*.

mod body;
mod connectivity;
mod header;
mod properties;
mod splats;
mod vertices;

use glam::DVec3;

use self::body::{BinaryBody, Body, PlyRecord, RecordStatus};
use self::header::{Element, Encoding, Header};
use self::splats::{Chunk, SplatLayout};
use self::vertices::VertexRole;
use crate::colour::Rgba;
use crate::data::{self, Array, Asset, Corner, Dataset, MaterialId, Splats, SurfaceBuilder, VertexId, VertexRange};
use crate::load::damage::Length;
use crate::load::error::Fault;
use crate::load::source::{FileBytes, Source};
use crate::load::text::{self, TextLines};
use crate::load::{images, limits};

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

/// Also returns whether the body ended with its last record.
fn read_body(header: &Header, mut body: Body, source: &mut Source) -> Result<(Asset, Length), Fault> {
    let mut asset = Asset::default();
    let node = asset.add_node(&source.stem, None);
    let materials: Vec<_> = header.textures.iter().map(|name| textured_material(name, source, &mut asset)).collect();
    let mut reader = PlyReader::new(header, body.bytes_left(), materials, source);
    read_elements(header, &mut body, &mut reader)?;
    if !body.is_exhausted() {
        reader.source.warn("skipped what follows the last record that the header counts");
    }
    vertices::add_loose_points(&mut reader);
    if let Some(splats) = reader.splats {
        // Most splats are trained on COLMAP's cameras, whose y points down.
        asset.up = Some(DVec3::NEG_Y);
        asset.attach(node, Dataset::Splats(splats));
    } else {
        asset.attach(node, reader.builder.finish());
    }
    Ok((asset, if body.bytes_left() > 0 { Length::Wrong } else { reader.length }))
}

fn read_elements(header: &Header, body: &mut Body, reader: &mut PlyReader) -> Result<(), Fault> {
    let role = if header.elements.iter().any(joins_vertices) { VertexRole::Indexed } else { VertexRole::Points };
    let mut has_read_vertices = false;
    let mut chunks = Vec::new();
    // Faces may come before the vertices that they use. Such faces are skipped at first, and read last.
    let mut deferred = Vec::new();
    for element in header.stored_elements() {
        if element.name == "vertex" {
            match SplatLayout::of(header, element, body) {
                Some(layout) if !has_read_vertices => {
                    reader.splats = Some(layout.read(element, &chunks, body, reader)?)
                }
                _ if reader.splats.is_some() => reader.skip_records(element, body)?,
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

fn textured_material(name: &str, source: &mut Source, asset: &mut Asset) -> MaterialId {
    match images::open(source, name, None) {
        Ok(image) => asset.add_material(image.into_opaque_material(name)),
        Err(fault) => {
            source.warn(fault);
            MaterialId::DEFAULT
        }
    }
}

/// The reason why a record is left out.
type SkipReason = &'static str;

/// The vertices, by their numbers in the file.
#[derive(Default)]
struct VertexList {
    /// The vertices before the first one that could not be read.
    leading: VertexRange,
    others: Vec<Option<VertexId>>,
}

impl VertexList {
    fn len(&self) -> usize {
        self.leading.len() + self.others.len()
    }

    /// Takes `None` for a vertex that could not be read.
    #[inline]
    fn push(&mut self, vertex: Option<VertexId>) {
        if !(self.others.is_empty() && vertex.is_some_and(|vertex| self.leading.extend(vertex))) {
            self.others.push(vertex);
        }
    }

    #[inline]
    fn get(&self, index: usize) -> Option<VertexId> {
        self.leading.get(index).or_else(|| *self.others.get(index - self.leading.len())?)
    }
}

struct PlyReader<'a, 's> {
    source: &'a mut Source<'s>,
    builder: SurfaceBuilder,
    /// The vertices, if they are splats. The builder then stays empty.
    splats: Option<Splats>,
    vertices: VertexList,
    /// Each vertex with its normal, UV and colour. The list is empty if the vertices have only positions.
    attributes: Vec<Corner>,
    /// The material for each of the header's textures.
    materials: Vec<MaterialId>,
    body_bytes: usize,
    /// The length becomes wrong when the data ends before the last record.
    length: Length,
    records_claimed: f64,
    records_read: usize,
}

impl<'a, 's> PlyReader<'a, 's> {
    fn new(header: &Header, body_bytes: usize, materials: Vec<MaterialId>, source: &'a mut Source<'s>) -> Self {
        let mut builder = SurfaceBuilder::default();
        builder.material = materials.first().copied().unwrap_or_default();
        Self {
            source,
            builder,
            splats: None,
            vertices: VertexList::default(),
            attributes: Vec::new(),
            materials,
            body_bytes,
            length: Length::Right,
            records_claimed: header.elements.iter().map(|element| element.count as f64).sum(),
            records_read: 0,
        }
    }

    #[inline]
    fn count_records(&mut self, count: usize) {
        self.records_read += count;
        self.source.progress.report(self.records_read, || self.records_read as f64 / self.records_claimed);
    }

    /// Adds fields, whose first values belong to the next vertex or face to be read.
    fn add_fields(&mut self, kind: data::Element, fields: Vec<Array>) {
        let first = self.builder.next(kind);
        for field in fields {
            self.builder.add_field(first, field);
        }
    }

    /// Gives each vertex so far its place in `attributes`, so that later ones can follow.
    fn list_bare_vertices(&mut self) {
        let bare = (self.attributes.len()..self.vertices.len()).map(|index| self.vertices.get(index));
        self.attributes.extend(bare.map(|vertex| vertex.map(Corner::from).unwrap_or_default()));
    }

    /// Hands each record from number `first` on to `add`, and warns of those that it refuses.
    fn read_records(
        &mut self,
        element: &Element,
        first: usize,
        body: &mut Body,
        mut add: impl FnMut(&mut Self, Result<&PlyRecord, SkipReason>) -> Result<(), SkipReason>,
    ) -> Result<(), Fault> {
        let Element { name, count, .. } = element;
        let mut record = PlyRecord::default();
        for index in first..*count {
            self.count_records(1);
            let whole_record = match body.read(element, &mut record) {
                RecordStatus::Whole => Ok(&record),
                RecordStatus::Misfit(ordering) => {
                    let what = if ordering.is_gt() { "more" } else { "fewer" };
                    self.warn_about(
                        &record,
                        format_args!("{name} {index}: its line has {what} numbers than the header lists"),
                    );
                    Ok(&record)
                }
                RecordStatus::Broken => Err("its line has too few numbers"),
                RecordStatus::EndOfFile => {
                    self.source.warn(format_args!("its data ends after {index} of its {count} {name} records"));
                    self.length = Length::Wrong;
                    body.abandon();
                    break;
                }
            };
            match add(self, whole_record) {
                Ok(()) => limits::PRIMITIVES.check(self.builder.primitive_count())?,
                Err(reason) => self.warn_about(&record, format_args!("skipped {name} {index}: {reason}")),
            }
        }
        Ok(())
    }

    fn skip_records(&mut self, element: &Element, body: &mut Body) -> Result<(), Fault> {
        self.read_records(element, 0, body, |_, _| Ok(()))
    }

    fn warn_about(&mut self, record: &PlyRecord, what: std::fmt::Arguments) {
        match record.line {
            Some(line) => self.source.warn_at(line, what),
            None => self.source.warn(what),
        }
    }

    /// Returns the vertex that a record refers to. A `colour` replaces the vertex's own.
    #[inline]
    fn corner(&self, index: f64, colour: Option<Rgba>) -> Result<Corner, SkipReason> {
        const MISSING: SkipReason = "it uses a vertex that is not there";
        if f64::from(index as u32) != index {
            return Err(MISSING);
        }
        let index = index as usize;
        let Some(vertex) = self.vertices.get(index) else { return Err(MISSING) };
        let corner = self.attributes.get(index).copied().unwrap_or(vertex.into());
        Ok(Corner { colour: colour.or(corner.colour), ..corner })
    }
}
