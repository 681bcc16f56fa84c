//! What reading any element needs: the loop over its records, and the vertices that have been read so far.

use super::body::{Body, PlyRecord, RecordStatus};
use super::header::{Element, Header};
use crate::colour::Rgba;
use crate::load::damage::Length;
use crate::load::error::Fault;
use crate::load::limits;
use crate::load::source::Source;
use crate::scene::{Builder, Corner, MaterialId, VertexId, VertexRange};

/// Why one record is left out.
pub(super) type SkipReason = &'static str;

/// The vertices, by their numbers in the file.
#[derive(Default)]
pub(super) struct VertexList {
    /// Those before the first that could not be read.
    pub leading: VertexRange,
    others: Vec<Option<VertexId>>,
}

impl VertexList {
    pub fn len(&self) -> usize {
        self.leading.len() + self.others.len()
    }

    /// None for a vertex that could not be read.
    #[inline]
    pub fn push(&mut self, vertex: Option<VertexId>) {
        if !(self.others.is_empty() && vertex.is_some_and(|vertex| self.leading.extend(vertex))) {
            self.others.push(vertex);
        }
    }

    #[inline]
    fn get(&self, index: usize) -> Option<VertexId> {
        self.leading.get(index).or_else(|| *self.others.get(index - self.leading.len())?)
    }
}

pub(super) struct PlyReader<'a, 's> {
    pub source: &'a mut Source<'s>,
    pub builder: &'a mut Builder,
    pub vertices: VertexList,
    /// Each vertex with its normal, texture coordinates and colour. Empty if they have nothing but positions.
    pub attributes: Vec<Corner>,
    /// One for each of the header's textures.
    pub materials: Vec<MaterialId>,
    pub body_bytes: usize,
    /// As far as it has been read.
    pub length: Length,
    records_claimed: f64,
    records_read: usize,
}

impl<'a, 's> PlyReader<'a, 's> {
    pub fn new(
        header: &Header,
        body_bytes: usize,
        materials: Vec<MaterialId>,
        source: &'a mut Source<'s>,
        builder: &'a mut Builder,
    ) -> Self {
        Self {
            source,
            builder,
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
    pub fn count_records(&mut self, count: usize) {
        self.records_read += count;
        self.source.progress.report(self.records_read, || self.records_read as f64 / self.records_claimed);
    }

    /// Gives each vertex so far its place in `attributes`, so that later ones can follow.
    pub fn list_bare_vertices(&mut self) {
        let bare = (self.attributes.len()..self.vertices.len()).map(|index| self.vertices.get(index));
        self.attributes.extend(bare.map(|vertex| vertex.map(Corner::from).unwrap_or_default()));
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

    pub fn skip_records(&mut self, element: &Element, body: &mut Body) -> Result<(), Fault> {
        self.read_records(element, 0, body, |_, _| Ok(()))
    }

    fn warn_about(&mut self, record: &PlyRecord, what: std::fmt::Arguments) {
        match record.line {
            Some(line) => self.source.warn_at(line, what),
            None => self.source.warn(what),
        }
    }

    /// The vertex that a record refers to. A `colour` replaces the vertex's own.
    #[inline]
    pub fn corner(&self, index: f64, colour: Option<Rgba>) -> Result<Corner, SkipReason> {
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
