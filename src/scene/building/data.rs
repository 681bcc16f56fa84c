//! What a builder takes besides surfaces: the values of fields, the insides of volumes, and splats.

use glam::DVec3;

use super::builder::Builder;
use crate::scene::splats::SplatCloud;
use crate::scene::volume::Volume;
use crate::scene::{Array, Element, ElementId, ObjectId, Splat, VolumeMesh};

impl Builder {
    /// The one of this kind that will be added next. A volume's nodes and cells are counted from 0.
    pub fn next(&self, element: Element) -> ElementId {
        element.at(match element {
            Element::Vertex => self.positions.len() as u32,
            Element::Face => self.faces_read,
            Element::Line => self.lines_read,
            Element::Point => self.points.len() as u32,
            Element::Node(_) | Element::Cell(_) => 0,
        })
    }

    /// For points that have been read already, so that no table is copied as it grows.
    pub fn reserve_points(&mut self, count: usize) {
        self.positions.reserve(count);
        self.points.corners.reserve(count);
    }

    /// Gives its tuples to the elements from `first` on.
    pub fn add_field(&mut self, first: ElementId, array: Array) {
        self.fields.add(first, array);
    }

    /// Names the field that the file means to be shown.
    pub fn make_field_active(&mut self, name: &str) {
        self.fields.make_active(name);
    }

    /// `object` holds its boundary. Returns its index.
    pub fn add_volume(&mut self, object: ObjectId, mesh: VolumeMesh) -> usize {
        self.volumes.push(Volume { object, patches: Vec::new(), mesh });
        self.volumes.len() - 1
    }

    /// Says that another object holds a part of a volume's boundary.
    pub fn add_patch(&mut self, volume: usize, patch: ObjectId) {
        self.volumes[volume].patches.push(patch);
    }

    /// Whether the present object has.
    pub fn has_splats(&self) -> bool {
        self.splat_clouds.last().is_some_and(|cloud| cloud.object == self.object)
    }

    /// Adds a point that is drawn as a splat, unless its centre is not usable. An object that has one has nothing else.
    #[inline]
    pub fn splat(&mut self, centre: DVec3, splat: Splat) -> Option<()> {
        let vertex = self.vertex(centre)?;
        let follows_on = |cloud: &SplatCloud| {
            cloud.first_vertex + cloud.splats.len() == vertex.0 as usize
                && cloud.first_point + cloud.splats.len() == self.points.len()
        };
        if !(self.has_splats() && self.splat_clouds.last().is_some_and(follows_on)) {
            let first_point = self.points.len();
            let first_vertex = vertex.0 as usize;
            self.splat_clouds.push(SplatCloud { object: self.object, first_point, first_vertex, splats: Vec::new() });
        }
        self.point(vertex.into());
        self.splat_clouds.last_mut()?.splats.push(splat);
        Some(())
    }
}
