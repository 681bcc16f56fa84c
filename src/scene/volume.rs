//! Volume meshes. A scene draws only their boundaries, and keeps their cells to show fields on a section.

use glam::DVec3;

use super::{Scene, Section, Stencil};
use crate::data::{Element, Grid, ObjectId};
use crate::derive::{self, Sample, SlicePlane};

#[derive(Debug)]
pub(crate) struct Volume {
    /// The object whose triangles are this volume's boundary, wherever no patch has replaced them.
    pub object: ObjectId,
    pub patches: Vec<ObjectId>,
    /// The grid has only solid cells. Its arrays have been moved to the scene's fields.
    pub grid: Grid,
}

/// A section through one of the scene's volumes.
#[derive(Debug)]
pub(crate) struct Slice {
    /// The index of the volume in the scene.
    pub volume: usize,
    cut: derive::Slice,
}

impl Volume {
    pub fn is_bounded_by(&self, object: ObjectId) -> bool {
        self.object == object || self.patches.contains(&object)
    }
}

impl Slice {
    /// Slices the volume with this index. `section` is given as if the volume's object had not been moved.
    pub fn new(volume: usize, section: Section, scene: &Scene) -> Self {
        let plane = SlicePlane {
            origin: scene.origin,
            axis: section.axis,
            at: section.at.into(),
            sign: section.sign().into(),
            // A section's position is an `f32`, so a plane that was put through some nodes misses them by this much.
            rounding: f64::from(section.at.abs() * f32::EPSILON) + scene.radius() * 1e-12,
        };
        Self { volume, cut: derive::Slice::new(&scene.volumes[volume].grid, plane) }
    }

    /// Returns the stencil at a scene-space point on the section's plane, or `None` if it is outside the volume.
    pub fn stencil_at(&self, point: DVec3, scene: &Scene) -> Option<Stencil> {
        let Sample { cell, weights } = self.cut.sample(point, &scene.volumes[self.volume].grid)?;
        let of_node = |(node, weight)| (Element::Node(self.volume).at(node), weight);
        let weights = weights.into_iter().map(of_node).collect();
        Some(Stencil { weights, within: Element::Cell(self.volume).at(cell) })
    }
}
