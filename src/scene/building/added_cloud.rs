//! The points that one file has added to a builder, while they can still be judged and changed as a whole.

use std::ops::Range;

use glam::DVec3;

use super::builder::Builder;
use super::outliers::evenly_spread;
use crate::colour::Rgba;
use crate::scene::{Array, Element};

/// How much a builder held at some moment.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    vertices: usize,
    points: usize,
    coloured_points: usize,
    faces_and_lines: usize,
    splat_clouds: usize,
}

pub(crate) struct AddedCloud<'a> {
    builder: &'a mut Builder,
    start: Mark,
}

impl Builder {
    pub fn mark(&self) -> Mark {
        Mark {
            vertices: self.positions.len(),
            points: self.points.len(),
            coloured_points: self.points.colours.values.len(),
            faces_and_lines: self.primitive_count() - self.points.len(),
            splat_clouds: self.splat_clouds.len(),
        }
    }

    /// None unless most of what has been added since is plain points.
    pub fn cloud_since(&mut self, start: Mark) -> Option<AddedCloud<'_>> {
        let now = self.mark();
        let is_mostly_points = now.points - start.points > now.faces_and_lines - start.faces_and_lines;
        (is_mostly_points && now.splat_clouds == start.splat_clouds).then_some(AddedCloud { builder: self, start })
    }
}

impl AddedCloud<'_> {
    pub fn has_faces_or_lines(&self) -> bool {
        self.builder.mark().faces_and_lines > self.start.faces_and_lines
    }

    /// Empty if it has none.
    pub fn colours(&self) -> &[Rgba] {
        self.builder.points.colours.values.get(self.start.points..).unwrap_or_default().as_flattened()
    }

    pub fn forget_colours(&mut self) {
        self.builder.points.colours.values.truncate(self.start.coloured_points);
    }

    /// In file space.
    pub fn positions(&self) -> impl ExactSizeIterator<Item = DVec3> {
        self.vertices().map(|vertex| self.builder.positions.get(vertex))
    }

    /// At most so many of those, spread evenly.
    pub fn sample(&self, most: usize) -> impl Iterator<Item = DVec3> {
        let vertices = self.vertices();
        let indices = evenly_spread(vertices.len(), most);
        indices.map(move |index| self.builder.positions.get(vertices.start + index))
    }

    pub fn transform(&mut self, transform: impl Fn(DVec3) -> DVec3) {
        let vertices = self.vertices();
        self.builder.positions.transform(vertices, transform);
    }

    /// It has a value for each of the positions.
    pub fn add_field(&mut self, array: Array) {
        self.builder.add_field(Element::Vertex.at(self.start.vertices as u32), array);
    }

    fn vertices(&self) -> Range<usize> {
        self.start.vertices..self.builder.positions.len()
    }
}
