//! The state that the readers of all PLY elements share, and their loop over an element's records.

use super::body::{Body, PlyRecord, RecordStatus};
use super::header::{Element, Header};
use crate::colour::Rgba;
use crate::data::{self, Array, Corner, MaterialId, SurfaceBuilder, VertexId, VertexRange};
use crate::load::damage::Length;
use crate::load::error::Fault;
use crate::load::limits;
use crate::load::source::Source;

/// The reason why a record is left out.
pub(super) type SkipReason = &'static str;

/// The vertices, by their numbers in the file.
#[derive(Default)]
pub(super) struct VertexList {
    /// The vertices before the first one that could not be read.
    pub leading: VertexRange,
    others: Vec<Option<VertexId>>,
    /// Each vertex with its normal, UV and colour. The list is empty if the vertices have only positions.
    pub attributes: Vec<Corner>,
}

impl VertexList {
    pub fn len(&self) -> usize {
        self.leading.len() + self.others.len()
    }

    /// Appends a vertex, or `None` for one that could not be read.
    #[inline]
    pub fn push(&mut self, vertex: Option<VertexId>) {
        if !(self.others.is_empty() && vertex.is_some_and(|vertex| self.leading.extend(vertex))) {
            self.others.push(vertex);
        }
    }

    /// Gives each vertex so far its place in `attributes`, so that later ones can follow.
    pub fn list_bare_vertices(&mut self) {
        for index in self.attributes.len()..self.len() {
            self.attributes.push(self.get(index).unwrap_or_default());
        }
    }

    #[inline]
    pub fn get(&self, index: usize) -> Option<Corner> {
        let vertex = self.leading.get(index).or_else(|| *self.others.get(index - self.leading.len())?)?;
        Some(self.attributes.get(index).copied().unwrap_or(vertex.into()))
    }

    /// Returns the vertex that a record refers to. A `colour` replaces the vertex's own.
    #[inline]
    pub fn corner(&self, index: f64, colour: Option<Rgba>) -> Result<Corner, SkipReason> {
        let is_whole = f64::from(index as u32) == index;
        let corner = self.get(index as usize).filter(|_| is_whole).ok_or("it uses a vertex that is not there")?;
        Ok(Corner { colour: colour.or(corner.colour), ..corner })
    }
}

pub(super) struct PlyReader<'a, 's> {
    pub source: &'a mut Source<'s>,
    pub builder: SurfaceBuilder,
    pub vertices: VertexList,
    /// The material for each of the header's textures.
    pub materials: Vec<MaterialId>,
    pub body_bytes: usize,
    /// The length becomes wrong when the data ends before the last record.
    pub length: Length,
    records_claimed: f64,
    records_read: usize,
}

impl<'a, 's> PlyReader<'a, 's> {
    pub fn new(header: &Header, body_bytes: usize, materials: Vec<MaterialId>, source: &'a mut Source<'s>) -> Self {
        let mut builder = SurfaceBuilder::default();
        builder.material = materials.first().copied().unwrap_or_default();
        Self {
            source,
            builder,
            vertices: VertexList::default(),
            materials,
            body_bytes,
            length: Length::Right,
            records_claimed: header.elements.iter().map(|element| element.count as f64).sum(),
            records_read: 0,
        }
    }

    #[inline]
    pub fn count_records(&mut self, count: usize) {
        self.records_read += count;
        self.source.progress.report(self.records_read, || self.records_read as f64 / self.records_claimed);
    }

    /// Adds fields, whose first values belong to the next vertex or face to be read.
    pub fn add_fields(&mut self, kind: data::Element, fields: Vec<Array>) {
        let first = self.builder.next(kind);
        for field in fields {
            self.builder.add_field(first, field);
        }
    }

    /// Hands each record from number `first` on to `add`, and warns of those that it refuses.
    pub fn read_records(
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
                RecordStatus::Misfit(what) => {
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

    pub fn skip_records(&mut self, element: &Element, body: &mut Body) -> Result<(), Fault> {
        self.read_records(element, 0, body, |_, _| Ok(()))
    }

    fn warn_about(&mut self, record: &PlyRecord, what: std::fmt::Arguments) {
        match record.line {
            Some(line) => self.source.warn_at(line, what),
            None => self.source.warn(what),
        }
    }
}
